// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows ldpd's labels and routes to the kernel, and reports what became of each. */

#include <zebra.h>

#include "lib/srcdest_table.h"
#include "lib/libfrr.h"
#include "lib/darr.h"
#include "zebra/rib.h"
#include "zebra/rt.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/barrier.h"
#include "ldpd/ext/core/zebra/outcome.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_OUTCOME, "LDP outcomes");

#define LONGEST_RETRY_SECONDS 8

DEFINE_HOOK(ext_label_refused, (mpls_label_t label), (label));
DEFINE_HOOK(ext_reports_started, (), ());

static bool reporting;
static struct event *retry_timer;
static long retry_seconds = 1;

/* A round takes what has been queued through zebra, reports on it, and then confirms. */
static struct ext_barrier round_barrier;
static size_t routes_in_round;
static struct ext_confirm_msg confirmation;
static enum { NOT_ASKED, ASKED, IN_ROUND } confirming;
static bool round_wanted;

/* All are darrs. The first is by label. */
static uint8_t *label_outcomes;
static struct ext_prefix *queued_routes, *failed_routes;

static struct ext_label_outcomes labels = { EXT_ZAPI_LABEL_OUTCOMES };
static struct ext_route_outcomes routes = { EXT_ZAPI_ROUTE_OUTCOMES };

static void want_round(void);

static void flush(void)
{
	if (labels.count)
		ext_ldpd_send(&labels);
	if (routes.count)
		ext_ldpd_send(&routes);
	labels.count = routes.count = 0;
}

/* Labels */

static void report_label(mpls_label_t label)
{
	if (labels.count == array_size(labels.at))
		flush();
	labels.at[labels.count++] = (struct ext_label_outcome){ label, label_outcomes[label] };
	want_round();
}

static enum ext_outcome label_outcome(const struct zebra_dplane_ctx *ctx)
{
	const struct zebra_nhlfe *best = dplane_ctx_get_best_nhlfe(ctx);

	if (dplane_ctx_get_op(ctx) == DPLANE_OP_LSP_DELETE)
		return EXT_ABSENT;
	if (dplane_ctx_get_status(ctx) != ZEBRA_DPLANE_REQUEST_SUCCESS)
		return EXT_REFUSED;
	return best && re_type_from_lsp_type(best->type) != ZEBRA_ROUTE_LDP ? EXT_OVERRIDDEN
									    : EXT_INSTALLED;
}

enum ext_outcome ext_label_outcome(mpls_label_t label)
{
	return label < darr_len(label_outcomes) ? label_outcomes[label] : EXT_ABSENT;
}

void ext_label_set_outcome(mpls_label_t label, enum ext_outcome outcome)
{
	if (ext_label_outcome(label) == outcome)
		return;
	darr_ensure_i_mt(label_outcomes, label, MTYPE_EXT_OUTCOME);
	label_outcomes[label] = outcome;
	if (reporting)
		report_label(label);
}

static int lsp_answered(struct zebra_dplane_ctx *ctx)
{
	mpls_label_t label = dplane_ctx_get_in_label(ctx);

	if (label > MPLS_LABEL_MAX || zebra_router_in_shutdown())
		return 0;
	ext_label_set_outcome(label, label_outcome(ctx));
	/* A delete that has failed may have left the label there. */
	if (dplane_ctx_get_status(ctx) != ZEBRA_DPLANE_REQUEST_SUCCESS)
		hook_call(ext_label_refused, label);
	return 0;
}

/* Routes */

static bool is_ours(const struct route_entry *re)
{
	return re->type == ZEBRA_ROUTE_LDP && re->instance < EXT_ROUTE_REPAIR;
}

/* A route of the IGP is waited for too, if it is getting a label. */
static int route_queued(struct route_node *rn)
{
	const struct rib_table_info *info = srcdest_rnode_table_info(rn);
	struct route_entry *re;

	if (!reporting || rnode_is_srcnode(rn) || info->zvrf != ext_zebra_vrf() ||
	    info->table_id != info->zvrf->table_id || info->safi != SAFI_UNICAST)
		return 0;
	RNODE_FOREACH_RE (rn, re) {
		if (!is_ours(re) && !CHECK_FLAG(re->status, ROUTE_ENTRY_LABELS_CHANGED))
			continue;
		ext_prefix_from(darr_append_mt(queued_routes, MTYPE_EXT_OUTCOME), &rn->p);
		want_round();
		break;
	}
	return 0;
}

static bool is_under_way(struct route_node *rn)
{
	const rib_dest_t *dest = rn ? rib_dest_from_rnode(rn) : NULL;

	return dest &&
	       (CHECK_FLAG(dest->flags, MQ_BIT_MASK) ||
		(dest->selected_fib && CHECK_FLAG(dest->selected_fib->status, ROUTE_ENTRY_QUEUED)));
}

/* The kernel has routes of its own beside zebra's, and takes the one of the lowest metric. */
static const struct route_entry *winner_of(struct route_node *rn)
{
	struct route_entry *re;

	RNODE_FOREACH_RE (rn, re)
		if (RIB_SYSTEM_ROUTE(re) && !re->distance &&
		    re->metric < ROUTE_INSTALLATION_METRIC && rn->p.family == AF_INET &&
		    nexthop_group_active_nexthop_num(&re->nhe->nhg))
			return re;
	return rib_dest_from_rnode(rn)->selected_fib;
}

static enum ext_outcome route_outcome(const struct route_entry *re,
				      const struct route_entry *winner)
{
	if (re == winner)
		return CHECK_FLAG(re->status, ROUTE_ENTRY_INSTALLED) &&
				       !CHECK_FLAG(re->status, ROUTE_ENTRY_FAILED)
			       ? EXT_INSTALLED
			       : EXT_REFUSED;
	/* A repair carries the same traffic. */
	if (winner && winner->type == ZEBRA_ROUTE_LDP && winner->instance == EXT_ROUTE_REPAIR)
		return EXT_INSTALLED;
	return winner && nexthop_group_active_nexthop_num(&re->nhe->nhg) ? EXT_OVERRIDDEN
									 : EXT_NO_NEXTHOP;
}

static int prefix_order(const void *a, const void *b)
{
	return ext_prefix_cmp(a, b);
}

/* zebra tries a daemon's route only when the daemon sends it. */
static void retry(struct event *event)
{
	struct route_entry *re;

	qsort(failed_routes, darr_len(failed_routes), sizeof(*failed_routes), prefix_order);
	for (size_t i = 0; i < darr_len(failed_routes); i++) {
		struct route_node *rn = ext_zebra_node(&failed_routes[i]);

		if (!rn || !rnode_to_ribs(rn) ||
		    (i && !prefix_order(&failed_routes[i - 1], &failed_routes[i])))
			continue;
		RNODE_FOREACH_RE (rn, re)
			if (is_ours(re))
				SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
		rib_queue_add(rn);
	}
	darr_free(failed_routes);
	retry_seconds = MIN(2 * retry_seconds, LONGEST_RETRY_SECONDS);
}

static void report_route(const struct ext_prefix *prefix, struct route_node *rn)
{
	const struct route_entry *winner = rn && rib_dest_from_rnode(rn) ? winner_of(rn) : NULL;
	struct ext_route_outcome *report;
	struct route_entry *re;

	if (routes.count == array_size(routes.at))
		flush();
	report = &routes.at[routes.count++];
	*report = (struct ext_route_outcome){ *prefix };
	if (winner) {
		report->winner = winner->type;
		report->winner_instance = winner->instance;
	}

	if (!rn)
		return;
	RNODE_FOREACH_RE (rn, re) {
		enum ext_outcome outcome;

		if (!is_ours(re) || CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED))
			continue;
		outcome = report->outcomes[re->instance] = route_outcome(re, winner);
		if (!mpls_enabled || (outcome != EXT_REFUSED && outcome != EXT_NO_NEXTHOP))
			continue;
		*darr_append_mt(failed_routes, MTYPE_EXT_OUTCOME) = *prefix;
		event_add_timer(zrouter.master, retry, NULL, retry_seconds, &retry_timer);
	}
}

/* One that is still under way has been queued again, and has a later round. */
static void report_routes(void)
{
	for (size_t i = 0; i < routes_in_round; i++) {
		struct ext_prefix prefix = queued_routes[i];
		struct route_node *rn = ext_zebra_node(&prefix);

		if (!is_under_way(rn))
			report_route(&prefix, rn);
		else
			*darr_append_mt(queued_routes, MTYPE_EXT_OUTCOME) = prefix;
	}
	if (routes_in_round == darr_len(queued_routes))
		darr_free(queued_routes);
	else if (routes_in_round)
		darr_remove_n(queued_routes, 0, routes_in_round);
	if (!retry_timer)
		retry_seconds = 1;
}

/* Rounds */

static void end_round(struct ext_barrier *barrier)
{
	report_routes();
	flush();
	if (confirming == IN_ROUND) {
		ext_ldpd_send(&confirmation);
		confirming = NOT_ASKED;
	}
	if (round_wanted)
		want_round();
}

/* Only the sub-queues that have our routes are waited for, since BGP's may be long. */
static void taken_in(struct ext_barrier *barrier)
{
	uint32_t queues = 0;

	routes_in_round = darr_len(queued_routes);
	for (size_t i = 0; i < routes_in_round; i++) {
		struct route_node *rn = ext_zebra_node(&queued_routes[i]);

		if (rn && rib_dest_from_rnode(rn))
			queues |= rib_dest_from_rnode(rn)->flags & MQ_BIT_MASK;
	}
	if (routes_in_round)
		ext_barrier_start(barrier, queues, end_round);
	else
		end_round(barrier);
}

static void want_round(void)
{
	round_wanted = round_barrier.passed;
	if (round_wanted)
		return;
	if (confirming == ASKED)
		confirming = IN_ROUND;
	ext_barrier_start(&round_barrier, rib_early_subqs, taken_in);
}

/* lde asks for the next one only when it has had its answer. */
static void confirm(const void *message)
{
	for (size_t label = 0; !reporting && label < darr_len(label_outcomes); label++)
		if (label_outcomes[label] != EXT_ABSENT)
			report_label(label);
	if (!reporting)
		hook_call(ext_reports_started);
	reporting = true;

	memcpy(&confirmation, message, sizeof(confirmation));
	confirming = ASKED;
	want_round();
}

void ext_outcomes_stop(void)
{
	ext_barrier_cancel(&round_barrier);
	event_cancel(&retry_timer);
	darr_free(queued_routes);
	darr_free(failed_routes);
	labels.count = routes.count = 0;
	confirming = NOT_ASKED;
	reporting = false;
}

static int fini(void)
{
	ext_outcomes_stop();
	darr_free(label_outcomes);
	return 0;
}

void ext_outcomes_init(void)
{
	ext_ldpd_listen(EXT_ZAPI_CONFIRM, confirm);
	hook_register(zebra_lsp_answered, lsp_answered);
	hook_register(rib_queued, route_queued);
	hook_register(frr_fini, fini);
}
