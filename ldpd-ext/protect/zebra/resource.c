// SPDX-License-Identifier: GPL-2.0-or-later
/* The repairs that lde has prepared, and the failures that set them off. */

#include <zebra.h>

#include "zebra/interface.h"

#include "ldpd/ext/protect/zebra/protect.h"

DEFINE_MTYPE(ZEBRA, EXT_RESOURCE, "LDP protection");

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

static int resource_cmp(const struct resource *a, const struct resource *b)
{
	return numcmp(a->config.resource, b->config.resource);
}

static int bypass_cmp(const struct bypass *a, const struct bypass *b)
{
	return numcmp(a->config.bypass, b->config.bypass);
}

static int repair_cmp(const struct repair *a, const struct repair *b)
{
	return numcmp(a->config.label, b->config.label);
}

DECLARE_RBTREE_UNIQ(resources, struct resource, item, resource_cmp);
DECLARE_RBTREE_UNIQ(bypasses, struct bypass, item, bypass_cmp);
DECLARE_RBTREE_UNIQ(repairs, struct repair, item, repair_cmp);

static struct resources_head resources = INIT_RBTREE_UNIQ(resources);
static struct bypasses_head bypasses = INIT_RBTREE_UNIQ(bypasses);

static struct resource *resource_find(uint32_t id)
{
	struct resource key;

	key.config.resource = id;
	return resources_find(&resources, &key);
}

static struct bypass *bypass_find(uint32_t id)
{
	struct bypass key;

	key.config.bypass = id;
	return bypasses_find(&bypasses, &key);
}

bool resource_has_failed(uint32_t id)
{
	const struct resource *resource = resource_find(id);

	return resource && resource->failures;
}

static void send_report(const struct resource *resource, struct protect_report_msg *report)
{
	report->type = EXT_ZAPI_RESOURCE;
	report->resource = resource->config.resource;
	report->failures = resource->failures;
	report->prepared = repairs_count(&resource->repairs);
	report->held = holds_count(resource);
	report->bfd_up = resource->bfd_up;
	ext_ldpd_send(report, sizeof(*report));
}

void resource_report(const struct resource *resource)
{
	send_report(resource, &(struct protect_report_msg){});
}

static void report_prepared(struct event *event)
{
	resource_report(EVENT_ARG(event));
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
static void switch_over(struct resource *resource, struct protect_report_msg *report)
{
	struct ext_nexthop nexthop;
	struct timeval start;
	struct repair *repair;

	monotime(&start);
	frr_each (repairs, &resource->repairs, repair)
		if (replacement_for(&repair->config, false, &nexthop))
			report->labels += hold_repair_label(resource, &repair->config, &nexthop);
	report->microseconds = monotime_since(&start, NULL);

	frr_each (repairs, &resource->repairs, repair)
		if (repair->config.route.family && replacement_for(&repair->config, true, &nexthop))
			report->routes += hold_repair_route(resource, &repair->config, &nexthop);
	express_finish();
	report->switched = report->labels;
}

static void set_failure(struct resource *resource, enum protect_cause cause, bool failed)
{
	struct protect_report_msg report = { .cause = cause };
	uint32_t before = resource->failures;

	COND_FLAG(resource->failures, 1U << cause, failed);
	/* A failure that has outlasted its repair does not hide the next one. */
	if ((resource->failures & ~before) && (!before || !holds_count(resource)))
		switch_over(resource, &report);
	if (resource->failures != before)
		holds_wait(resource);
	send_report(resource, &report);
}

static int interface_failed(struct interface *ifp)
{
	struct resource *resource;

	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == ifp->ifindex && ifp->vrf->vrf_id == VRF_DEFAULT)
			set_failure(resource, PROTECT_CARRIER, true);
	return 0;
}

static void signal_received(const void *message)
{
	const struct protect_signal_msg *signal = message;
	struct resource *resource = resource_find(signal->resource);

	if (!resource || signal->cause > PROTECT_SESSION)
		return;
	if (signal->cause == PROTECT_BFD)
		resource->bfd_up = signal->bfd_up;
	set_failure(resource, signal->cause, signal->failed);
}

static void resource_free(struct resource *resource)
{
	struct repair *repair;

	EVENT_OFF(resource->report_timer);
	holds_release_all(resource);
	while ((repair = repairs_pop(&resource->repairs)))
		XFREE(MTYPE_EXT_RESOURCE, repair);
	resources_del(&resources, resource);
	XFREE(MTYPE_EXT_RESOURCE, resource);
}

static void resource_received(const void *message)
{
	const struct protect_resource_msg *config = message;
	struct resource *resource = resource_find(config->resource);

	if (!resource) {
		resource = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*resource));
		resource->config = *config;
		holds_init(resource);
		resources_add(&resources, resource);
	}
	resource->config = *config;
	if (!config->ifindex)
		resource_free(resource);
}

static void bypass_received(const void *message)
{
	const struct protect_bypass_msg *config = message;
	struct bypass *bypass = bypass_find(config->bypass);

	if (bypass) {
		bypasses_del(&bypasses, bypass);
		XFREE(MTYPE_EXT_RESOURCE, bypass);
	}
	if (!config->nexthop.ifindex || config->nexthop.label_count > MPLS_MAX_LABELS)
		return;
	bypass = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*bypass));
	bypass->config = *config;
	bypasses_add(&bypasses, bypass);
}

static void repair_received(const void *message)
{
	struct repair key = { .config = *(const struct protect_repair_msg *)message }, *repair;
	struct resource *resource = resource_find(key.config.resource);

	if (!resource)
		return;
	event_add_timer_msec(zrouter.master, report_prepared, resource, REPORT_MS,
			     &resource->report_timer);
	repair = repairs_find(&resource->repairs, &key);
	if (repair) {
		repairs_del(&resource->repairs, repair);
		XFREE(MTYPE_EXT_RESOURCE, repair);
	}
	if (!key.config.bypass)
		return;
	repair = XMALLOC(MTYPE_EXT_RESOURCE, sizeof(*repair));
	*repair = key;
	repairs_add(&resource->repairs, repair);
}

static void client_gone(void)
{
	struct bypass *bypass;

	while (resources_count(&resources))
		resource_free(resources_first(&resources));
	while ((bypass = bypasses_pop(&bypasses)))
		XFREE(MTYPE_EXT_RESOURCE, bypass);
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_RESOURCE, sizeof(struct protect_resource_msg), resource_received);
	ext_ldpd_listen(EXT_ZAPI_RESOURCE_SIGNAL, sizeof(struct protect_signal_msg),
			signal_received);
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
