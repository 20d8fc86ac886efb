// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/restart/lde/restart.h"

static const char *own_status(void)
{
	if (ext_recovery != EXT_RECOVERED)
		return restart_recover_remaining_ms() ? "recovering" : "awaiting-configuration";
	if (!restart_config.on)
		return "off";
	return restart_config.helper_only ? "helper-only" : "ready";
}

static void add_own(struct ext_state *state)
{
	json_object *row = json_object_new_object();

	json_object_string_add(row, "status", own_status());
	json_object_int_add(row, "reconnect-time", restart_own_reconnect());
	json_object_int_add(row, "recovery-time", restart_config.recovery_seconds);
	if (ext_recovery != EXT_RECOVERED && restart_recover_remaining_ms())
		json_object_int_add(row, "seconds-left", restart_recover_remaining_ms() / 1000);
	json_object_string_add(row, "last-start", restart_last_start);
	ext_state_add(state, row);
}

static const char *status_of(const struct restart_peer *known)
{
	if (known->timer)
		return known->peer->away ? "reconnecting" : "recovering";
	if (!known->times.present || !ext_peer_offers(known->peer, &restart_feature))
		return "not-capable";
	return known->times.reconnect_ms ? "ready" : "helper-only";
}

static json_object *new_row(struct in_addr id, const char *status)
{
	json_object *row = json_object_new_object();

	json_object_string_addf(row, "lsr-id", "%pI4", &id);
	json_object_string_add(row, "status", status);
	return row;
}

static void add_peer(struct ext_state *state, const struct ext_peer *peer)
{
	const struct restart_peer *known = restart_peer(peer);
	json_object *row = new_row(peer->id, status_of(known));

	if (known->times.present) {
		json_object_int_add(row, "reconnect-time", known->times.reconnect_ms / 1000);
		json_object_int_add(row, "recovery-time", known->times.recovery_ms / 1000);
	}
	if (known->timer)
		json_object_int_add(row, "seconds-left",
				    (int64_t)event_timer_remain_second(known->timer));
	json_object_int_add(row, "stale",
			    known->timer ? restart_stale_count(peer->ln) + ext_peer_stale(peer)
					 : 0);
	json_object_int_add(row, "restarts", known->restarts);
	ext_state_add(state, row);
}

static void add_neighbor(struct ext_state *state, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);

	if (peer)
		add_peer(state, peer);
	else
		ext_state_add(state, new_row(id, "awaited"));
}

static void add_neighbors(struct ext_state *state)
{
	struct in_addr *ids = ext_peer_ids();
	const struct restart_absentee *absentee;

	darr_foreach_p (restart_awaited, absentee)
		if (ext_recovery != EXT_RECOVERED)
			darr_push(ids, absentee->id);
	ext_state_by_id(state, ids, add_neighbor);
}

const struct ext_state_list restart_state[] = {
	{ "", add_own },
	{ "neighbor", add_neighbors, ext_state_id },
	{},
};
