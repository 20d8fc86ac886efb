// SPDX-License-Identifier: GPL-2.0-or-later
/* The PSN tunnel to each PE. */

#include <zebra.h>

#include "ldpd/ext/pw/lde/pw.h"

DEFINE_HOOK(pw_tunnel_changed, (struct pw_peer *state), (state));

/* A rerouted IGP route is without its label for a moment. That is no fault to signal. */
#define TUNNEL_GRACE_MS 500

/* A router may have several LSR IDs. Any session that lists the peer's address is with it. */
static bool is_peers_own(const struct pw_peer *state, const struct ext_prefix *gateway)
{
	const struct ext_prefix *address = &state->nht->prefix;

	if (ext_prefix_cmp(gateway, address) == 0 || ext_peer_has_address(state->peer, gateway))
		return true;
	ext_directory_each (other, EXT_BY_ADDRESS, address)
		if (other->up && !other->untrusted && ext_peer_has_address(other, gateway))
			return true;
	return false;
}

/*
 * The gateway may give implicit null as a proxy egress, and would read the pseudowire's label as
 * its own. That shows if the peer has listed its interfaces, and the gateway is none of them.
 */
static bool lists_its_interfaces(const struct pw_peer *state)
{
	const struct lde_addr *each;
	struct ext_prefix address;

	TAILQ_FOREACH (each, &state->peer->ln->addr_list, entry) {
		ext_prefix_set_host(&address, each->af, &each->addr);
		if (address.family == state->nht->prefix.family &&
		    ext_prefix_cmp(&address, &state->nht->prefix) != 0 &&
		    !IPV4_ADDR_SAME(&each->addr.v4, &state->peer->id))
			return true;
	}
	return false;
}

/*
 * A labelled route for exactly the peer's address, even if the label is implicit null, or a route
 * that pushes no label and whose gateway is the peer itself
 */
static void find_tunnel(const struct pw_peer *state, struct ext_nexthops *set)
{
	const struct ext_nht *nht = state->nht;

	set->count = 0;
	for (size_t i = 0; i < nht->count; i++) {
		struct ext_nexthop nexthop = nht->nexthops[i];

		if (!nexthop.gateway.family && nexthop.ifindex)
			nexthop.gateway = nht->prefix;
		if (nexthop.label_count ? nht->exact
					: is_peers_own(state, &nexthop.gateway) ||
						  (nht->labelled[i] && nht->exact &&
						   !lists_its_interfaces(state)))
			ext_nexthops_add(set, &nexthop, NO_LABEL);
	}
}

static void set_tunnel(struct pw_peer *state, const struct ext_nexthops *set)
{
	bool same = state->tunnel_known == state->nht->answered &&
		    set->count == state->tunnel.count;

	for (size_t i = 0; same && i < set->count; i++)
		same = memcmp(&set->at[i], &state->tunnel.at[i], sizeof(set->at[i])) == 0;
	if (same)
		return;
	state->tunnel = *set;
	state->tunnel_known = state->nht->answered;
	hook_call(pw_tunnel_changed, state);
}

static void tunnel_lost(struct event *event)
{
	static const struct ext_nexthops none;

	set_tunnel(EVENT_ARG(event), &none);
}

void pw_tunnel_review(struct pw_peer *state)
{
	struct ext_nexthops set;

	find_tunnel(state, &set);
	if (set.count || !state->tunnel_known) {
		event_cancel(&state->tunnel_timer);
		set_tunnel(state, &set);
	} else if (state->tunnel.count) {
		event_add_timer_msec(master, tunnel_lost, state, TUNNEL_GRACE_MS,
				     &state->tunnel_timer);
	}
}

void pw_tunnels_review_at(const struct ext_prefix *address)
{
	ext_directory_each (peer, EXT_BY_TRANSPORT, address)
		if (peer->up && pw_peer(peer))
			pw_tunnel_review(pw_peer(peer));
}

void pw_tunnel_review_others(const struct ext_peer *changed)
{
	const struct lde_addr *each;
	struct ext_prefix address;

	TAILQ_FOREACH (each, &changed->ln->addr_list, entry) {
		ext_prefix_set_host(&address, each->af, &each->addr);
		pw_tunnels_review_at(&address);
	}
}

void pw_tunnel_open(struct pw_peer *state)
{
	state->nht = ext_nht_get(&state->peer->remote);
	state->tunnel_known = state->nht->answered;
	find_tunnel(state, &state->tunnel);
}

void pw_tunnel_close(struct pw_peer *state)
{
	event_cancel(&state->tunnel_timer);
	ext_nht_put(&state->nht);
}

bool pw_tunnel_is_up(const struct ext_peer *peer)
{
	return pw_peer(peer) && pw_peer(peer)->tunnel.count;
}

bool pw_tunnel_is_awaited(const struct ext_peer *peer)
{
	return pw_peer(peer) && !pw_peer(peer)->tunnel_known;
}

const char *pw_tunnel_reason(const struct ext_peer *peer, const char *reason)
{
	return ext_nht_reason(pw_peer(peer) ? pw_peer(peer)->nht : NULL, reason);
}

const char *pw_tunnel_obstacle(const struct ext_peer *peer)
{
	static char text[48];

	if (pw_tunnel_is_up(peer) && !pw_peer(peer)->tunnel_timer)
		return NULL;
	snprintfrr(text, sizeof(text), "no LSP leads to %pI4", &peer->id);
	return pw_tunnel_reason(peer, text);
}

void pw_nexthops(const struct ext_peer *peer, uint32_t label, struct ext_nexthops *set)
{
	const struct pw_peer *state = pw_peer(peer);

	set->count = 0;
	for (size_t i = 0; state && label != NO_LABEL && i < state->tunnel.count; i++)
		ext_nexthops_add(set, &state->tunnel.at[i], label);
}

uint32_t pw_room(const struct ext_nexthops *set, uint32_t options, bool widest)
{
	uint32_t words = !!CHECK_FLAG(options, PW_CONTROL_WORD) +
			 !!CHECK_FLAG(options, PW_FLOW_LABEL_OUT) +
			 !!CHECK_FLAG(options, PW_TAGGED);
	uint32_t best = 0;

	for (size_t i = 0; set && i < set->count; i++) {
		const struct ext_interface *interface = ext_interface_by_index(set->at[i].ifindex);
		uint32_t mtu = interface && interface->mtu ? interface->mtu : UINT16_MAX;
		uint32_t room = mtu - MIN(mtu - 1, 4 * (words + set->at[i].label_count));

		if (!best || (room > best) == widest)
			best = room;
	}
	return best;
}
