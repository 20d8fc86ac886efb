// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The next hops of BGP's routes. A session with one outlives its routes for as long as it
 * has pseudowires, so that none depends on bgpd.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/discovery.h"
#include "ldpd/ext/pw/lde/next_hop.h"

DEFINE_HOOK(pw_next_hop_changed, (), ());

/* LDP has no way to refuse a Hello. A next hop gets this many before another route is tried. */
#define HELLOS_IN_A_ROUND 3
#define SHORTEST_ROUND	  5
/* They must outlast the longest wait between a T-PE's attempts. */
#define IDLE_ROUNDS 3

PREDECL_RBTREE_UNIQ(next_hops);

struct next_hop {
	struct next_hops_item item;
	struct ext_prefix address;
	uint32_t routes;
	/* It runs while the session is sought or kept. */
	struct event *round_timer;
	uint8_t idle_rounds;
	bool overdue;
	struct ext_seek seen;
};

static int next_hop_cmp(const struct next_hop *a, const struct next_hop *b)
{
	return ext_prefix_cmp(&a->address, &b->address);
}

DECLARE_RBTREE_UNIQ(next_hops, struct next_hop, item, next_hop_cmp);

static struct next_hops_head next_hops = INIT_RBTREE_UNIQ(next_hops);

static struct next_hop *find(const struct ext_prefix *address)
{
	struct next_hop key = { .address = *address };

	return next_hops_find(&next_hops, &key);
}

static void free_if_unused(struct next_hop *hop)
{
	if (hop->routes || hop->round_timer)
		return;
	next_hops_del(&next_hops, hop);
	XFREE(MTYPE_PSEUDOWIRE, hop);
	hook_call(pw_next_hop_changed);
}

void pw_next_hop_hold(const struct ext_prefix *address)
{
	struct next_hop *hop = find(address);

	if (!hop) {
		hop = XCALLOC(MTYPE_PSEUDOWIRE, sizeof(*hop));
		hop->address = *address;
		next_hops_add(&next_hops, hop);
		hook_call(pw_next_hop_changed);
	}
	hop->routes++;
}

void pw_next_hop_put(const struct ext_prefix *address)
{
	struct next_hop *hop = find(address);

	hop->routes--;
	free_if_unused(hop);
}

static struct ext_peer *any_peer_at(const struct ext_prefix *address)
{
	struct ext_peer *found = NULL;
	struct in_addr id;

	memcpy(&id, address->addr, sizeof(id));
	if (address->family == AF_INET)
		found = ext_peer_by_id(id);
	if (!found)
		found = ext_peer_by_address(address);
	return found ? found : ext_peer_listed(EXT_BY_TRANSPORT, address);
}

struct ext_peer *pw_peer_at(const struct ext_prefix *address)
{
	struct ext_peer *peer = any_peer_at(address);

	return pw_peer(peer) && peer->up ? peer : NULL;
}

static bool is_next_hop(const struct ext_peer *peer)
{
	const struct next_hop *hop;

	if (find(&peer->remote))
		return true;
	frr_each (next_hops_const, &next_hops, hop)
		if (ext_peer_is_within(peer, &hop->address))
			return true;
	return false;
}

void pw_next_hop_identify(const struct ext_peer *peer)
{
	if (pw_peer(peer))
		pw_peer(peer)->in_bgp = pw_config.has_bgp &&
					(pw_peer(peer)->in_bgp || is_next_hop(peer));
}

void pw_next_hops_identify(void)
{
	ext_peer_each (peer)
		pw_next_hop_identify(peer);
}

static const char *why_never(const struct ext_prefix *address)
{
	if (address->family == AF_INET6 && address->addr[0] == 0xfe &&
	    (address->addr[1] & 0xc0) == 0x80)
		return "the next hop is link-local, and so is no transport address";
	return ext_interface_within(address) ? "the next hop is this router" : NULL;
}

static void stop_seeking(struct next_hop *hop)
{
	event_cancel(&hop->round_timer);
	ext_seek(&hop->address, false);
	hop->overdue = false;
	hop->seen = (struct ext_seek){};
	free_if_unused(hop);
}

static void round_ended(struct event *event);

static void start_round(struct next_hop *hop)
{
	ext_seek(&hop->address, true);
	event_add_timer(master, round_ended, hop,
			MAX(HELLOS_IN_A_ROUND * ext_seek_interval(hop->address.family),
			    (unsigned int)SHORTEST_ROUND),
			&hop->round_timer);
}

static void round_ended(struct event *event)
{
	struct next_hop *hop = EVENT_ARG(event);
	const struct ext_peer *peer = pw_peer_at(&hop->address);
	bool overdue = !pw_tunnel_is_up(peer);

	if (peer && pw_segments_count(&pw_peer(peer)->segments))
		hop->idle_rounds = 0;
	if (hop->idle_rounds++ == IDLE_ROUNDS) {
		stop_seeking(hop);
		return;
	}
	start_round(hop);
	if (overdue == hop->overdue)
		return;
	hop->overdue = overdue;
	if (overdue && !peer)
		zlog_notice("pseudowires need %pLA: %s", &hop->address,
			    pw_next_hop_obstacle(&hop->address));
	hook_call(pw_next_hop_changed);
}

void pw_next_hop_need(const struct ext_prefix *address)
{
	struct next_hop *hop = find(address);

	hop->idle_rounds = 0;
	if (!hop->round_timer && !any_peer_at(address) && !why_never(address))
		start_round(hop);
}

bool pw_next_hop_is_awaited(const struct ext_prefix *address)
{
	const struct next_hop *hop = find(address);

	if (hop->round_timer)
		return !hop->overdue;
	return !any_peer_at(address) && !why_never(address);
}

const char *pw_next_hop_obstacle(const struct ext_prefix *address)
{
	const struct next_hop *hop = find(address);

	if (why_never(address))
		return why_never(address);
	if (any_peer_at(address))
		return "that neighbor is untrusted";
	if (!hop->round_timer)
		return "no session yet; a pseudowire that needs one will bring it up";
	if (!hop->seen.wanted || (!hop->overdue && hop->seen.sending))
		return "a targeted session is being set up";
	if (!hop->seen.sending)
		return "LDP has no transport address of the next hop's family here";
	if (hop->seen.answered)
		return "it answers our targeted Hellos, but the session does not come up";
	return "it does not answer our targeted Hellos; "
	       "it needs \"discovery targeted-hello accept\"; "
	       "the next hop must be its transport address";
}

/* Without "bgp", only a session that has pseudowires is kept. */
void pw_next_hops_configure(void)
{
	struct next_hop *hop;

	frr_each_safe (next_hops, &next_hops, hop) {
		const struct pw_peer *state = pw_peer(pw_peer_at(&hop->address));

		if (!pw_config.has_bgp && hop->round_timer &&
		    !(state && pw_segments_count(&state->segments)))
			stop_seeking(hop);
	}
}

static int sought(const struct ext_seek *seen)
{
	struct next_hop *hop = find(&seen->address);

	if (hop && hop->round_timer)
		hop->seen = *seen;
	return 0;
}

void pw_next_hop_init(void)
{
	hook_register(ext_sought, sought);
}
