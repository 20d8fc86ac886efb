// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: LSPs that are stacks of Domain Wide Labels, known only to their first router. */

#ifndef _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H
#define _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H

#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/source_route/common/feature.h"
#include "ldpd/ext/source_route/lde/config.h"

PREDECL_RBTREE_UNIQ(source_routes);

struct source_route {
	struct source_routes_item item;
	char name[64];
	bool configured, shutdown;
	const struct ext_path *paths; /* the configuration's darr */
	struct ext_ingress ingress;
	/*
	 * The first of those that it was last given. It has no path, and stays on that one's
	 * repair.
	 */
	struct ext_nexthop nexthop;
	bool on_repair;
};

static inline int source_route_cmp(const struct source_route *a, const struct source_route *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(source_routes, struct source_route, item, source_route_cmp);

extern struct source_routes_head source_routes;

/* route.c */
/* The best usable path. Returns NULL, or why there is none. */
extern const char *source_route_choose(const struct source_route *route, struct ext_tunnel *tunnel);
/* Why the path is not usable, or NULL */
extern const char *source_route_try(const struct ext_path *path, struct ext_nexthops *set);
extern const char *source_route_tunnel(const char *name, struct ext_tunnel *tunnel);
/* The same, with what stands in for a path. It brings the history up to date. */
extern const char *source_route_report(struct source_route *route, struct ext_tunnel *tunnel);
extern void source_routes_update(void);
extern void source_routes_configure(void);
extern void source_routes_zebra_restarted(void);

/* stack.c. Returns NULL, or why the path is down. The words are valid until the next call. */
extern const char *source_route_stack(const struct ext_path *path, struct ext_nexthops *set);

/* The hops for a dynamic path */
extern const char *source_route_hops(const struct ext_search *search,
				     const struct ext_ted_edge **edges, struct ext_path_hop **hops);
/* Fills in the FECs of a target that has the path's next hops. */
extern const char *source_route_fecs(const struct ext_path *path, struct ext_oam_target *to);

/* state.c */
extern const struct ext_state_list source_route_state[];

#endif /* _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H */
