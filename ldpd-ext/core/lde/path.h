// SPDX-License-Identifier: GPL-2.0-or-later
/* Explicit paths, and a tunnel's choice among them. */

#ifndef _LDP_EXT_CORE_LDE_PATH_H
#define _LDP_EXT_CORE_LDE_PATH_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/meter.h"

#define EXT_SHUT_DOWN "it is shut down"

struct ext_path_hop {
	struct ext_prefix prefix;
	bool loose;
};

/* The name and the hops are valid until the next call of configure(). */
struct ext_path {
	const char *name;
	uint32_t preference;
	const struct ext_path_hop *hops; /* a darr */
};

/* A node that uses the YANG grouping "tunnel" */
struct ext_tunnel_config {
	struct ext_path *paths;		 /* a darr, the highest preference first */
	struct ext_prefix *destinations; /* a sorted darr */
	uint32_t label;			 /* that leads into it, or 0 */
	const char *description;	 /* or NULL */
	bool shutdown;
	struct ext_service_terms terms;
};

extern void ext_tunnel_config_read(struct ext_tunnel_config *config, const struct lyd_node *node,
				   uint32_t label);
extern void ext_tunnel_config_free(struct ext_tunnel_config *config);
/* Why the path names nothing to follow, or NULL */
extern const char *ext_path_obstacle(const struct ext_path *path);
/* Adds an entry to the "path" list of a row of state, and returns it. */
extern json_object *ext_path_state(const struct ext_path *path, json_object *list);
/* How many of its first hops are this router */
extern unsigned int ext_path_own_hops(const struct ext_path *path);

/* For events/ */
extern void ext_paths_read(const struct lyd_node *root);

#endif /* _LDP_EXT_CORE_LDE_PATH_H */
