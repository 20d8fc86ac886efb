// SPDX-License-Identifier: GPL-2.0-or-later
/* Choosing the next hop (RFC 3212, 4.8.1), and following the IGP along a loose segment. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/cr/lde/cr.h"

PREDECL_RBTREE_UNIQ(follows);

/* The unpinned LSPs that the IGP leads towards one hop */
struct cr_follow {
	struct follows_item item;
	struct ext_prefix hop;
	struct cr_followers_head lsps;
};

static int follow_cmp(const struct cr_follow *a, const struct cr_follow *b)
{
	return ext_prefix_cmp(&a->hop, &b->hop);
}

DECLARE_RBTREE_UNIQ(follows, struct cr_follow, item, follow_cmp);
DECLARE_DLIST(cr_followers, struct cr_lsp, follow_item);

static struct follows_head follows = INIT_RBTREE_UNIQ(follows);

static bool is_inside(const struct cr_hop *hop)
{
	struct ext_prefix id;

	ext_prefix_set_host(&id, AF_INET, &ext_router_id);
	return ext_prefix_covers(&hop->prefix, &id) || ext_interface_within(&hop->prefix);
}

static void add_way(struct cr_choice *choice, struct ext_peer *peer, const struct ext_link *link)
{
	if (peer && ext_peer_accepts(peer, &cr_feature) &&
	    !ext_ted_link_has_failed(peer->id, link->ifindex) &&
	    choice->count < array_size(choice->ways))
		choice->ways[choice->count++] = (struct cr_way){ peer, *link };
}

/*
 * A hop that is a neighbor's address on one of our links means that link: if it is strict, no
 * other.
 */
static bool to_neighbor(const struct cr_hop *hop, struct cr_choice *choice)
{
	const struct ext_interface *named = ext_prefix_is_host(&hop->prefix)
						    ? ext_interface_facing(&hop->prefix)
						    : NULL;
	const struct ext_link *link;

	for (int pass = 0; pass < (named && !hop->loose ? 1 : 2) && !choice->count; pass++) {
		ext_peer_each (peer) {
			bool within = darr_len(peer->links) &&
				      ext_peer_is_within(peer, &hop->prefix);

			darr_foreach_p (peer->links, link)
				if (ext_prefix_covers(&hop->prefix, &link->gateway) ||
				    (within &&
				     (pass || (named && named->ifindex == link->ifindex))))
					add_way(choice, peer, link);
		}
	}
	return choice->count;
}

/* With "within", only through a neighbor inside that hop */
static bool by_igp(const struct cr_hop *hop, const struct cr_hop *within, struct cr_choice *choice)
{
	const struct fec_node *fn = ext_route_match(&hop->prefix);
	struct ext_nexthop nexthop;
	const struct fec_nh *fnh;

	if ((!fn || ext_route_is_default(fn)) && ext_route_within(&hop->prefix))
		fn = ext_route_within(&hop->prefix);
	choice->followed = hop->prefix;
	for (fnh = fn ? LIST_FIRST(&fn->nexthops) : NULL; fnh; fnh = LIST_NEXT(fnh, entry)) {
		struct ext_peer *peer;

		ext_route_nexthop(fnh, &nexthop);
		peer = ext_peer_by_address(&nexthop.gateway);
		if (peer && (!within || ext_peer_is_within(peer, &within->prefix)))
			add_way(choice, peer,
				&(struct ext_link){ nexthop.ifindex, nexthop.gateway });
	}
	return choice->count;
}

static uint32_t check_route(struct ext_bytes route)
{
	uint32_t error = route.len ? 0 : CR_BAD_ROUTE; /* 1a */
	struct cr_hop hop;

	while (!error && route.len)
		error = cr_decode_hop(&route, &hop);
	return error;
}

/* Steps 1b and 1c. The first hop stays in the route. */
static uint32_t from_outside(const struct cr_hop *first, bool ingress, struct cr_choice *choice)
{
	if (!first->loose && !ingress)
		return CR_BAD_INITIAL_HOP;
	if ((first->loose && by_igp(first, NULL, choice)) || to_neighbor(first, choice))
		return 0;
	return first->loose ? CR_BAD_LOOSE_NODE : CR_BAD_STRICT_NODE;
}

uint32_t cr_choose(const struct cr_msg *request, bool ingress, struct cr_choice *choice)
{
	struct ext_bytes rest = request->route, from_second;
	uint32_t error = request->has_route ? check_route(rest) : S_NO_ROUTE;
	struct cr_hop first, second;

	memset(choice, 0, offsetof(struct cr_choice, ways));
	if (error)
		return error;

	choice->route = rest;
	cr_decode_hop(&rest, &first);
	if (!first.prefix.family)
		return S_NO_ROUTE;
	if (!is_inside(&first))
		return from_outside(&first, ingress, choice);

	for (;; first = second, choice->route = from_second) {
		if (!rest.len) { /* 2 */
			choice->egress = true;
			choice->last_hop = first.prefix;
			return 0;
		}
		from_second = rest;
		cr_decode_hop(&rest, &second);
		if (!second.prefix.family)
			return S_NO_ROUTE;
		if (!is_inside(&second)) /* 3 */
			break;
	}

	if (to_neighbor(&second, choice)) { /* 4 */
		choice->route = from_second;
		return 0;
	}
	if (by_igp(&second, &first, choice)) /* 5 */
		return 0;
	if (!second.loose) /* 5a */
		return CR_BAD_STRICT_NODE;

	/* 5b and 6 */
	choice->route = from_second;
	choice->name_next_router = true;
	return by_igp(&second, NULL, choice) ? 0 : CR_BAD_LOOSE_NODE;
}

/* NULL, or a hop with no family, ends it. */
void cr_follow(struct cr_lsp *lsp, const struct ext_prefix *hop)
{
	struct cr_follow key, *follow = lsp->follow;

	if (follow) {
		cr_followers_del(&follow->lsps, lsp);
		if (!cr_followers_count(&follow->lsps)) {
			follows_del(&follows, follow);
			XFREE(MTYPE_CR_LSP, follow);
		}
		lsp->follow = NULL;
	}
	if (!hop || !hop->family)
		return;

	key.hop = *hop;
	follow = follows_find(&follows, &key);
	if (!follow) {
		follow = XCALLOC(MTYPE_CR_LSP, sizeof(*follow));
		follow->hop = *hop;
		cr_followers_init(&follow->lsps);
		follows_add(&follows, follow);
	}
	cr_followers_add_tail(&follow->lsps, lsp);
	lsp->follow = follow;
}

static void visit(struct cr_follow *follow, void (*callback)(struct cr_lsp *lsp))
{
	struct cr_lsp *lsp;

	frr_each (cr_followers, &follow->lsps, lsp)
		callback(lsp);
}

/*
 * The hops within the route lie together in the tree. Those that cover it have one of its shorter
 * prefixes.
 */
void cr_followers_of(const struct fec_node *fn, void (*callback)(struct cr_lsp *lsp))
{
	struct cr_follow key, *follow;
	struct ext_prefix route;

	if (!follows_count(&follows))
		return;
	ext_route_prefix(fn, &route);
	key.hop = route;
	for (follow = follows_find_gteq(&follows, &key);
	     follow && ext_prefix_covers(&route, &follow->hop);
	     follow = follows_next(&follows, follow))
		visit(follow, callback);
	for (uint8_t len = 0; len < route.len; len++) {
		ext_prefix_set(&key.hop, route.family, route.addr, len);
		follow = follows_find(&follows, &key);
		if (follow)
			visit(follow, callback);
	}
}
