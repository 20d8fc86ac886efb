// SPDX-License-Identifier: GPL-2.0-or-later
/* The failures of protected resources, and the switch that each sets off. */

#include <zebra.h>

#include "zebra/interface.h"

#include "ldpd/ext/protect/zebra/protect.h"

#define REPORT_MS 100

static const char *why_slow(const struct resource *resource)
{
	const struct gate *gate = resource->gate;
	static char text[96];

	if (!gate)
		return resource->no_gate;
	if (gate->error) {
		snprintf(text, sizeof(text), "the kernel has refused a backup: %s",
			 safe_strerror(gate->error));
		return text;
	}
	for (size_t i = 0; i < array_size(gate->ready); i++)
		if (!gate->ready[i] && (i == LABEL_AGAIN || gate->config.gateways[i].family))
			return "the kernel does not have the gate's label; "
			       "see net.mpls.platform_labels";
	return arrivals_obstacle() ? arrivals_obstacle() : detour_obstacle(gate);
}

static void send_report(const struct resource *resource, struct protect_report_msg *report)
{
	const char *slow = why_slow(resource);

	report->type = EXT_ZAPI_RESOURCE;
	report->resource = resource->config.resource;
	report->failures = resource->failures;
	report->prepared = repairs_count(&resource->repairs);
	report->held = holds_count(resource);
	report->bfd_up = resource->bfd_up;
	strlcpy(report->slow, slow ? slow : "", sizeof(report->slow));
	ext_ldpd_send(report, sizeof(*report));
}

static void report(struct event *event)
{
	send_report(EVENT_ARG(event), &(struct protect_report_msg){});
}

static void report_soon(struct resource *resource)
{
	if (!resource->report_timer)
		event_add_timer_msec(zrouter.master, report, resource, REPORT_MS,
				     &resource->report_timer);
}

static int report_all(struct gate *gate)
{
	struct resource *resource;

	frr_each (resources, &resources, resource)
		report_soon(resource);
	return 0;
}

static int input_changed(struct interface *ifp)
{
	return report_all(NULL);
}

/*
 * Transit labels need the gate only until they are rewritten. What takes its device needs it
 * throughout.
 */
static void settle_gate(struct resource *resource)
{
	if (resource->gate)
		gate_set(resource->gate,
			 resource->unconfirmed || (resource->failures && holds_count(resource)),
			 resource->unconfirmed);
	if (!holds_count(resource))
		backups_free(resource, false);
}

static int holds_changed(struct resource *resource)
{
	settle_gate(resource);
	send_report(resource, &(struct protect_report_msg){});
	return 0;
}

/*
 * The gate moves the traffic. Each label and route is then rewritten to the same effect, so
 * that it outlives LDP's own and zebra's tables show it. With no gate, that is the switch.
 */
static void switch_over(struct resource *resource, struct protect_report_msg *report)
{
	struct timeval start;
	struct repair *repair;

	monotime(&start);
	if (resource->gate)
		gate_set(resource->gate, true, true);
	report->microseconds = monotime_since(&start, NULL);

	frr_each (repairs, &resource->repairs, repair)
		report->labels += hold_repair_label(resource, &repair->config);
	if (!resource->gate)
		report->microseconds = monotime_since(&start, NULL);

	frr_each (repairs, &resource->repairs, repair)
		if (repair->config.route.family)
			report->routes += hold_repair_route(resource, &repair->config);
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
	if (resource->failures != before) {
		holds_wait(resource);
		comeback_follow(resource, before);
	}
	settle_gate(resource);
	send_report(resource, &report);
}

static int interface_failed(struct interface *ifp)
{
	struct resource *resource;

	if (ifp->vrf->vrf_id != VRF_DEFAULT)
		return 0;
	/* On a LAN, no neighbor's gate waits for another's labels. */
	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == ifp->ifindex && resource->gate &&
		    !resource->failures)
			gate_set(resource->gate, true, true);
	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == ifp->ifindex)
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
	resources_del(&resources, resource);
	event_cancel(&resource->report_timer);
	comeback_end(resource);
	holds_release_all(resource);
	backups_free(resource, true);
	if (resource->gate)
		gate_retire(resource->gate);
	XFREE(MTYPE_EXT_RESOURCE, resource);
}

static void resource_received(const void *message)
{
	const struct protect_resource_msg *config = message;
	struct resource *resource = resource_find(config->resource);

	if (!config->ifindex) {
		if (resource)
			resource_free(resource);
		return;
	}

	if (!resource) {
		resource = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*resource));
		resource->config = *config;
		resource->gate = gate_new(config, resource->no_gate, sizeof(resource->no_gate));
		holds_init(resource);
		resources_add(&resources, resource);
	}
	resource->config = *config;
	if (resource->gate)
		gate_configure(resource->gate, config);
	report_soon(resource);
}

static void bypass_received(const void *message)
{
	const struct protect_bypass_msg *config = message;
	struct resource *resource = resource_find(config->resource);

	if (resource && bypass_store(resource, config, holds_count(resource)))
		holds_follow_bypass(resource, config->bypass);
}

static void repair_received(const void *message)
{
	const struct protect_repair_msg *config = message;
	struct resource *resource = resource_find(config->resource);

	if (!resource)
		return;
	repair_store(resource, config);
	report_soon(resource);
}

static void client_gone(void)
{
	while (resources_count(&resources))
		resource_free(resources_first(&resources));
	detours_forget_labels();
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_RESOURCE, sizeof(struct protect_resource_msg), resource_received);
	ext_ldpd_listen(EXT_ZAPI_RESOURCE_SIGNAL, sizeof(struct protect_signal_msg),
			signal_received);
	ext_ldpd_listen(EXT_ZAPI_BYPASS, sizeof(struct protect_bypass_msg), bypass_received);
	ext_ldpd_listen(EXT_ZAPI_REPAIR, sizeof(struct protect_repair_msg), repair_received);
	hook_register(zebra_if_failed, interface_failed);
	hook_register(zebra_if_mpls_changed, input_changed);
	hook_register(gate_changed, report_all);
	hook_register(holds_changed, holds_changed);
	gates_start();
	audit_init();
	detours_init();
	holds_start();
	comeback_init();
}

static const struct ext_zebra_plugin plugin = {
	.init = init,
	.client_gone = client_gone,
};
EXT_ZEBRA_PLUGIN(plugin);
