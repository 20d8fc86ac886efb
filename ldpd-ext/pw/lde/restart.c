// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a peer's pseudowires and routes through its graceful restart. */

#include <zebra.h>

#include "ldpd/ext/pw/lde/table.h"
#include "ldpd/ext/pw/lde/tpe.h"

/* The new session knows no request of the old one. The update sends our mapping again. */
static void resume(struct pw_segment *segment)
{
	struct pw *pw = segment->pw;

	pw_segment_fsm(segment, PW_EV_ABORT_RECEIVED, 0);
	segment->releases_allowed = 0;
	segment->sent_digest = 0;
	if (!pw->circuit && !segment->mapping && !pw_other(segment)->mapping)
		pw_tear_down(pw, 0);
	else if (pw->circuit)
		pw_circuit_update(pw->circuit);
	else if (segment->asked_fec)
		pw_tear_down(pw, PW_NO_RESOURCES);
	else
		pw_spe_update(pw, NULL);
}

void pw_restart_peer_event(struct pw_peer *state, enum ext_peer_event event)
{
	struct pw_segment *segment;

	if (event == EXT_PEER_AWAY) {
		pw_table_mark(state->peer);
		pw_wrong_c_bits_forget(state);
		frr_each (pw_segments, &state->segments, segment)
			segment->stale = true;
	} else if (event == EXT_PEER_RETURNED) {
		state->has_our_prefixes = false;
		pw_advertise_review(state->peer);
		frr_each_safe (pw_segments, &state->segments, segment)
			resume(segment);
	} else if (event == EXT_PEER_REFRESHED) {
		pw_table_sweep(state->peer);
		frr_each_safe (pw_segments, &state->segments, segment)
			if (segment->mapping && segment->stale)
				pw_segment_fail(segment, PW_NO_RESOURCES,
						"it was not signalled again after a restart");
	}
}

uint32_t pw_restart_count_stale(const struct ext_peer *peer)
{
	const struct pw_segment *segment;
	const struct pw_route *route;
	uint32_t count = 0;

	if (!pw_peer(peer))
		return 0;
	frr_each (pw_segments_const, &pw_peer(peer)->segments, segment)
		count += segment->mapping && segment->stale;
	frr_each (pw_learned_const, &pw_peer(peer)->learned, route)
		count += route->stale;
	return count;
}
