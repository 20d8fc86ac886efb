// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a neighbor through its restart: RFC 3478, 3.3. */

#include <zebra.h>

#include "lib/darr.h"
#include "ldpd/ldpe.h" /* the flags of a neighbor, which lde has a copy of */

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/restart/lde/restart.h"

/* The features send some of their messages from events of their own. */
#define END_OF_LIB_MS 100
/* Another make may have FECs of ours to send after the End-of-LIB for ldpd's. */
#define SWEEP_MS 1000

/* ldpe's last word, which is about the session that is beginning or ending */
static struct restart_session told;

static void end_restart(struct restart_peer *state)
{
	event_cancel(&state->timer);
	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_RESTART_OVER, &state->peer->id,
		     sizeof(state->peer->id));
}

static void give_up(struct restart_peer *state, const char *why)
{
	zlog_notice("lsr-id %pI4: dropping its stale labels, since %s", &state->peer->id, why);
	lde_nbr_del(state->peer->ln);
}

static void reconnect_expired(struct event *event)
{
	give_up(EVENT_ARG(event), "it has not returned in time");
}

static void sweep(struct event *event)
{
	struct restart_peer *state = EVENT_ARG(event);

	zlog_info("lsr-id %pI4 has recovered", &state->peer->id);
	restart_stale_sweep(state->peer->ln, UINT_MAX);
	restart_stale_sweep_addresses(state->peer->ln);
	ext_peer_restart(state->peer, EXT_PEER_REFRESHED);
	end_restart(state);
}

static void start_timer(struct restart_peer *state, void (*expired)(struct event *event),
			uint32_t ms)
{
	event_cancel(&state->timer);
	event_add_timer_msec(master, expired, state, ms, &state->timer);
}

/* Sessions */

static void session_from_ldpe(const struct ext_ipc *ipc)
{
	told = *(const struct restart_session *)ipc->data;
}

static struct restart_session told_of(struct in_addr id)
{
	return IPV4_ADDR_SAME(&told.id, &id) ? told : (struct restart_session){};
}

static bool is_reachable(const struct ext_peer *peer)
{
	return peer->targeted || darr_len(peer->links);
}

/* ldpe also tells of attempts that fail while the neighbor is away. */
static int nbr_lost(struct lde_nbr *ln)
{
	struct restart_peer *state = restart_peer(ln->ext);
	bool interrupted = told_of(ln->id).interrupted;

	told = (struct restart_session){};
	if (!state || state->peer->away)
		return state != NULL;
	if (!interrupted)
		return 0;

	event_cancel(&state->end_of_lib_timer);
	start_timer(state, reconnect_expired,
		    MIN(state->times.reconnect_ms, restart_config.reconnect_seconds * 1000));
	if (!ext_peer_offers(state->peer, &restart_feature))
		return 0;
	zlog_notice("lsr-id %pI4: keeping its labels while it restarts", &ln->id);
	state->restarts++;
	restart_stale_mark(ln);
	ext_peer_restart(state->peer, EXT_PEER_AWAY);
	return is_reachable(state->peer);
}

static int nbr_up(uint32_t peerid, const struct lde_nbr *new)
{
	struct restart_peer *state = restart_config.on ? restart_peer(ext_peer_by_id(new->id))
						       : NULL;
	struct restart_times times = told_of(new->id).times;

	if (!state)
		return 0;
	if (!times.recovery_ms) {
		give_up(state, "it has kept nothing");
		return 0;
	}
	event_cancel(&state->timer);
	*state = (struct restart_peer){ state->peer, times, .restarts = state->restarts };
	start_timer(state, sweep, MIN(times.recovery_ms, restart_config.recovery_seconds * 1000));
	lde_nbr_resume(state->peer->ln, peerid, new);
	return 1;
}

void restart_peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct restart_peer *state = restart_peer(peer);

	if (!state && peer->up) {
		state = peer->data[restart_feature.index] = XCALLOC(MTYPE_RESTART, sizeof(*state));
		state->peer = peer;
		state->times = told_of(peer->id).times;
		/*
		 * One that has kept its forwarding may still send a label that we have withdrawn.
		 */
		if (!state->times.recovery_ms)
			ext_labels_trust(peer->id);
	}
	if (!state || event != EXT_PEER_LEAVING)
		return;
	end_restart(state);
	event_cancel(&state->end_of_lib_timer);
	XFREE(MTYPE_RESTART, peer->data[restart_feature.index]);
}

static void review(struct event *event)
{
	for (size_t slot = 0; slot < darr_len(ext_peers); slot++) {
		struct restart_peer *state = restart_peer(ext_peers[slot]);

		if (!state || !state->timer)
			continue;
		ext_peer_review_links(state->peer);
		if (!state->peer->away)
			continue;
		if (!is_reachable(state->peer))
			give_up(state, "its link has gone down");
		else if (!ext_peer_accepts(state->peer, &restart_feature) ||
			 !CHECK_FLAG(ldeconf->flags, F_LDPD_ENABLED))
			give_up(state, "the configuration has changed");
	}
}

/* In an event of its own, since the other features may be in the middle of the same news. */
void restart_helper_review(void)
{
	static struct event *event;

	event_add_event(master, review, NULL, 0, &event);
}

/* End-of-LIB */

static bool has_ended_prefixes(const struct restart_peer *state)
{
	const struct lde_nbr *ln = state->peer->ln;

	return (!ln->v4_enabled || CHECK_FLAG(state->ended, 1U << FEC_TYPE_IPV4)) &&
	       (!ln->v6_enabled || CHECK_FLAG(state->ended, 1U << FEC_TYPE_IPV6));
}

bool restart_peer_has_ended(const struct restart_peer *state)
{
	return has_ended_prefixes(state) && CHECK_FLAG(state->ended, 1U << FEC_TYPE_PWID);
}

static bool takes_end_of_lib(const struct restart_peer *state)
{
	return state->times.present && CHECK_FLAG(state->peer->ln->flags, F_NBR_CAP_UNOTIF);
}

/* Another make may know no End-of-LIB, or send one for its prefixes alone. */
bool restart_peer_owes_end(const struct restart_peer *state)
{
	return takes_end_of_lib(state) && !has_ended_prefixes(state);
}

static int end_of_lib(struct lde_nbr *ln, const struct map *wcard)
{
	struct restart_peer *state = restart_peer(ln->ext);
	enum fec_type type = FEC_TYPE_PWID;

	if (wcard->fec.twcard.type == MAP_TYPE_PREFIX)
		type = wcard->fec.twcard.u.prefix_af == AF_INET ? FEC_TYPE_IPV4 : FEC_TYPE_IPV6;
	else if (wcard->fec.twcard.u.pw_type != PW_TYPE_WILDCARD)
		return 0;
	if (!state || CHECK_FLAG(state->ended, 1U << type))
		return 0;
	state->ended |= 1U << type;
	if (!state->timer)
		return 0;
	restart_stale_sweep(ln, 1U << type);
	if (restart_peer_has_ended(state))
		start_timer(state, sweep, SWEEP_MS);
	return 0;
}

void restart_send_end_of_lib(struct restart_peer *state)
{
	struct lde_nbr *ln = state->peer->ln;

	if (state->has_our_end || !takes_end_of_lib(state))
		return;
	state->has_our_end = true;
	if (ln->v4_enabled)
		lde_send_notification_eol_prefix(ln, AF_INET);
	if (ln->v6_enabled)
		lde_send_notification_eol_prefix(ln, AF_INET6);
	lde_send_notification_eol_pwid(ln, PW_TYPE_WILDCARD);
}

static void send_end_of_lib(struct event *event)
{
	restart_send_end_of_lib(EVENT_ARG(event));
}

static int nbr_served(struct lde_nbr *ln)
{
	struct restart_peer *state = restart_peer(ln->ext);

	if (state && state->times.present && ext_recovery == EXT_RECOVERED)
		event_add_timer_msec(master, send_end_of_lib, state, END_OF_LIB_MS,
				     &state->end_of_lib_timer);
	return 0;
}

static int message_received(struct lde_nbr *ln, int type, const struct map *map)
{
	struct restart_peer *state = restart_peer(ln->ext);

	if (!state || type != IMSG_LABEL_MAPPING)
		return 0;
	state->heard++;
	state->has_mapped = true;
	if (state->timer)
		restart_stale_refresh(ln, map);
	return 0;
}

void restart_helper_init(void)
{
	ext_ipc_listen(EXT_IPC_RESTART_SESSION, session_from_ldpe);
	hook_register(lde_nbr_lost, nbr_lost);
	hook_register(lde_nbr_up, nbr_up);
	hook_register(lde_nbr_served, nbr_served);
	hook_register(lde_end_of_lib, end_of_lib);
	hook_register(lde_label_msg_received, message_received);
}
