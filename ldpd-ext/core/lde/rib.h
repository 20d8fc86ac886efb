// SPDX-License-Identifier: GPL-2.0-or-later
/* The routing table, as the plugins in lde see it. */

#ifndef _LDP_EXT_CORE_LDE_RIB_H
#define _LDP_EXT_CORE_LDE_RIB_H

#include "ldpd/ext/core/lde/fib.h"

struct ext_peer;

/* ldpd's own FEC for a prefix, which may have no route; NULL if there is none. */
extern struct fec_node *ext_plain_fec(const struct ext_prefix *prefix);
/* A peer's label for it, or NO_LABEL */
extern uint32_t ext_plain_received(struct fec_node *fn, const struct ext_peer *peer);

/* The route for exactly this prefix, among those that LDP follows; NULL if there is none. */
extern struct fec_node *ext_route_find(const struct ext_prefix *prefix);
/* The longest match among them, or else the default route, which is no FEC */
extern struct fec_node *ext_route_match(const struct ext_prefix *prefix);
extern bool ext_route_is_default(const struct fec_node *fn);
/* The first of them that lies within the prefix */
extern struct fec_node *ext_route_within(const struct ext_prefix *prefix);
extern void ext_route_prefix(const struct fec_node *fn, struct ext_prefix *prefix);
extern bool ext_route_is_connected(const struct fec_node *fn);
/* One of a route's nexthops, with no labels */
extern void ext_route_nexthop(const struct fec_nh *fnh, struct ext_nexthop *nexthop);

/* While any plugin wants them, bgp_route() reports the selected BGP routes, old and new. */
extern void ext_want_bgp_routes(const struct ext_feature *feature, bool want);

/* For events/ */
extern bool ext_wants_bgp_routes(const struct ext_feature *feature);

/* Returns the route, which has no nexthops if it has gone. */
extern struct fec_node *ext_default_route_store(const struct ext_nht_update *update);

#endif /* _LDP_EXT_CORE_LDE_RIB_H */
