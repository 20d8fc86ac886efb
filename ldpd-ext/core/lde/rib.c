// SPDX-License-Identifier: GPL-2.0-or-later
/* The routing table: lde's side. */

#include <zebra.h>

#include "ldpd/ext/core/lde/internal.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/rib.h"

DEFINE_MTYPE_STATIC(LDP_EXT, NHT, "Tracked route");

static int nht_cmp(const struct ext_nht *a, const struct ext_nht *b)
{
	return ext_prefix_cmp(&a->prefix, &b->prefix);
}

DECLARE_RBTREE_UNIQ(ext_nhts, struct ext_nht, item, nht_cmp);

static struct ext_nhts_head nhts = INIT_RBTREE_UNIQ(nhts);
static uint32_t bgp_users;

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
	const struct lde_map *me = (struct lde_map *)fec_find(&peer->ln->recv_map, &fn->fec);

	return me ? me->map.label : NO_LABEL;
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

static void send_nht(const struct ext_nht *nht, bool add)
{
	struct ext_prefix_event event = { nht->prefix, add };

	ext_ipc_send(PROC_MAIN, EXT_IPC_NHT, &event, sizeof(event));
}

static struct ext_nht *nht_find(const struct ext_prefix *prefix)
{
	struct ext_nht key = { .prefix = *prefix };

	return ext_nhts_find(&nhts, &key);
}

struct ext_nht *ext_nht_get(const struct ext_prefix *prefix)
{
	struct ext_nht *nht = nht_find(prefix);

	if (!nht) {
		nht = XCALLOC(MTYPE_NHT, sizeof(*nht));
		nht->prefix = *prefix;
		ext_nhts_add(&nhts, nht);
		send_nht(nht, true);
	}
	nht->users++;
	return nht;
}

void ext_nht_put(struct ext_nht **pointer)
{
	struct ext_nht *nht = *pointer;

	*pointer = NULL;
	if (!nht || --nht->users)
		return;
	send_nht(nht, false);
	ext_nhts_del(&nhts, nht);
	XFREE(MTYPE_NHT, nht->nexthops);
	XFREE(MTYPE_NHT, nht);
}

static void update_from_parent(const struct ext_ipc *ipc)
{
	const struct ext_nht_update *update = ipc->data;
	struct ext_nht *nht = nht_find(&update->prefix);
	size_t size = update->count * sizeof(update->nexthops[0]);

	if (!nht)
		return;

	XFREE(MTYPE_NHT, nht->nexthops);
	if (size)
		nht->nexthops = memcpy(XMALLOC(MTYPE_NHT, size), update->nexthops, size);
	nht->count = update->count;
	nht->route_type = update->route_type;
	nht->exact = update->exact;

	nht->users++;
	EXT_CALL(nht_changed, nht);
	ext_nht_put(&nht);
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

static void bgp_route_from_parent(const struct ext_ipc *ipc)
{
	const struct ext_prefix_event *event = ipc->data;

	ext_plugin_each (plugin)
		if (bgp_users & ext_feature_bit(plugin->feature))
			plugin->bgp_route(&event->prefix, event->add);
}

void ext_rib_replay(void)
{
	struct ext_nht *nht;

	frr_each (ext_nhts, &nhts, nht)
		send_nht(nht, true);
}

void ext_rib_init(void)
{
	ext_ipc_listen(EXT_IPC_NHT_UPDATE, update_from_parent);
	ext_ipc_listen(EXT_IPC_BGP_ROUTE, bgp_route_from_parent);
}
