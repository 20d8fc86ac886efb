// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Compares the kernel's label table with zebra's after someone else has changed it, after a lost
 * notification, and while the kernel refuses something. It also sweeps an earlier zebra's labels.
 */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/privs.h"
#include "zebra/interface.h"
#include "zebra/rt.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/keeper/monitor.h"
#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/core/zebra/outcome.h"
#include "zebra/rt_netlink.h"

/* "ip route flush" deletes until it finds none, so it gets the time to end. */
#define SETTLE_MS	      200
#define LONGEST_RETRY_SECONDS 8
/*
 * By then ldpd has put back the labels that it still wants, and they have not stopped forwarding.
 */
#define SWEEP_SECONDS 15

struct reading {
	struct ext_job job;
	/* By label: the protocol of the kernel's entry, or 0. A darr. */
	uint8_t *protocols;
	int error;
};

static mpls_label_t *refused; /* a darr */
static struct event *compare_timer, *sweep_timer;
static bool reading_now, read_again, extensions_on, sweep_due, sweeping;
static long retry_seconds = 1;

static void compare_soon(long milliseconds);

/* Reading */

static void note_label(struct nlmsghdr *message, void *arg)
{
	struct rtmsg *route = NLMSG_DATA(message);
	struct reading *reading = arg;
	mpls_label_t label = ext_netlink_label(message);

	if (route->rtm_family != AF_MPLS)
		return;
	darr_ensure_i_mt(reading->protocols, label, MTYPE_EXT_KEEPER);
	reading->protocols[label] = route->rtm_protocol;
}

static void read_table(struct ext_job *job)
{
	struct ext_netlink request;
	struct rtmsg *route = ext_netlink_begin(&request, RTM_GETROUTE, NLM_F_DUMP, sizeof(*route));

	route->rtm_family = AF_MPLS;
	((struct reading *)job)->error = ext_netlink_talk(&request, note_label, job);
}

/* Comparing. zebra may have changed a label since the reading, and a second write does no harm. */

static bool is_ldps(const struct zebra_lsp *lsp)
{
	return lsp && lsp->best_nhlfe &&
	       re_type_from_lsp_type(lsp->best_nhlfe->type) == ZEBRA_ROUTE_LDP;
}

static void put_back(mpls_label_t label)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), label);

	if (!is_ldps(lsp) || ext_label_outcome(label) != EXT_INSTALLED)
		return;
	ext_label_set_outcome(label, EXT_LOST);
	zebra_mpls_lsp_reinstall(lsp);
}

static void check_lsp(struct hash_bucket *bucket, void *arg)
{
	mpls_label_t label = ((struct zebra_lsp *)bucket->data)->ile.in_label;
	const uint8_t *protocols = arg;

	if (label >= darr_len(protocols) || protocols[label] != RTPROT_LDP)
		put_back(label);
}

/* The delete goes through the dataplane's queue, and so cannot overtake the label's next use. */
static void delete_if_unwanted(mpls_label_t label, const uint8_t *protocols)
{
	const struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), label);
	struct zebra_lsp gone = { .ile.in_label = label };

	if (label >= darr_len(protocols) || protocols[label] != RTPROT_LDP ||
	    (lsp && (lsp->best_nhlfe || CHECK_FLAG(lsp->flags, LSP_FLAG_SCHEDULED))))
		return;
	nhlfe_list_init(&gone.nhlfe_list);
	nhlfe_list_init(&gone.backup_nhlfe_list);
	dplane_lsp_delete(&gone);
}

/* A refused change leaves the old entry in the kernel, although zebra takes the label for gone. */
static void retry_refused(const uint8_t *protocols)
{
	const mpls_label_t *label;

	darr_foreach_p (refused, label) {
		struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), *label);

		if (is_ldps(lsp) && ext_label_outcome(*label) == EXT_REFUSED)
			zebra_mpls_lsp_reinstall(lsp);
		else
			delete_if_unwanted(*label, protocols);
	}
	retry_seconds = refused ? MIN(2 * retry_seconds, LONGEST_RETRY_SECONDS) : 1;
	darr_free(refused);
}

static void compare(struct ext_job *job)
{
	struct reading *reading = (struct reading *)job;

	reading_now = false;
	if (!reading->error && !zebra_router_in_shutdown()) {
		hash_iterate(ext_zebra_vrf()->lsp_table, check_lsp, reading->protocols);
		retry_refused(reading->protocols);
		for (size_t label = 0; sweeping && label < darr_len(reading->protocols); label++)
			delete_if_unwanted(label, reading->protocols);
		sweeping = false;
	}
	if (reading->error || read_again)
		compare_soon(SETTLE_MS);
	darr_free(reading->protocols);
}

static void start_reading(struct event *event)
{
	read_again = reading_now;
	if (reading_now)
		return;
	reading_now = true;
	ext_job_post(ext_job_new(sizeof(struct reading), read_table, compare));
}

/* Without MPLS, the kernel would answer with the routes of every family. */
static void compare_soon(long milliseconds)
{
	if (!mpls_enabled || zebra_router_in_shutdown())
		return;
	if (compare_timer && (long)event_timer_remain_msec(compare_timer) > milliseconds)
		event_cancel(&compare_timer);
	event_add_timer_msec(zrouter.master, start_reading, NULL, milliseconds, &compare_timer);
}

/* Causes */

struct disturbance {
	struct ext_job job;
	mpls_label_t replaced;
};

static atomic_bool told;

static void disturbance_heard(struct ext_job *job)
{
	mpls_label_t replaced = ((struct disturbance *)job)->replaced;

	told = false;
	if (replaced && !zebra_router_in_shutdown())
		put_back(replaced);
	compare_soon(SETTLE_MS);
}

/* A label that has been replaced may still have our protocol, so the table does not show it. */
static int disturbed(mpls_label_t replaced)
{
	struct disturbance *news;

	if (atomic_exchange(&told, true) && !replaced)
		return 0;
	news = ext_job_new(sizeof(*news), NULL, disturbance_heard);
	news->replaced = replaced;
	ext_job_return(&news->job);
	return 0;
}

/* zebra itself returns to a label that lies beyond the table, when that has grown. */
static int label_refused(mpls_label_t label)
{
	static struct timeval read_at;
	static uint32_t table_size;

	if (monotime_since(&read_at, NULL) > 10000) {
		table_size = mpls_kernel_table_size();
		monotime(&read_at);
	}
	if (label >= table_size || !extensions_on)
		return 0;
	*darr_append_mt(refused, MTYPE_EXT_KEEPER) = label;
	compare_soon(1000 * retry_seconds);
	return 0;
}

/* Someone has undone an interface's "mpls enable". */
static int input_changed(struct interface *ifp)
{
	const struct zebra_if *zif = ifp->info;

	if (extensions_on && zif->mpls_config == IF_ZEBRA_DATA_ON && !zif->mpls)
		dplane_intf_mpls_modify_state(ifp, true);
	return 0;
}

/* The sweep */

static void sweep(struct event *event)
{
	sweep_due = true;
	sweeping = extensions_on;
	if (sweeping)
		compare_soon(0);
}

void ext_restore_sweep(void)
{
	event_cancel(&sweep_timer);
	extensions_on = true;
	sweep(NULL);
}

/* With no extension on, the labels stay as they do with stock FRR. */
static int reports_started(void)
{
	if (sweep_due && !extensions_on)
		event_add_timer(zrouter.master, sweep, NULL, SWEEP_SECONDS, &sweep_timer);
	extensions_on = true;
	return 0;
}

static int fini(void)
{
	event_cancel(&compare_timer);
	event_cancel(&sweep_timer);
	darr_free(refused);
	return 0;
}

/* zebra has its own timer for routes if it was given -K. */
static void plan_sweep(struct event *event)
{
	if (!zrouter.graceful_restart)
		event_add_timer(zrouter.master, sweep, NULL, SWEEP_SECONDS - 1, &sweep_timer);
	else if (zrouter.rib_sweep_time)
		sweep(NULL);
	else
		event_add_timer(zrouter.master, plan_sweep, NULL,
				zrouter.t_rib_sweep
					? MAX(event_timer_remain_second(zrouter.t_rib_sweep), 1UL)
					: 1,
				&sweep_timer);
}

void ext_restore_init(void)
{
	event_add_timer(zrouter.master, plan_sweep, NULL, 1, &sweep_timer);
	hook_register(ext_labels_disturbed, disturbed);
	hook_register(ext_label_refused, label_refused);
	hook_register(ext_reports_started, reports_started);
	hook_register(zebra_if_mpls_changed, input_changed);
	hook_register(frr_fini, fini);
}
