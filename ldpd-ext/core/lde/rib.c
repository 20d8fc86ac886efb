// SPDX-License-Identifier: GPL-2.0-or-later
/* Look-ups among ldpd's own routes, and the wish for BGP's. */

#include <zebra.h>

#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/rib.h"

static uint32_t bgp_users;

/* In the form of ldpd's routes, but not among its FECs, since they get no label */
struct default_route {
	struct fec_node node;
	struct fec_nh nexthops[MULTIPATH_NUM];
};

static struct default_route default_ipv4 = { .node.fec.type = FEC_TYPE_IPV4 };
static struct default_route default_ipv6 = { .node.fec.type = FEC_TYPE_IPV6 };

static struct default_route *default_of(int family)
{
	return family == AF_INET ? &default_ipv4 : &default_ipv6;
}

struct fec_node *ext_default_route_store(const struct ext_nht_update *update)
{
	struct default_route *route = default_of(update->prefix.family);

	LIST_INIT(&route->node.nexthops);
	for (size_t i = update->count; i-- > 0;) {
		const struct ext_nexthop *nexthop = &update->nexthops[i];
		struct fec_nh *fnh = &route->nexthops[i];

		if (!nexthop->gateway.family)
			continue;
		*fnh = (struct fec_nh){ .af = nexthop->gateway.family,
					.ifindex = nexthop->ifindex,
					.remote_label = NO_LABEL };
		memcpy(&fnh->nexthop, nexthop->gateway.addr, sizeof(fnh->nexthop));
		LIST_INSERT_HEAD(&route->node.nexthops, fnh, entry);
	}
	return &route->node;
}

bool ext_route_is_default(const struct fec_node *fn)
{
	return fn == &default_ipv4.node || fn == &default_ipv6.node;
}

struct fec_node *ext_plain_fec(const struct ext_prefix *prefix)
{
	struct prefix p;
	struct fec key;

	ext_prefix_to(prefix, &p);
	lde_prefix2fec(&p, &key);
	return (struct fec_node *)fec_find(&ft, &key);
}

uint32_t ext_plain_received(struct fec_node *fn, const struct ext_peer *peer)
{
	const struct lde_map *me = lde_map_find(fn, peer->ln);

	return me ? me->label : NO_LABEL;
}

struct fec_node *ext_route_find(const struct ext_prefix *prefix)
{
	struct fec_node *fn = ext_plain_fec(prefix);

	return fn && !LIST_EMPTY(&fn->nexthops) ? fn : NULL;
}

struct fec_node *ext_route_match(const struct ext_prefix *prefix)
{
	struct fec_node *fn = NULL;
	struct ext_prefix shorter;

	for (uint8_t len = prefix->len; len && !fn; len--) {
		ext_prefix_set(&shorter, prefix->family, prefix->addr, len);
		fn = ext_route_find(&shorter);
	}
	if (!fn && !LIST_EMPTY(&default_of(prefix->family)->node.nexthops))
		fn = &default_of(prefix->family)->node;
	return fn;
}

struct fec_node *ext_route_within(const struct ext_prefix *prefix)
{
	struct ext_prefix found;
	struct fec key, *fec;
	struct prefix p;

	ext_prefix_to(prefix, &p);
	lde_prefix2fec(&p, &key);
	for (fec = RB_NFIND(fec_tree, &ft, &key); fec && fec->type == key.type;
	     fec = RB_NEXT(fec_tree, fec)) {
		struct fec_node *fn = (struct fec_node *)fec;

		ext_route_prefix(fn, &found);
		if (!ext_prefix_covers(prefix, &found))
			break;
		if (!LIST_EMPTY(&fn->nexthops))
			return fn;
	}
	return NULL;
}

void ext_route_prefix(const struct fec_node *fn, struct ext_prefix *prefix)
{
	if (fn->fec.type == FEC_TYPE_IPV4)
		ext_prefix_set(prefix, AF_INET, &fn->fec.u.ipv4.prefix, fn->fec.u.ipv4.prefixlen);
	else
		ext_prefix_set(prefix, AF_INET6, &fn->fec.u.ipv6.prefix, fn->fec.u.ipv6.prefixlen);
}

bool ext_route_is_connected(const struct fec_node *fn)
{
	const struct fec_nh *fnh;

	LIST_FOREACH (fnh, &fn->nexthops, entry)
		if (CHECK_FLAG(fnh->flags, F_FEC_NH_CONNECTED))
			return true;
	return false;
}

void ext_route_nexthop(const struct fec_nh *fnh, struct ext_nexthop *nexthop)
{
	memset(nexthop, 0, sizeof(*nexthop));
	nexthop->ifindex = fnh->ifindex;
	if (!CHECK_FLAG(fnh->flags, F_FEC_NH_CONNECTED))
		ext_prefix_set_host(&nexthop->gateway, fnh->af, &fnh->nexthop);
}

void ext_want_bgp_routes(const struct ext_feature *feature, bool want)
{
	uint32_t before = bgp_users;
	bool any;

	COND_FLAG(bgp_users, ext_feature_bit(feature), want);
	any = bgp_users;
	if (bgp_users != before)
		ext_ipc_send(PROC_MAIN, EXT_IPC_WANT_BGP, &any, sizeof(any));
}

bool ext_wants_bgp_routes(const struct ext_feature *feature)
{
	return bgp_users & ext_feature_bit(feature);
}
