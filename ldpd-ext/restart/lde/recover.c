// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Takes over from an earlier ldpd: RFC 3478, 3.1. It listens before it speaks, so that it says
 * the same as the last one did wherever nothing has changed. core/lde/recovery.h has the phases.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "ldpd/ldpe.h" /* the configured interfaces, which lde has a copy of */

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/restart/lde/restart.h"

#define TICK_MS	       100
#define TICKS(seconds) ((seconds)*1000U / TICK_MS)
/* The configuration is taken for whole when it has rested so long. The extensions' may be slow. */
#define CONFIG_TICKS	 TICKS(1)
#define NO_RESTART_TICKS TICKS(5)
#define NO_CONFIG_TICKS	 TICKS(30)
/* A neighbor that sends no End-of-LIB has said all that it can for now. */
#define QUIET_TICKS TICKS(2)
/* A little more than the default interval of Hellos */
#define ADJACENCY_TICKS TICKS(7)
/* What rests on the others need not wait for a neighbor that does not return. */
#define LISTENING_TICKS TICKS(20)

const char *restart_last_start = "ordinary";

static struct event *timer;
static struct ext_wait confirmation;
static struct timeval opened_at;
static uint32_t recovery_ms, ticks;
static bool zebra_has_kept, routes_moved, news, in_round, is_ending;

static void tell_zebra(enum ext_restart_signal signal)
{
	ext_zapi_send(&(struct ext_restart_msg){ EXT_ZAPI_RESTART, signal, restart_own_reconnect(),
						 restart_config.recovery_seconds });
}

uint32_t restart_recover_remaining_ms(void)
{
	return recovery_ms ? MAX(recovery_ms - monotime_since(&opened_at, NULL) / 1000, 1) : 0;
}

static void tell_ldpe(void)
{
	struct restart_wire_config wire = { restart_own_reconnect(),
					    restart_config.recovery_seconds,
					    ext_recovery != EXT_RECOVERED,
					    restart_recover_remaining_ms(),
					    ext_recovery_follows_zebra };

	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_RESTART_CONFIG, &wire, sizeof(wire));
}

/* ldpd's own FECs */

static int klabel_held(const struct fec_nh *fnh)
{
	return ext_recovery == EXT_LISTENING ||
	       (ext_recovery != EXT_RECOVERED && !is_ending && fnh->remote_label == NO_LABEL);
}

/* Until then we might take ourselves for its egress, or miss its Domain Wide Label. */
static bool has_its_labels(const struct fec_node *fn)
{
	const struct fec_nh *fnh;

	LIST_FOREACH (fnh, &fn->nexthops, entry)
		if (fnh->remote_label == NO_LABEL && !CHECK_FLAG(fnh->flags, F_FEC_NH_CONNECTED))
			return false;
	return true;
}

static int mapping_prepared(struct lde_nbr *ln, struct fec_node *fn, struct map *map)
{
	/* ldpd would send a pseudowire's mapping again in each round. */
	bool held = lde_sent_label(fn, ln) == NO_LABEL
			    ? ext_recovery < EXT_FINISHING && !(in_round && has_its_labels(fn))
			    : in_round && fn->fec.type == FEC_TYPE_PWID;

	if (held)
		map->label = NO_LABEL;
	return 0;
}

static void prune(struct ext_wait *wait)
{
	tell_zebra(EXT_RESTART_PRUNE);
}

/* zebra passes over a next hop that it has already. */
static void write_labels(bool only_unlabeled)
{
	struct fec_nh *fnh;
	struct fec *fec;

	RB_FOREACH (fec, fec_tree, &ft) {
		struct fec_node *fn = (struct fec_node *)fec;

		if (fec->type == FEC_TYPE_PWID || fn->local_label == NO_LABEL)
			continue;
		LIST_FOREACH (fnh, &fn->nexthops, entry)
			if (!only_unlabeled || fnh->remote_label == NO_LABEL)
				lde_send_change_klabel(fn, fnh);
	}
}

static void speak(enum ext_recovery phase)
{
	struct lde_nbr *ln;

	if (phase != ext_recovery)
		ext_recovery_advance(phase);
	write_labels(false);
	in_round = true;
	RB_FOREACH (ln, nbr_tree, &lde_nbrs)
		fec_snap(ln);
	in_round = news = false;
	ext_peer_each (peer)
		restart_peer(peer)->ticks_quiet = 0;
	ext_kernel_wait(&confirmation, prune);
}

/* The neighbors */

static void count_tick(void)
{
	ticks++;
	ext_peer_each (peer) {
		struct restart_peer *state = restart_peer(peer);
		bool heard = state->heard + peer->heard != state->heard_before;

		state->heard_before = state->heard + peer->heard;
		state->ticks_up++;
		state->ticks_quiet = heard ? 0 : state->ticks_quiet + 1;
		news |= heard;
	}
}

static bool is_awaited(const struct restart_absentee *absentee)
{
	const struct ext_interface *link = ext_interface_by_index(absentee->ifindex);
	const struct ext_peer *peer = ext_peer_by_id(absentee->id);

	if (absentee->ifindex && !(link && link->up && if_lookup_name(ldeconf, link->name)))
		return false;
	return !peer || (restart_adjacencies(peer, absentee->ifindex) < absentee->adjacencies &&
			 restart_peer(peer)->ticks_up < ADJACENCY_TICKS);
}

/* One that is restarting too is quiet while it listens, and sends its End-of-LIB last. */
static bool has_done(const struct restart_peer *state)
{
	if (state->peer->away)
		return false;
	if (restart_peer_has_ended(state))
		return true;
	if (restart_peer_owes_end(state) && ext_recovery == EXT_FINISHING)
		return false;
	return state->ticks_quiet >= QUIET_TICKS &&
	       (state->has_mapped || !restart_peer_owes_end(state) ||
		ext_recovery == EXT_LISTENING);
}

static bool all_have_done(void)
{
	const struct restart_absentee *absentee;

	ext_peer_each (peer)
		if (!has_done(restart_peer(peer)))
			return false;
	darr_foreach_p (restart_awaited, absentee)
		if (is_awaited(absentee))
			return false;
	return true;
}

static bool all_have_paused(void)
{
	ext_peer_each (peer)
		if (restart_peer(peer)->ticks_quiet < 2)
			return false;
	return true;
}

/* The course */

static void end(const char *how)
{
	zlog_notice("the start was %s", how);
	restart_last_start = how;
	event_cancel(&timer);
	is_ending = true;
	if (ext_recovery == EXT_FINISHING)
		write_labels(true);
	tell_zebra(EXT_RESTART_SWEEP);
	if (ext_recovery == EXT_FINISHING)
		ext_recovery_advance(EXT_RECOVERED);
	else
		speak(EXT_RECOVERED);
	ext_kernel_cancel(&confirmation);
	ext_peer_each (peer)
		restart_send_end_of_lib(restart_peer(peer));
	tell_ldpe();
	restart_roll_review();
}

static void await_configuration(void)
{
	if (zebra_has_kept && ticks >= CONFIG_TICKS && restart_own_reconnect() &&
	    CHECK_FLAG(ldeconf->flags, F_LDPD_ENABLED)) {
		recovery_ms = restart_config.recovery_seconds * 1000;
		monotime(&opened_at);
		ticks = 0;
		tell_ldpe();
	} else if (ticks >= (ext_settings.root && !restart_own_reconnect() ? NO_RESTART_TICKS
									   : NO_CONFIG_TICKS)) {
		end("ordinary, since graceful-restart is no longer configured");
	}
}

/*
 * The neighbors sweep on our End-of-LIB, so the kernel must have left their old labels. One that
 * owes its own may be waiting for ours. The others get it last, since that one may yet bring
 * labels.
 */
static void finish(bool expired)
{
	if (confirmation.done && !expired)
		return;
	ext_peer_each (peer)
		if (restart_peer_owes_end(restart_peer(peer)) && !peer->away)
			restart_send_end_of_lib(restart_peer(peer));
	if (all_have_done())
		end("graceful");
	else if (expired)
		end("graceful, but not every neighbor had finished in the recovery time");
}

/* RFC 3478, 3.3: the exchange should be over in half of the time that a neighbor has granted. */
static bool is_a_helper_impatient(void)
{
	ext_peer_each (peer) {
		const struct restart_peer *state = restart_peer(peer);

		if (state->times.recovery_ms && restart_peer_has_ended(state) &&
		    state->ticks_up * TICK_MS > state->times.recovery_ms / 2)
			return true;
	}
	return false;
}

static void tick(struct event *event)
{
	uint32_t remaining = restart_recover_remaining_ms();
	bool hurry = remaining < recovery_ms / 4 || is_a_helper_impatient(), moved = routes_moved;

	event_add_timer_msec(master, tick, NULL, TICK_MS, &timer);
	routes_moved = false;
	count_tick();
	if (!recovery_ms) {
		await_configuration();
	} else if (ext_recovery == EXT_LISTENING) {
		if (hurry || ticks >= LISTENING_TICKS ||
		    (!moved && all_have_done() && ext_recovery_is_ready()))
			speak(EXT_RELAYING);
	} else if (ext_recovery == EXT_FINISHING) {
		finish(remaining <= 1);
	} else if (hurry || (all_have_done() && !ext_recovery_is_busy())) {
		speak(EXT_FINISHING);
	} else if (news && all_have_paused()) {
		speak(EXT_RELAYING);
	}
}

/* Events */

void restart_recover_start(void)
{
	const struct restart_absentee *absentee;

	if (restart_roll_read() && ext_allot_is_on()) {
		darr_foreach_p (restart_awaited, absentee)
			if (absentee->ifindex)
				ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_RESTART_LINK,
					     &absentee->ifindex, sizeof(absentee->ifindex));
		restart_last_start = "under way";
		ext_recovery_advance(EXT_LISTENING);
		event_add_timer_msec(master, tick, NULL, TICK_MS, &timer);
	}
	tell_ldpe();
	restart_roll_review();
}

void restart_recover_configure(void)
{
	static struct restart_config before;

	if (ext_exiting()) {
		event_cancel(&timer);
		ext_kernel_cancel(&confirmation);
		return;
	}
	if (!recovery_ms)
		ticks = 0;
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both are static */
	if (memcmp(&before, &restart_config, sizeof(before)) == 0)
		return;
	memcpy(&before, &restart_config, sizeof(before));
	ext_labels_doubt_for(restart_config.reconnect_seconds + restart_config.recovery_seconds);
	tell_zebra(EXT_RESTART_TIMES);
	tell_ldpe();
	restart_roll_review();
}

void restart_recover_zebra_up(void)
{
	tell_zebra(ext_recovery == EXT_RECOVERED ? EXT_RESTART_AFRESH : EXT_RESTART_RECOVERING);
	if (restart_config.on)
		tell_zebra(EXT_RESTART_TIMES);
}

void restart_recover_route_changed(struct fec_node *fn)
{
	routes_moved = news = true;
}

static void zebra_answered(const void *message)
{
	enum ext_restart_signal signal = ((const struct ext_restart_msg *)message)->signal;

	if (ext_recovery == EXT_RECOVERED)
		return;
	zebra_has_kept = signal != EXT_RESTART_AFRESH;
	ext_recovery_follows_zebra = signal == EXT_RESTART_INHERITED;
	if (zebra_has_kept)
		tell_ldpe();
	else
		end("ordinary, since zebra had kept nothing");
}

void restart_recover_init(void)
{
	ext_zapi_listen(EXT_ZAPI_RESTART, zebra_answered);
	hook_register(lde_klabel_held, klabel_held);
	hook_register_prio(lde_mapping_prepared, HOOK_DEFAULT_PRIORITY + 1, mapping_prepared);
}
