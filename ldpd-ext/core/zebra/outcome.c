// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows ldpd's labels and routes to the kernel, and reports what became of each. */

#include <zebra.h>

#include "lib/workqueue.h"
#include "lib/srcdest_table.h"
#include "lib/libfrr.h"
#include "lib/darr.h"
#include "zebra/rib.h"
#include "zebra/rt.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/common/outcome.h"
#include "ldpd/ext/core/zebra/zebra.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_OUTCOME, "LDP outcomes");

/* How often zebra's queues are looked at while something is in them */
#define LOOK_MS		      2
#define LONGEST_RETRY_SECONDS 8

/* A confirmation waits for each of zebra's queues in turn. */
enum stage {
	STAGE_NONE,
	STAGE_ROUTES,
	STAGE_LABELS,
	STAGE_LSPS,
	STAGE_DATAPLANE,
};

static bool reporting;
static struct event *look_timer, *retry_timer;
static long retry_seconds = 1;

static struct ext_confirm_msg confirmation;
static enum stage stage;
static uint64_t lsps_answered, lsps_awaited, routes_done, routes_awaited;
/* The count of work done at which the stage's queue has passed the request */
static uint64_t stage_end;

/* All are darrs. The first is by label. */
static uint8_t *label_outcomes;
static struct ext_prefix *queued_routes, *failed_routes;
static size_t first_queued;

static struct ext_label_outcomes labels = { EXT_ZAPI_LABEL_OUTCOMES };
static struct ext_route_outcomes routes = { EXT_ZAPI_ROUTE_OUTCOMES };

static void look(struct event *event);

static void look_soon(void)
{
	if (!look_timer && !zebra_router_in_shutdown())
		event_add_timer_msec(zrouter.master, look, NULL, LOOK_MS, &look_timer);
}

static void flush(void)
{
	if (labels.count)
		ext_ldpd_send(&labels, sizeof(labels));
	if (routes.count)
		ext_ldpd_send(&routes, sizeof(routes));
	labels.count = routes.count = 0;
}

/* Labels */

static void report_label(mpls_label_t label)
{
	if (labels.count == array_size(labels.at))
		flush();
	labels.at[labels.count++] = (struct ext_label_outcome){ label, label_outcomes[label] };
	look_soon();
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

static int lsp_answered(struct zebra_dplane_ctx *ctx)
{
	mpls_label_t label = dplane_ctx_get_in_label(ctx);
	enum ext_outcome outcome = label_outcome(ctx);

	lsps_answered++;
	if (label > MPLS_LABEL_MAX || zebra_router_in_shutdown())
		return 0;
	darr_ensure_i_mt(label_outcomes, label, MTYPE_EXT_OUTCOME);
	if (label_outcomes[label] == outcome)
		return 0;
	label_outcomes[label] = outcome;
	if (reporting)
		report_label(label);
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
		look_soon();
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

static void report_routes(void)
{
	for (; first_queued < darr_len(queued_routes); first_queued++, routes_done++) {
		struct route_node *rn = ext_zebra_node(&queued_routes[first_queued]);

		if (is_under_way(rn))
			return;
		report_route(&queued_routes[first_queued], rn);
	}
	darr_free(queued_routes);
	first_queued = 0;
	if (!retry_timer)
		retry_seconds = 1;
}

/* Confirming */

static void queue_progress(uint64_t *done, uint64_t *waiting)
{
	struct work_queue *lsps = zrouter.lsp_process_q;

	if (stage != STAGE_LSPS) {
		rib_early_work(stage == STAGE_LABELS, done, waiting);
		return;
	}
	*done = lsps ? lsps->cycles.total : 0;
	*waiting = lsps ? work_queue_item_count(lsps) : 0;
}

static void enter(enum stage next)
{
	uint64_t waiting;

	stage = next;
	if (stage == STAGE_LSPS)
		routes_awaited = routes_done + darr_len(queued_routes) - first_queued;
	if (stage == STAGE_DATAPLANE) {
		lsps_awaited = dplane_lsps_queued();
	} else {
		queue_progress(&stage_end, &waiting);
		stage_end += waiting;
	}
}

/* On a busy router a queue may never be empty, so only what it held at the start counts. */
static bool has_passed(void)
{
	uint64_t done, waiting;

	queue_progress(&done, &waiting);
	return done >= stage_end || !waiting;
}

static void look(struct event *event)
{
	report_routes();
	flush();

	while (stage != STAGE_NONE && stage != STAGE_DATAPLANE && has_passed())
		enter(stage + 1);
	if (stage == STAGE_DATAPLANE && lsps_answered >= lsps_awaited &&
	    routes_done >= routes_awaited) {
		ext_ldpd_send(&confirmation, sizeof(confirmation));
		stage = STAGE_NONE;
	}

	if (stage != STAGE_NONE || queued_routes)
		look_soon();
}

/* lde asks for the next one only when it has had its answer. */
static void confirm(const void *message)
{
	for (size_t label = 0; !reporting && label < darr_len(label_outcomes); label++)
		if (label_outcomes[label] != EXT_ABSENT)
			report_label(label);
	reporting = true;

	memcpy(&confirmation, message, sizeof(confirmation));
	enter(STAGE_ROUTES);
	look_soon();
}

void ext_outcomes_stop(void)
{
	event_cancel(&look_timer);
	event_cancel(&retry_timer);
	darr_free(queued_routes);
	darr_free(failed_routes);
	first_queued = labels.count = routes.count = 0;
	stage = STAGE_NONE;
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
	ext_ldpd_listen(EXT_ZAPI_CONFIRM, sizeof(confirmation), confirm);
	hook_register(zebra_lsp_answered, lsp_answered);
	hook_register(rib_queued, route_queued);
	hook_register(frr_fini, fini);
}
