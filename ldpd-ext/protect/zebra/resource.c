// SPDX-License-Identifier: GPL-2.0-or-later
/* The failures of protected resources, and the phases that each sets off. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "zebra/debug.h"
#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/protect/zebra/fallback.h"
#include "ldpd/ext/protect/zebra/protect.h"
#include "ldpd/ext/protect/zebra/rider.h"

#define REPORT_MS 100
/* A neighbor's BFD session ends with its ldpd, and either may be heard of first. */
#define TOGETHER_MS 500

/* Reports */

static const char *why_slow(const struct resource *resource)
{
	const char *obstacle = link_obstacle(resource->config.ifindex);

	obstacle = obstacle ? obstacle : steering_obstacle(&resource->steering);
	obstacle = obstacle ? obstacle : backups_obstacle(resource);
	obstacle = obstacle ? obstacle : fallbacks_obstacle();
	return !obstacle && inline_is_busy() ? "the routes through the link are being written anew"
					     : obstacle;
}

static void send_report(const struct resource *resource, struct protect_report_msg *report)
{
	const char *slow = why_slow(resource);

	report->type = EXT_ZAPI_RESOURCE_REPORT;
	report->resource = resource->config.resource;
	report->phase = resource->phase;
	report->failures = resource->failures;
	report->prepared = MIN(resource->prepared, repairs_count(&resource->repairs));
	report->held = holds_count(resource);
	report->bfd_up = resource->bfd_up;
	strlcpy(report->slow, slow ? slow : "", sizeof(report->slow));
	ext_ldpd_send(report);
}

struct fence {
	struct ext_job job;
	uint32_t resource, prepared;
};

static void backups_written(struct ext_job *job)
{
	const struct fence *fence = (struct fence *)job;
	struct resource *resource = resource_find(fence->resource);

	if (!resource)
		return;
	resource->prepared = fence->prepared;
	send_report(resource, &(struct protect_report_msg){});
}

/* A job comes back only after the keeper has tried all that was declared before it. */
static void report(struct event *event)
{
	struct resource *resource = EVENT_ARG(event);
	struct fence *fence = ext_job_new(sizeof(*fence), NULL, backups_written);

	if (resource->unlabelled_changed)
		riders_touch(resource->config.ifindex, MPLS_LABEL_IMPLICIT_NULL);
	resource->unlabelled_changed = false;
	fence->resource = resource->config.resource;
	fence->prepared = fallbacks_are_behind() ? resource->prepared
						 : repairs_count(&resource->repairs);
	ext_job_post(&fence->job);
	if (fallbacks_are_behind())
		event_add_timer_msec(zrouter.master, report, resource, REPORT_MS,
				     &resource->report_timer);
}

static void report_soon(struct resource *resource)
{
	if (!resource->report_timer && !zebra_router_in_shutdown())
		event_add_timer_msec(zrouter.master, report, resource, REPORT_MS,
				     &resource->report_timer);
}

static int report_all(void)
{
	struct resource *resource;

	frr_each (resources, &resources, resource)
		report_soon(resource);
	return 0;
}

/* Phases */

static bool has_failure(const struct resource *resource, enum protect_cause cause)
{
	return CHECK_FLAG(resource->failures, 1U << cause);
}

static bool has_just_failed(const struct resource *resource, enum protect_cause cause)
{
	return resource->failures == 1U << cause &&
	       monotime_since(&resource->failed_at, NULL) < TOGETHER_MS * 1000L;
}

/* Labels need steering until they are rewritten, and BGP's routes until bgpd sends them again. */
static void steer(struct resource *resource)
{
	unsigned int what = resource->phase == PROTECT_SWITCHING ? STEER_ARRIVING : 0;

	if (protect_phase_repairs(resource->phase) && !has_failure(resource, PROTECT_CARRIER))
		what |= STEER_LEAVING |
			(has_failure(resource, PROTECT_BFD) ? STEER_ALL_LEAVING : 0);
	steering_set(&resource->steering, &resource->config, what);
}

static void enter(struct resource *resource, enum protect_phase phase, const char *why)
{
	enum protect_phase before = resource->phase;

	if (phase != before && IS_ZEBRA_DEBUG_MPLS)
		zlog_debug("protection of %pLA on %s: %s -> %s, since %s",
			   &resource->config.gateways[!resource->config.gateways[0].family],
			   ifindex2ifname(resource->config.ifindex, VRF_DEFAULT),
			   protect_phase_name(before), protect_phase_name(phase), why);
	resource->phase = phase;
	steer(resource);
	if (phase == before || protect_phase_repairs(phase))
		return;
	ext_barrier_cancel(&resource->rewritten);
	tunnels_review(resource);
	backups_free(resource, false);
}

/* The phase follows from the failures and the holds, once the switch is over. */
static void settle(struct resource *resource, const char *why, struct protect_report_msg *report)
{
	if (!holds_count(resource))
		enter(resource, resource->failures ? PROTECT_FAILED : PROTECT_AVAILABLE, why);
	else if (!resource->failures)
		enter(resource, PROTECT_REVERTING, why);
	else
		enter(resource, resource->rewritten.passed ? PROTECT_SWITCHING : PROTECT_IN_USE,
		      why);
	send_report(resource, report ? report : &(struct protect_report_msg){});
}

static int holds_changed(struct resource *resource)
{
	settle(resource, "its labels have been handed back", NULL);
	return 0;
}

static void labels_rewritten(struct ext_barrier *barrier)
{
	settle(container_of(barrier, struct resource, rewritten), "its labels have been rewritten",
	       NULL);
}

/*
 * Steering and the second routes move the traffic. Each label and route is then rewritten to the
 * same effect, so that it outlives LDP's own and zebra's tables show it.
 */
static void switch_over(struct resource *resource, const char *why,
			struct protect_report_msg *report)
{
	struct timeval start;
	struct repair *repair;

	monotime(&start);
	enter(resource, PROTECT_SWITCHING, why);
	report->microseconds = monotime_since(&start, NULL);

	frr_each (repairs, &resource->repairs, repair)
		report->labels += !repair->withdrawn &&
				  hold_repair_label(resource, &repair->config);
	tunnels_review(resource);
	if (!resource->steering.slot)
		report->microseconds = monotime_since(&start, NULL);
	ext_barrier_cancel(&resource->rewritten);
	ext_barrier_start(&resource->rewritten, 0, labels_rewritten);

	frr_each (repairs, &resource->repairs, repair)
		if (repair->config.route.family && !repair->withdrawn)
			report->routes += hold_repair_route(resource, &repair->config);
	report->switched = report->labels;
}

static void set_failure(struct resource *resource, enum protect_cause cause, bool failed)
{
	static const char *const events[][2] = {
		[PROTECT_CARRIER] = { "the link has its carrier", "the link has lost its carrier" },
		[PROTECT_BFD] = { "BFD has no failure", "BFD has failed" },
		[PROTECT_SESSION] = { "the session is up", "the session has ended" },
	};
	struct protect_report_msg report = { .cause = cause };
	uint32_t before = resource->failures;

	COND_FLAG(resource->failures, 1U << cause, failed);
	if (resource->failures & ~before)
		monotime(&resource->failed_at);
	/* A failure that has outlasted its repair does not hide the next one. */
	if ((resource->failures & ~before) &&
	    (!protect_phase_repairs(resource->phase) || before == 1U << PROTECT_SESSION))
		switch_over(resource, events[cause][failed], &report);
	if (resource->failures != before)
		holds_wait(resource);
	settle(resource, events[cause][failed], &report);
}

/* Failures */

static int interface_failed(struct interface *ifp)
{
	struct resource *resource;

	if (ifp->vrf->vrf_id != VRF_DEFAULT)
		return 0;
	/* On a LAN, no neighbor's packets wait for another's labels. */
	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == ifp->ifindex && !resource->failures)
			steering_set(&resource->steering, &resource->config, STEER_ARRIVING);
	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == ifp->ifindex)
			set_failure(resource, PROTECT_CARRIER, true);
	return 0;
}

/*
 * It is no failure if it has never been up, if the neighbor has shut it down, or if it ends with
 * ldpd.
 */
static int bfd_changed(struct resource *resource, bool up, bool down)
{
	bool failed = down && (has_failure(resource, PROTECT_BFD) ||
			       (resource->bfd_up && !has_just_failed(resource, PROTECT_SESSION)));

	resource->bfd_up = up;
	set_failure(resource, PROTECT_BFD, failed);
	return 0;
}

/* Messages */

static void signal_received(const void *message)
{
	const struct protect_signal_msg *signal = message;
	struct resource *resource = resource_find(signal->resource);
	bool link_is_sound;

	if (!resource)
		return;
	link_is_sound = signal->cause == PROTECT_SESSION && signal->failed &&
			has_just_failed(resource, PROTECT_BFD);
	set_failure(resource, signal->cause, signal->failed);
	if (!link_is_sound)
		return;
	holds_release_link(resource);
	set_failure(resource, PROTECT_BFD, false);
}

static void resource_free(struct resource *resource)
{
	resources_del(&resources, resource);
	event_cancel(&resource->report_timer);
	ext_barrier_cancel(&resource->rewritten);
	holds_release_all(resource);
	tunnels_review(resource);
	backups_free(resource, true);
	steering_end(&resource->steering);
	link_put(resource->config.ifindex);
	XFREE(MTYPE_EXT_RESOURCE, resource);
}

static void resource_received(const void *message)
{
	const struct protect_resource_msg *config = message;
	struct resource *resource = resource_find(config->resource);
	struct protect_resource_msg before = {};

	if (!config->ifindex) {
		if (resource)
			resource_free(resource);
		return;
	}

	if (resource) {
		before = resource->config;
	} else {
		resource = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*resource));
		resource->config = *config;
		holds_init(resource);
		resources_add(&resources, resource);
		steering_start(&resource->steering);
		link_get(config->ifindex);
	}
	resource->config = *config;
	steer(resource);
	if (memcmp(before.gateways, config->gateways, sizeof(before.gateways)) != 0) {
		tunnels_review(NULL);
		riders_touch(config->ifindex, MPLS_INVALID_LABEL);
	}
	if (before.bfd.family && ext_prefix_cmp(&before.bfd, &config->bfd) != 0)
		bfd_changed(resource, false, false);
	report_soon(resource);
}

static void bypass_received(const void *message)
{
	const struct protect_bypass_msg *config = message;
	struct resource *resource = resource_find(config->resource);

	if (resource && bypass_store(resource, config))
		holds_follow_bypass(resource, config->bypass);
	if (resource)
		report_soon(resource);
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

/* A recovering ldpd sends none of its own until it has had these swept. */
static void free_resources(void)
{
	while (resources_count(&resources))
		resource_free(resources_first(&resources));
}

static int age(enum ext_staleness what)
{
	if (what == EXT_MARK_STALE) {
		tunnels_mark_labels();
		return 0;
	}
	free_resources();
	if (what == EXT_DROP_STALE)
		tunnels_sweep_labels();
	else
		tunnels_forget_labels();
	return 0;
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_RESOURCE, resource_received);
	ext_ldpd_listen(EXT_ZAPI_RESOURCE_SIGNAL, signal_received);
	ext_ldpd_listen(EXT_ZAPI_BYPASS, bypass_received);
	ext_ldpd_listen(EXT_ZAPI_REPAIR, repair_received);
	hook_register(zebra_if_failed, interface_failed);
	hook_register(bfd_heard, bfd_changed);
	hook_register(protect_obstacles_changed, report_all);
	hook_register(holds_changed, holds_changed);
	hook_register(ext_aging, age);
	backups_init();
	bfd_listen();
	fallbacks_start();
	holds_start();
	inline_init();
	riders_init();
	routes_start();
	tunnels_start();
}

static const struct ext_zebra_plugin plugin = { .init = init };
EXT_ZEBRA_PLUGIN(plugin);
