// SPDX-License-Identifier: GPL-2.0-or-later
/* The PW routing table. */

#ifndef _LDP_EXT_PW_LDE_TABLE_H
#define _LDP_EXT_PW_LDE_TABLE_H

#include "ldpd/ext/pw/lde/pw.h"

PREDECL_RBTREE_UNIQ(pw_routes);

/* One next hop of a prefix. They sort by prefix, and the static ones first. */
struct pw_route {
	struct pw_routes_item item;
	struct aii_prefix prefix;
	struct in_addr via;
	struct ext_peer *peer; /* NULL for a static route */
	struct pw_learned_item peer_item;
	uint64_t serial;
	bool stale;
};

static inline int pw_route_cmp(const struct pw_route *a, const struct pw_route *b)
{
	int order = aii_prefix_cmp(&a->prefix, &b->prefix);

	if (!order)
		order = !!a->peer - !!b->peer;
	return order ? order : numcmp(ntohl(a->via.s_addr), ntohl(b->via.s_addr));
}

DECLARE_RBTREE_UNIQ(pw_routes, struct pw_route, item, pw_route_cmp);
DECLARE_DLIST(pw_learned, struct pw_route, peer_item);

extern struct pw_routes_head pw_routes;

extern void pw_table_configure(void);
extern void pw_table_peer_init(struct pw_peer *state);
extern void pw_table_receive(struct ext_peer *peer, const struct pw_msg *msg);
extern void pw_table_forget(struct ext_peer *peer);
/*
 * Chooses the next PE by the longest match that has a usable next hop, and if it
 * can, not "avoid". Each choice of "spread" may give another. Returns 0 or a status.
 */
extern uint32_t pw_table_lookup(const struct aii *target, uint32_t spread,
				const struct ext_peer *avoid, struct ext_peer **next);
extern bool pw_table_leads_to(const struct aii *target, const struct ext_peer *peer);
/* It grows with each new route. */
extern uint64_t pw_table_serial(void);
/* Whether a route that the target would take has come since then */
extern bool pw_table_is_newer(const struct aii *target, uint64_t serial);
extern bool pw_table_has_exact(const struct aii *aii);
/* Why it cannot be used, or NULL */
extern const char *pw_route_obstacle(const struct pw_route *route);

#endif /* _LDP_EXT_PW_LDE_TABLE_H */
