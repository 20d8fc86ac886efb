// SPDX-License-Identifier: GPL-2.0-or-later
/* The PW routing table: RFC 7267, 4.1, and the draft's section 4.1.2. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/pw/lde/table.h"

struct pw_routes_head pw_routes = INIT_RBTREE_UNIQ(pw_routes);
static struct pw_learned_head statics = INIT_DLIST(statics);
static uint32_t with_length[AII_BITS + 1];
static uint64_t last_serial;

static struct pw_learned_head *list_of(const struct ext_peer *peer)
{
	return peer ? &pw_peer(peer)->learned : &statics;
}

static void route_add(const struct pw_route *wanted)
{
	struct pw_route *route = pw_routes_find(&pw_routes, wanted);

	if (route)
		route->stale = false;
	if (route)
		return;
	if (wanted->peer && !ext_peer_charge(wanted->peer, &pw_feature)) {
		pw_peer(wanted->peer)->routes_refused = true;
		return;
	}
	route = XMALLOC(MTYPE_PSEUDOWIRE, sizeof(*route));
	*route = *wanted;
	route->serial = ++last_serial;
	pw_routes_add(&pw_routes, route);
	pw_learned_add_tail(list_of(route->peer), route);
	with_length[route->prefix.len]++;
}

static void route_delete(struct pw_route *route)
{
	if (!route)
		return;
	if (route->peer)
		ext_peer_refund(route->peer, &pw_feature);
	with_length[route->prefix.len]--;
	pw_learned_del(list_of(route->peer), route);
	pw_routes_del(&pw_routes, route);
	XFREE(MTYPE_PSEUDOWIRE, route);
}

void pw_table_peer_init(struct pw_peer *state)
{
	pw_learned_init(&state->learned);
}

void pw_table_forget(struct ext_peer *peer)
{
	pw_peer(peer)->routes_refused = false;
	while (pw_learned_count(list_of(peer)))
		route_delete(pw_learned_first(list_of(peer)));
}

void pw_table_configure(void)
{
	const struct pw_route_config *entry;
	struct pw_route *each;

	frr_each (pw_learned, &statics, each)
		each->stale = true;
	darr_foreach_p (pw_config.routes, entry)
		route_add(&(struct pw_route){ .prefix = entry->prefix, .via = entry->via });
	frr_each_safe (pw_learned, &statics, each)
		if (each->stale)
			route_delete(each);
}

/* They are kept from any session, since the peer may see its targeted adjacency before we do. */
void pw_table_receive(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_route route = { .via = peer->id, .peer = peer };
	struct ext_bytes addresses = msg->addresses;

	while (pw_next_address(&addresses, &route.prefix)) {
		if (msg->type == MSG_TYPE_ADDR)
			route_add(&route);
		else
			route_delete(pw_routes_find(&pw_routes, &route));
	}
}

static struct ext_peer *next_pe(const struct pw_route *route)
{
	struct ext_peer *peer = route->peer;
	struct ext_prefix address;

	if (peer)
		return peer->targeted && peer->up ? peer : NULL;

	ext_prefix_set_host(&address, AF_INET, &route->via);
	peer = ext_peer_by_id(route->via);
	if (!peer)
		peer = ext_peer_by_address(&address);
	return pw_peer(peer) ? peer : NULL;
}

static struct pw_route *first_with(const struct aii_prefix *prefix)
{
	struct pw_route key = { .prefix = *prefix }, *route = pw_routes_find_gteq(&pw_routes, &key);

	return route && aii_prefix_cmp(&route->prefix, prefix) == 0 ? route : NULL;
}

struct candidates {
	/* A route covers the target, whether or not it is usable. */
	bool routed;
	uint64_t newest;
	unsigned int count;
	struct ext_peer *at[MULTIPATH_NUM];
};

static void add_candidates(const struct aii_prefix *prefix, struct candidates *found)
{
	bool has_static = false;

	for (struct pw_route *route = first_with(prefix);
	     route && aii_prefix_cmp(&route->prefix, prefix) == 0;
	     route = pw_routes_next(&pw_routes, route)) {
		struct ext_peer *peer = next_pe(route);

		found->routed |= peer || !route->peer;
		if (!peer || !pw_tunnel_is_up(peer) || (route->peer && has_static) ||
		    found->count == array_size(found->at))
			continue;
		has_static |= !route->peer;
		found->newest = MAX(found->newest, route->serial);
		found->at[found->count++] = peer;
	}
}

static void find_candidates(const struct aii *target, struct candidates *found)
{
	found->routed = false;
	found->newest = 0;
	found->count = 0;
	for (int len = AII_BITS; len >= 0 && !found->count; len--) {
		struct aii_prefix prefix;

		if (!with_length[len])
			continue;
		prefix = aii_prefix_of(target->bytes, len);
		add_candidates(&prefix, found);
	}
}

uint32_t pw_table_lookup(const struct aii *target, uint32_t spread, const struct ext_peer *avoid,
			 struct ext_peer **next)
{
	struct candidates found;

	find_candidates(target, &found);
	if (!found.count)
		return found.routed ? PW_NO_RESOURCES : PW_AII_UNREACHABLE;

	for (size_t i = 0; i < found.count; i++) {
		*next = found.at[(spread + i) % found.count];
		if (*next != avoid)
			return 0;
	}
	return PW_LOOP;
}

bool pw_table_leads_to(const struct aii *target, const struct ext_peer *peer)
{
	struct candidates found;

	find_candidates(target, &found);
	for (size_t i = 0; i < found.count; i++)
		if (found.at[i] == peer)
			return true;
	return false;
}

uint64_t pw_table_serial(void)
{
	return last_serial;
}

bool pw_table_is_newer(const struct aii *target, uint64_t serial)
{
	struct candidates found;

	find_candidates(target, &found);
	return found.newest > serial;
}

bool pw_table_has_exact(const struct aii *aii)
{
	struct aii_prefix prefix = { *aii, AII_BITS };

	return first_with(&prefix);
}

const char *pw_route_obstacle(const struct pw_route *route)
{
	const struct ext_peer *peer = next_pe(route);

	if (!peer)
		return route->peer ? "the session is not targeted"
				   : "no LDP session with a trusted neighbor of that address";
	return pw_tunnel_is_up(peer) ? NULL : "no LSP leads to that neighbor";
}
