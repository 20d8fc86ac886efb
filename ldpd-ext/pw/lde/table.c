// SPDX-License-Identifier: GPL-2.0-or-later
/* The PW routing table: RFC 7267, 4.1, and the draft's section 4.1.2. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/pw/lde/next_hop.h"
#include "ldpd/ext/pw/lde/table.h"

DEFINE_HOOK(pw_route_changed, (struct pw_route *route, bool present), (route, present));

struct pw_routes_head pw_routes = INIT_RBTREE_UNIQ(pw_routes);
struct pw_learned_head pw_static_routes = INIT_DLIST(pw_static_routes);
static struct pw_learned_head imported = INIT_DLIST(imported);
static uint32_t with_length[AII_BITS + 1];
static uint64_t last_serial;

static struct pw_learned_head *list_of(const struct pw_route *route)
{
	if (route->peer)
		return &pw_peer(route->peer)->learned;
	return route->origin == PW_STATIC ? &pw_static_routes : &imported;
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
	pw_learned_add_tail(list_of(route), route);
	with_length[route->prefix.len]++;
	if (route->origin == PW_FROM_BGP)
		pw_next_hop_hold(&route->via);
	hook_call(pw_route_changed, route, true);
}

static void route_delete(struct pw_route *route)
{
	if (!route)
		return;
	if (route->peer)
		ext_peer_refund(route->peer, &pw_feature);
	if (route->origin == PW_FROM_BGP)
		pw_next_hop_put(&route->via);
	hook_call(pw_route_changed, route, false);
	with_length[route->prefix.len]--;
	pw_learned_del(list_of(route), route);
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
	while (pw_learned_count(&pw_peer(peer)->learned))
		route_delete(pw_learned_first(&pw_peer(peer)->learned));
}

static void mark(struct pw_learned_head *list)
{
	struct pw_route *route;

	frr_each (pw_learned, list, route)
		route->stale = true;
}

static void sweep(struct pw_learned_head *list)
{
	struct pw_route *route;

	frr_each_safe (pw_learned, list, route)
		if (route->stale)
			route_delete(route);
}

void pw_table_mark(const struct ext_peer *peer)
{
	mark(&pw_peer(peer)->learned);
}

void pw_table_sweep(const struct ext_peer *peer)
{
	sweep(&pw_peer(peer)->learned);
}

void pw_table_configure(void)
{
	const struct pw_route_config *entry;

	mark(&pw_static_routes);
	darr_foreach_p (pw_config.routes, entry) {
		struct pw_route route = { .prefix = entry->prefix, .origin = PW_STATIC };

		ext_prefix_set_host(&route.via, AF_INET, &entry->via);
		route_add(&route);
	}
	sweep(&pw_static_routes);
}

void pw_table_import(const struct pw_nlri *nlri, const struct ext_prefix *next_hop)
{
	struct pw_route wanted = {
		.prefix = nlri->prefix, .origin = PW_FROM_BGP, .via = *next_hop, .rd = nlri->rd
	};
	struct pw_route *route = pw_routes_find(&pw_routes, &wanted);

	if (route && ext_prefix_cmp(&route->via, next_hop) != 0)
		route_delete(route);
	if (next_hop->family)
		route_add(&wanted);
}

void pw_table_mark_imported(void)
{
	mark(&imported);
}

void pw_table_sweep_imported(void)
{
	sweep(&imported);
}

/* They are kept from any session, since the peer may see its targeted adjacency before we do. */
void pw_table_receive(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_route route = { .origin = PW_LEARNED, .peer = peer };
	struct ext_bytes addresses = msg->addresses;

	ext_prefix_set_host(&route.via, AF_INET, &peer->id);
	while (pw_next_address(&addresses, &route.prefix)) {
		if (msg->type == MSG_TYPE_ADDR)
			route_add(&route);
		else
			route_delete(pw_routes_find(&pw_routes, &route));
	}
}

/* It is meant for that S-PE's T-PEs, and would draw a pseudowire whose own route is yet to come. */
static bool is_stray_default(const struct pw_route *route)
{
	return route->peer && !route->prefix.len && pw_config.is_spe &&
	       pw_peer(route->peer)->in_bgp;
}

static struct ext_peer *next_pe(const struct pw_route *route)
{
	struct ext_peer *peer = route->peer;

	if (!peer)
		return pw_peer_at(&route->via);
	return peer->targeted && peer->up && !is_stray_default(route) ? peer : NULL;
}

static struct pw_route *first_with(const struct aii_prefix *prefix)
{
	struct pw_route key = { .prefix = *prefix }, *route = pw_routes_find_gteq(&pw_routes, &key);

	return route && aii_prefix_cmp(&route->prefix, prefix) == 0 ? route : NULL;
}

struct candidates {
	/* A pseudowire is being placed, so missing sessions are to be asked for. */
	bool needed;
	/* The best route that covers the target, whether or not it is usable */
	const struct pw_route *best;
	/* One that is worth waiting for */
	const struct pw_route *awaited;
	uint64_t newest;
	unsigned int count;
	struct ext_peer *at[MULTIPATH_NUM];
};

static void add_candidates(const struct aii_prefix *prefix, struct candidates *found)
{
	uint8_t origin = PW_FROM_BGP;

	for (struct pw_route *route = first_with(prefix);
	     route && aii_prefix_cmp(&route->prefix, prefix) == 0 && route->origin <= origin &&
	     found->count < array_size(found->at);
	     route = pw_routes_next(&pw_routes, route)) {
		struct ext_peer *peer = next_pe(route);

		if (!found->best && (peer || !route->peer))
			found->best = route;
		if (pw_tunnel_is_up(peer))
			found->at[found->count++] = peer;
		else if (pw_tunnel_is_awaited(peer) ||
			 (route->origin == PW_FROM_BGP && pw_next_hop_is_awaited(&route->via)))
			found->awaited = route;
		else
			continue;
		origin = route->origin;
		found->newest = MAX(found->newest, route->serial);
	}
}

static void ask_for_sessions(const struct aii_prefix *prefix)
{
	unsigned int asked = 0;

	for (struct pw_route *route = first_with(prefix);
	     route && aii_prefix_cmp(&route->prefix, prefix) == 0 && asked < MULTIPATH_NUM;
	     route = pw_routes_next(&pw_routes, route)) {
		if (route->origin == PW_FROM_BGP)
			pw_next_hop_need(&route->via);
		asked += route->origin == PW_FROM_BGP;
	}
}

static void find_candidates(const struct aii *target, struct candidates *found)
{
	for (int len = AII_BITS; len >= 0 && !found->count && !found->awaited; len--) {
		struct aii_prefix prefix;

		if (!with_length[len])
			continue;
		prefix = aii_prefix_of(target->bytes, len);
		add_candidates(&prefix, found);
		if (found->needed && !found->count)
			ask_for_sessions(&prefix);
	}
}

static uint32_t choose(const struct candidates *found, uint32_t spread,
		       const struct ext_peer *avoid, struct ext_peer **next)
{
	for (size_t i = 0; i < found->count; i++) {
		*next = found->at[(spread + i) % found->count];
		if (*next != avoid)
			return 0;
	}
	*next = NULL;
	/* Two S-PEs may have one aggregate, and neither anything for the target. */
	if (found->count)
		return found->best->origin == PW_FROM_BGP ? PW_AII_UNREACHABLE : PW_LOOP;
	if (found->awaited)
		return 0;
	return found->best ? PW_NO_RESOURCES : PW_AII_UNREACHABLE;
}

uint32_t pw_table_lookup(const struct aii *target, uint32_t spread, const struct ext_peer *avoid,
			 struct ext_peer **next)
{
	struct candidates found = { .needed = true };

	find_candidates(target, &found);
	return choose(&found, spread, avoid, next);
}

bool pw_table_has_way(const struct aii *target, const struct ext_peer *avoid)
{
	struct candidates found = {};
	struct ext_peer *next;

	find_candidates(target, &found);
	return choose(&found, 0, avoid, &next) == 0;
}

const char *pw_table_obstacle(const struct aii *target)
{
	struct candidates found = {};
	const struct pw_route *route;
	static char text[256];

	find_candidates(target, &found);
	route = found.awaited ? found.awaited : found.best;
	if (found.count || !route)
		return NULL;
	if (route->origin != PW_FROM_BGP)
		return pw_tunnel_reason(
			next_pe(route),
			"the PW route's next hop has no session, or no LSP leads to it");
	snprintfrr(text, sizeof(text), "the PW route's next hop is %pLA: %s", &route->via,
		   pw_route_obstacle(route));
	return text;
}

bool pw_table_leads_to(const struct aii *target, const struct ext_peer *peer)
{
	struct candidates found = {};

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
	struct candidates found = {};

	find_candidates(target, &found);
	return found.newest > serial;
}

bool pw_table_has_default_from(const struct ext_peer *peer)
{
	struct pw_route route = { .origin = PW_LEARNED };

	ext_prefix_set_host(&route.via, AF_INET, &peer->id);
	return pw_routes_find(&pw_routes, &route);
}

bool pw_table_has_exact(const struct aii *aii)
{
	struct aii_prefix prefix = { *aii, AII_BITS };

	return first_with(&prefix);
}

const char *pw_route_obstacle(const struct pw_route *route)
{
	const struct ext_peer *peer = next_pe(route);

	if (is_stray_default(route))
		return "that S-PE says in BGP what it reaches";
	if (!peer && route->origin == PW_FROM_BGP)
		return pw_next_hop_obstacle(&route->via);
	if (!peer)
		return route->peer ? "the session is not targeted"
				   : "no LDP session with a trusted neighbor of that address";
	return pw_tunnel_is_up(peer) ? NULL
				     : pw_tunnel_reason(peer, "no LSP leads to that neighbor");
}
