// SPDX-License-Identifier: GPL-2.0-or-later
/* What source routes and CR-LSPs share: the ways in, and their use by other plugins. */

#ifndef _LDP_EXT_CORE_LDE_TUNNEL_H
#define _LDP_EXT_CORE_LDE_TUNNEL_H

#include "ldpd/ext/core/lde/course.h"
#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/path.h"

struct ext_tunnel {
	struct ext_nexthops set;
	const struct ext_path *path;
};

/* The lookup returns NULL, or why the tunnel of that name carries nothing. */
extern void ext_tunnels_provide(const struct ext_feature *feature,
				const char *(*lookup)(const char *name, struct ext_tunnel *tunnel));
/* Asks the feature of that name. */
extern const char *ext_tunnel_get(const char *provider, const char *name,
				  struct ext_tunnel *tunnel);

/* Some tunnel, or something that one is built from, may have changed. */
DECLARE_HOOK(ext_tunnels_changed, (), ());
/* Has that hook called soon. */
extern void ext_tunnels_changed(void);

/* Whether what is still sent to this next hop goes round its failure */
DECLARE_HOOK(ext_nexthop_repaired, (const struct ext_nexthop *nexthop), (nexthop));
extern bool ext_nexthop_is_repaired(const struct ext_nexthop *nexthop);

/* Gives it the neighbor's IPv6 address, if the link has LDP over IPv6. */
extern void ext_nexthop_for_ipv6(struct ext_nexthop *nexthop);

struct ext_destination {
	struct ext_prefix prefix;
	uint64_t sent;
};

PREDECL_DLIST(ext_ingresses);
PREDECL_DLIST(ext_planned);

/*
 * The routes and the label that lead into a tunnel. Clear it, and set the first four and
 * label.changed.
 */
struct ext_ingress {
	enum ext_route_kind kind;
	const char *noun, *name;
	const struct ext_tunnel_ops *ops;
	/* Among those that have a destination */
	struct ext_ingresses_item item;
	struct ext_destination *destinations; /* a darr */
	struct ext_reservation label;
	uint64_t label_sent;
	struct ext_history history;
	/* The path that it is up on, once the kernel has answered */
	char way[80];
	struct ext_wait install;
	/* The configuration's */
	const struct ext_tunnel_config *config;
	struct ext_metered *metered;
	/* Its labels are also those of a plain route, whose packets are not the tunnel's. */
	bool looks_plain;

	/* course.c's */
	struct ext_course **courses; /* a darr */
	struct ext_planned_item planned_item;
	bool plan_is_due, may_improve, reconfigured;
	/* A path of its keeps away from another tunnel's, or the other way round. */
	bool follows_another, is_followed;
	time_t improved_at, patience, patient_until, igp_left_at;
	struct event *improve_timer;
};

/* Whether some tunnel's destination covers the address */
extern bool ext_ingresses_cover(const struct ext_prefix *address);

/*
 * Removes the ways in that are no longer configured, and with NULL all. Call it
 * for every ingress before ext_ingress_forward(), as one may take over another's.
 */
extern void ext_ingress_configure(struct ext_ingress *ingress,
				  const struct ext_tunnel_config *config);
/* NULL or an empty set closes them. */
extern void ext_ingress_forward(struct ext_ingress *ingress, const struct ext_nexthops *set);
/* For the history: why the tunnel is down, or with NULL the name of its path */
extern void ext_ingress_report(struct ext_ingress *ingress, const char *reason, const char *path);
extern void ext_ingress_zebra_restarted(struct ext_ingress *ingress);
/* Why some way into a tunnel that is up does not work, or NULL */
extern const char *ext_ingress_obstacle(const struct ext_ingress *ingress);
/* Adds the status of a tunnel that is down for this reason, or else is up on this path. */
extern void ext_ingress_status(const struct ext_ingress *ingress, const char *reason,
			       const struct ext_path *path, json_object *row);
extern void ext_ingress_state(const struct ext_ingress *ingress, const struct ext_state *state,
			      json_object *row);

#endif /* _LDP_EXT_CORE_LDE_TUNNEL_H */
