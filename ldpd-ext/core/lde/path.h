// SPDX-License-Identifier: GPL-2.0-or-later
/* Explicit and dynamic paths, and a tunnel's choice among them. */

#ifndef _LDP_EXT_CORE_LDE_PATH_H
#define _LDP_EXT_CORE_LDE_PATH_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/meter.h"

#define EXT_SHUT_DOWN "it is shut down"

struct ext_path_hop {
	struct ext_prefix prefix;
	bool loose;
};

enum ext_metric_kind { EXT_METRIC_IGP, EXT_METRIC_TE, EXT_METRIC_DELAY };

/* A dynamic-path, as it is configured */
struct ext_constraints {
	struct ext_prefix to;
	enum ext_metric_kind metric;
	struct ext_prefix *excluded; /* a darr */
	uint32_t include_any, include_all, exclude_any;
	const char *disjoint_from; /* or NULL */
};

/*
 * It is valid until the next call of configure(). A dynamic path's hops change with the topology.
 */
struct ext_path {
	const char *name;
	uint32_t preference;
	bool standby;
	const struct ext_path_hop *hops; /* a darr */
	/* Only a dynamic path has these: its constraints, and the link to its first hop. */
	const struct ext_constraints *constraints;
	struct ext_link first_link;
	/* Why it has no hops, or is not to be used although it has them */
	const char *no_hops, *broken;
	/* NULL unless it is dynamic or monitored */
	struct ext_course *course;
};

/* A node that uses the YANG grouping "tunnel" */
struct ext_tunnel_config {
	struct ext_path *paths;		 /* a darr, the highest preference first */
	struct ext_prefix *destinations; /* a sorted darr */
	uint32_t label;			 /* that leads into it, or 0 */
	const char *description;	 /* or NULL */
	bool shutdown;
	uint32_t monitor_ms; /* or 0 */
	struct ext_service_terms terms;
};

extern void ext_tunnel_config_read(struct ext_tunnel_config *config, const struct lyd_node *node,
				   uint32_t label);
extern void ext_tunnel_config_free(struct ext_tunnel_config *config);
/* The definition of this name, or NULL */
extern const struct ext_path *ext_path_defined(const char *name);
/* Why the path names nothing to follow, or NULL */
extern const char *ext_path_obstacle(const struct ext_path *path);
/* Adds an entry to the "path" list of a row of state, and returns it. */
extern json_object *ext_path_state(const struct ext_path *path, json_object *list);
/* How many of its first hops are this router */
extern unsigned int ext_path_own_hops(const struct ext_path *path);

/* For events/ */
extern void ext_paths_read(const struct lyd_node *root);

#endif /* _LDP_EXT_CORE_LDE_PATH_H */
