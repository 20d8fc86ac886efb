// SPDX-License-Identifier: GPL-2.0-or-later
/* The end of ldpd's session, and the restarts of ldpd and of zebra that keep forwarding. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "zebra/zapi_msg.h"
#include "zebra/zebra_ptm.h"

#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/zebra/customer/customer.h"
#include "ldpd/ext/core/zebra/keeper/leftover.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"
#include "ldpd/ext/core/zebra/stale.h"

/* ldpd's time for its recovery starts only when it has its configuration. */
#define CONFIGURATION_SECONDS 60
/* By then the new ldpd has asked for its own BFD sessions. */
#define BFD_SECONDS 3

static struct ext_restart_msg times;
static struct event *timer, *bfd_timer;
/* Something is stale, and some of that is in the kernel alone. */
static bool keeping, inheriting;
/* For how long a neighbor may go on sending the stale labels */
static uint32_t stale_seconds;

static void end_bfd(struct event *event)
{
#if HAVE_BFDD > 0
	zebra_ptm_bfd_end_kept();
#endif
}

static void sweep(void)
{
	if (!keeping)
		return;
	keeping = false;
	event_cancel(&timer);
	ext_age(EXT_DROP_STALE);
	ext_stale_sweep();
	ext_chunks_sweep(stale_seconds);
	event_add_timer(zrouter.master, end_bfd, NULL, BFD_SECONDS, &bfd_timer);
	if (inheriting) {
		ext_restore_sweep();
		ext_leftovers_take_over();
	}
	inheriting = false;
}

/* zebra itself removes only the routes of instance 0. */
static void forget_ldpd(void)
{
	ext_age(EXT_DROP_ALL);
	if (retain_mode && zebra_router_in_shutdown())
		return;
	for (int kind = EXT_ROUTE_PLAIN + 1; kind < EXT_ROUTE_KINDS; kind++)
		rib_score_proto(ZEBRA_ROUTE_LDP, kind);
}

static void give_up(struct event *event)
{
	static struct zserv gone = { .proto = ZEBRA_ROUTE_LDP, .session_id = 1 };
	static const uint8_t igps[] = { ZEBRA_ROUTE_OSPF, ZEBRA_ROUTE_ISIS };

	zlog_warn("ldpd has not recovered in time, so what it has left is removed");
	sweep();
	if (zserv_find_client(ZEBRA_ROUTE_LDP, 0))
		return;
	times.reconnect_seconds = 0;
	forget_ldpd();
	/* Their LDP synchronization has yet to hear of it. */
	for (size_t i = 0; i < array_size(igps); i++)
		if (zserv_find_client(igps[i], 0))
			zsend_client_close_notify(zserv_find_client(igps[i], 0), &gone);
}

static void wait_for(uint32_t seconds)
{
	event_cancel(&timer);
	event_add_timer(zrouter.master, give_up, NULL, seconds, &timer);
}

static void keep(void)
{
	zlog_notice("keeping the labels of ldpd for %u seconds, while it restarts",
		    times.reconnect_seconds);
	keeping = true;
	stale_seconds = times.reconnect_seconds + times.recovery_seconds;
	event_cancel(&bfd_timer);
	ext_stale_mark();
	ext_age(EXT_MARK_STALE);
	wait_for(times.reconnect_seconds);
}

/* It comes ahead of zebra's own clean-up, for each of ldpd's two sessions. */
static int client_closing(struct zserv *client)
{
	if (client->proto == ZEBRA_ROUTE_LDP && times.reconnect_seconds &&
	    !zebra_router_in_shutdown()) {
		client->keep_forwarding = true;
		ext_chunks_keep(client->session_id);
	}
	return 0;
}

static int client_closed(struct zserv *client)
{
	if (client->proto != ZEBRA_ROUTE_LDP || client->session_id)
		return 0;
	ext_outcomes_stop();
	ext_customers_ldpd_gone();
	if (client->keep_forwarding && !zebra_router_in_shutdown()) {
		keep();
		return 0;
	}
	sweep();
	forget_ldpd();
	return 0;
}

static enum ext_restart_signal what_is_kept(void)
{
	if (!keeping)
		return EXT_RESTART_AFRESH;
	return inheriting ? EXT_RESTART_INHERITED : EXT_RESTART_RECOVERING;
}

static void signalled(const void *message)
{
	const struct ext_restart_msg *restart = message;

	switch (restart->signal) {
	case EXT_RESTART_RECOVERING:
		ext_ldpd_send(&(struct ext_restart_msg){ EXT_ZAPI_RESTART, what_is_kept() });
		if (keeping)
			wait_for(CONFIGURATION_SECONDS + stale_seconds);
		break;
	case EXT_RESTART_PRUNE:
		ext_stale_prune();
		break;
	case EXT_RESTART_AFRESH:
	case EXT_RESTART_SWEEP:
		sweep();
		times = *restart;
		break;
	case EXT_RESTART_TIMES:
		times = *restart;
		break;
	case EXT_RESTART_INHERITED:
		break;
	}
}

/* zebra's own restart */

static int starting(struct frr_daemon_info *daemon)
{
	if (!inheriting)
		return 0;
	ext_legacy_take();
	keep();
	if (!daemon->graceful_restart)
		daemon->gr_cleanup_time = (int)stale_seconds;
	daemon->graceful_restart = true;
	return 0;
}

/* It comes ahead of the features, which then end their wishes. */
static int stopping(void)
{
	bool was_stale = keeping;

	retain_mode |= ext_legacy_is_requested() && times.reconnect_seconds;
	if (retain_mode && times.reconnect_seconds) {
		ext_chunks_keep(0);
		ext_chunks_keep(1);
		ext_legacy_write(&times);
		ext_wishes_leave_all();
	}
	if (was_stale && !retain_mode)
		sweep();
	event_cancel(&timer);
	event_cancel(&bfd_timer);
	keeping = false;
	ext_stale_forget();
	if (was_stale && !zserv_find_client(ZEBRA_ROUTE_LDP, 0))
		ext_age(EXT_DROP_ALL);
	return 0;
}

void ext_keeping_init(void)
{
	inheriting = zrouter.inherits_ldp_labels = ext_legacy_read(&times);
	if (inheriting)
		ext_leftovers_inherit();
	else
		ext_leftovers_disarm();
	ext_stale_init();
	ext_ldpd_listen(EXT_ZAPI_RESTART, signalled);
	hook_register_prio(zserv_client_close, HOOK_DEFAULT_PRIORITY + 1, client_closing);
	hook_register(zserv_client_close, client_closed);
	hook_register(zserv_starting, starting);
	hook_register_prio(frr_early_fini, HOOK_DEFAULT_PRIORITY + 1, stopping);
}
