// SPDX-License-Identifier: GPL-2.0-or-later
/* The repairs that lde has prepared, and the failures that set them off. */

#include <zebra.h>

#include "zebra/interface.h"

#include "ldpd/ext/protect/zebra/guard.h"

DEFINE_MTYPE(ZEBRA, EXT_GUARD, "LDP protection");

#define REPORT_MS 100

PREDECL_RBTREE_UNIQ(bypasses);

struct bypass {
	struct bypasses_item item;
	struct protect_bypass_msg config;
};

struct repair {
	struct repairs_item item;
	struct protect_repair_msg config;
};

static int guard_cmp(const struct guard *a, const struct guard *b)
{
	return numcmp(a->config.guard, b->config.guard);
}

static int bypass_cmp(const struct bypass *a, const struct bypass *b)
{
	return numcmp(a->config.bypass, b->config.bypass);
}

static int repair_cmp(const struct repair *a, const struct repair *b)
{
	return numcmp(a->config.label, b->config.label);
}

DECLARE_RBTREE_UNIQ(guards, struct guard, item, guard_cmp);
DECLARE_RBTREE_UNIQ(bypasses, struct bypass, item, bypass_cmp);
DECLARE_RBTREE_UNIQ(repairs, struct repair, item, repair_cmp);

static struct guards_head guards = INIT_RBTREE_UNIQ(guards);
static struct bypasses_head bypasses = INIT_RBTREE_UNIQ(bypasses);

static struct guard *guard_find(uint32_t id)
{
	struct guard key;

	key.config.guard = id;
	return guards_find(&guards, &key);
}

static struct bypass *bypass_find(uint32_t id)
{
	struct bypass key;

	key.config.bypass = id;
	return bypasses_find(&bypasses, &key);
}

bool guard_has_failed(uint32_t id)
{
	const struct guard *guard = guard_find(id);

	return guard && guard->failures;
}

static void send_report(const struct guard *guard, struct protect_report_msg *report)
{
	report->type = EXT_ZAPI_GUARD;
	report->guard = guard->config.guard;
	report->failures = guard->failures;
	report->prepared = repairs_count(&guard->repairs);
	report->held = holds_count(guard);
	report->bfd_up = guard->bfd_up;
	ext_ldpd_send(report, sizeof(*report));
}

void guard_report(const struct guard *guard)
{
	send_report(guard, &(struct protect_report_msg){});
}

static void report_prepared(struct event *event)
{
	guard_report(EVENT_ARG(event));
}

static bool replacement_for(const struct protect_repair_msg *repair, bool for_route,
			    struct ext_nexthop *nexthop)
{
	const struct bypass *bypass = bypass_find(repair->bypass);

	if (!bypass)
		return false;
	*nexthop = bypass->config.nexthop;
	if (for_route && repair->route.family == AF_INET6)
		nexthop->gateway = bypass->config.gateway6;
	if (repair->merge_label == MPLS_LABEL_IMPLICIT_NULL)
		return nexthop->gateway.family;
	if (nexthop->label_count == array_size(nexthop->labels))
		return false;
	nexthop->labels[nexthop->label_count++] = repair->merge_label;
	return nexthop->gateway.family;
}

/* The labels go straight to the dataplane, which batches them. The routes follow. */
static void switch_over(struct guard *guard, struct protect_report_msg *report)
{
	struct ext_nexthop nexthop;
	struct timeval start;
	struct repair *repair;

	monotime(&start);
	frr_each (repairs, &guard->repairs, repair)
		if (replacement_for(&repair->config, false, &nexthop))
			report->labels += hold_repair_label(guard, &repair->config, &nexthop);
	report->microseconds = monotime_since(&start, NULL);

	frr_each (repairs, &guard->repairs, repair)
		if (repair->config.route.family && replacement_for(&repair->config, true, &nexthop))
			report->routes += hold_repair_route(guard, &repair->config, &nexthop);
	express_finish();
	report->switched = report->labels;
}

static void set_failure(struct guard *guard, enum protect_cause cause, bool failed)
{
	struct protect_report_msg report = { .cause = cause };
	uint32_t before = guard->failures;

	COND_FLAG(guard->failures, 1U << cause, failed);
	/* A failure that has outlasted its repair does not hide the next one. */
	if ((guard->failures & ~before) && (!before || !holds_count(guard)))
		switch_over(guard, &report);
	if (guard->failures != before)
		holds_wait(guard);
	send_report(guard, &report);
}

static int interface_failed(struct interface *ifp)
{
	struct guard *guard;

	frr_each (guards, &guards, guard)
		if (guard->config.ifindex == ifp->ifindex && ifp->vrf->vrf_id == VRF_DEFAULT)
			set_failure(guard, PROTECT_CARRIER, true);
	return 0;
}

static void signal_received(const void *message)
{
	const struct protect_signal_msg *signal = message;
	struct guard *guard = guard_find(signal->guard);

	if (!guard || signal->cause > PROTECT_SESSION)
		return;
	if (signal->cause == PROTECT_BFD)
		guard->bfd_up = signal->bfd_up;
	set_failure(guard, signal->cause, signal->failed);
}

static void guard_free(struct guard *guard)
{
	struct repair *repair;

	EVENT_OFF(guard->report_timer);
	holds_release_all(guard);
	while ((repair = repairs_pop(&guard->repairs)))
		XFREE(MTYPE_EXT_GUARD, repair);
	guards_del(&guards, guard);
	XFREE(MTYPE_EXT_GUARD, guard);
}

static void guard_received(const void *message)
{
	const struct protect_guard_msg *config = message;
	struct guard *guard = guard_find(config->guard);

	if (!guard) {
		guard = XCALLOC(MTYPE_EXT_GUARD, sizeof(*guard));
		guard->config = *config;
		holds_init(guard);
		guards_add(&guards, guard);
	}
	guard->config = *config;
	if (!config->ifindex)
		guard_free(guard);
}

static void bypass_received(const void *message)
{
	const struct protect_bypass_msg *config = message;
	struct bypass *bypass = bypass_find(config->bypass);

	if (bypass) {
		bypasses_del(&bypasses, bypass);
		XFREE(MTYPE_EXT_GUARD, bypass);
	}
	if (!config->nexthop.ifindex || config->nexthop.label_count > MPLS_MAX_LABELS)
		return;
	bypass = XCALLOC(MTYPE_EXT_GUARD, sizeof(*bypass));
	bypass->config = *config;
	bypasses_add(&bypasses, bypass);
}

static void repair_received(const void *message)
{
	struct repair key = { .config = *(const struct protect_repair_msg *)message }, *repair;
	struct guard *guard = guard_find(key.config.guard);

	if (!guard)
		return;
	event_add_timer_msec(zrouter.master, report_prepared, guard, REPORT_MS,
			     &guard->report_timer);
	repair = repairs_find(&guard->repairs, &key);
	if (repair) {
		repairs_del(&guard->repairs, repair);
		XFREE(MTYPE_EXT_GUARD, repair);
	}
	if (!key.config.bypass)
		return;
	repair = XMALLOC(MTYPE_EXT_GUARD, sizeof(*repair));
	*repair = key;
	repairs_add(&guard->repairs, repair);
}

static void client_gone(void)
{
	struct bypass *bypass;

	while (guards_count(&guards))
		guard_free(guards_first(&guards));
	while ((bypass = bypasses_pop(&bypasses)))
		XFREE(MTYPE_EXT_GUARD, bypass);
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_GUARD, sizeof(struct protect_guard_msg), guard_received);
	ext_ldpd_listen(EXT_ZAPI_GUARD_SIGNAL, sizeof(struct protect_signal_msg), signal_received);
	ext_ldpd_listen(EXT_ZAPI_BYPASS, sizeof(struct protect_bypass_msg), bypass_received);
	ext_ldpd_listen(EXT_ZAPI_REPAIR, sizeof(struct protect_repair_msg), repair_received);
	hook_register(zebra_if_failed, interface_failed);
	holds_start();
}

static const struct ext_zebra_plugin plugin = {
	.init = init,
	.client_gone = client_gone,
};
EXT_ZEBRA_PLUGIN(plugin);
