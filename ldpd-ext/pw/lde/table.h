// SPDX-License-Identifier: GPL-2.0-or-later
/* The PW routing table. */

#ifndef _LDP_EXT_PW_LDE_TABLE_H
#define _LDP_EXT_PW_LDE_TABLE_H

#include "ldpd/ext/pw/lde/pw.h"

PREDECL_RBTREE_UNIQ(pw_routes);

/* In the order of preference */
enum pw_origin { PW_STATIC, PW_LEARNED, PW_FROM_BGP };

/* One next hop of a prefix. They sort by prefix, and then by origin. */
struct pw_route {
	struct pw_routes_item item;
	struct aii_prefix prefix;
	uint8_t origin;
	struct ext_prefix via;
	struct ext_peer *peer; /* that it was learned from */
	struct pw_rd rd;       /* BGP has one path for each. */
	struct pw_learned_item peer_item;
	uint64_t serial;
	bool stale;
	bool exported;
};

static inline int pw_route_cmp(const struct pw_route *a, const struct pw_route *b)
{
	int order = aii_prefix_cmp(&a->prefix, &b->prefix);

	if (!order)
		order = a->origin - b->origin;
	if (order)
		return order;
	return a->origin == PW_FROM_BGP ? memcmp(&a->rd, &b->rd, sizeof(a->rd))
					: ext_prefix_cmp(&a->via, &b->via);
}

DECLARE_RBTREE_UNIQ(pw_routes, struct pw_route, item, pw_route_cmp);
DECLARE_DLIST(pw_learned, struct pw_route, peer_item);

extern struct pw_routes_head pw_routes;
extern struct pw_learned_head pw_static_routes;

/* A route has been added, or is about to be freed. */
DECLARE_HOOK(pw_route_changed, (struct pw_route *route, bool present), (route, present));

extern void pw_table_configure(void);
extern void pw_table_peer_init(struct pw_peer *state);
extern void pw_table_receive(struct ext_peer *peer, const struct pw_msg *msg);
/* What the peer has sent is stale until it sends it again. */
extern void pw_table_mark(const struct ext_peer *peer);
extern void pw_table_sweep(const struct ext_peer *peer);
extern void pw_table_forget(struct ext_peer *peer);
/* Adds or changes BGP's route, or with a next hop of no family removes it. */
extern void pw_table_import(const struct pw_nlri *nlri, const struct ext_prefix *next_hop);
/* The second removes each of BGP's routes that has not been imported since the first. */
extern void pw_table_mark_imported(void);
extern void pw_table_sweep_imported(void);
/*
 * Chooses the next PE by the longest match that has a usable next hop, and if it
 * can, not "avoid". Each choice of "spread" may give another. Returns 0 or a status.
 * It asks for any session that is missing, and while that is awaited gives 0 and no PE.
 */
extern uint32_t pw_table_lookup(const struct aii *target, uint32_t spread,
				const struct ext_peer *avoid, struct ext_peer **next);
extern bool pw_table_leads_to(const struct aii *target, const struct ext_peer *peer);
/* Whether a lookup would return 0 */
extern bool pw_table_has_way(const struct aii *target, const struct ext_peer *avoid);
/* Why the target's best route cannot be used, or NULL if it can or there is none */
extern const char *pw_table_obstacle(const struct aii *target);
/* It grows with each new route. */
extern uint64_t pw_table_serial(void);
/* Whether a route that the target would take has come since then */
extern bool pw_table_is_newer(const struct aii *target, uint64_t serial);
extern bool pw_table_has_default_from(const struct ext_peer *peer);
extern bool pw_table_has_exact(const struct aii *aii);
/* Why it cannot be used, or NULL */
extern const char *pw_route_obstacle(const struct pw_route *route);

#endif /* _LDP_EXT_PW_LDE_TABLE_H */
