// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/protect/lde/protect.h"

static struct event *doubt_timer;

static void update_fec(const struct ext_fec_key *key, void *arg)
{
	ext_fec_changed(key);
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (event == EXT_PEER_LEAVING)
		protect_session_ended(peer);
	else if (peer->up && protect_review_peer(peer) && peer->ln->recv_map_count)
		ext_fec_walk(update_fec, NULL);
	if (resources_count(&protect_resources))
		ext_tunnels_changed();
}

/* What the neighbor has lost may be the first sign of its failure, so its backups wait for that. */
static int tunnels_changed(void)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource)
		if (bypasses_review(resource) ||
		    (resource->stale && !resource_is_in_doubt(resource)))
			backups_review(resource);
	return 0;
}

static void doubt_ended(struct event *event);

static void note_links(void)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource) {
		comeback_note_links(resource);
		if (resource_is_in_doubt(resource))
			event_add_timer(master, doubt_ended, NULL, 1, &doubt_timer);
	}
	tunnels_changed();
}

static void doubt_ended(struct event *event)
{
	note_links();
}

static void ted_changed(void)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource)
		resource->stale |= resource->uses_ted;
	note_links();
	comebacks_review();
}

/*
 * An automatic bypass may start with a neighbor's label for some router, which also shows who has
 * DWLs.
 */
static void fec_changed(const struct ext_fec_key *key)
{
	struct resource *resource;
	uint32_t owner;

	backups_update(key);
	owner = key->via.family ? EXT_TED_NONE : ext_ted_owner(&key->prefix);
	if (owner == EXT_TED_NONE)
		return;
	ext_tunnels_changed();
	if (ext_prefix_cmp(&key->prefix, ext_ted_loopback(owner)) == 0)
		frr_each (resources, &protect_resources, resource)
			resource->stale |= resource->uses_dwls;
}

static void interface_changed(const struct ext_interface *interface)
{
	struct resource *resource;

	frr_each_safe (resources, &protect_resources, resource) {
		if (!ext_interface_by_index(resource->ifindex) &&
		    !protect_phase_holds(resource->report.phase))
			resource_free(resource);
		else if (resource->ifindex == interface->ifindex)
			resource_update(resource);
	}
	/* A bypass may have become wide enough, or too narrow. */
	if (resources_count(&protect_resources))
		ext_tunnels_changed();
}

static void zebra_restarted(void)
{
	struct resource *resource;
	struct backup *backup;

	comebacks_zebra_restarted();
	frr_each_safe (resources, &protect_resources, resource) {
		if (!ext_peer_by_id(resource->neighbor)) {
			resource_free(resource);
			continue;
		}
		memset(&resource->sent, 0, sizeof(resource->sent));
		memset(&resource->report, 0, sizeof(resource->report));
		resource->signalled = 0;
		resource_update(resource);
		resource_update_bfd(resource, ext_peer_by_id(resource->neighbor), true);
		bypasses_resend(resource);
		frr_each (resource_backups, &resource->backups, backup)
			backup->sent.bypass = 0;
		backups_release(resource, false);
	}
}

/* The other plugins may not have their new configuration yet, so the bypasses come later. */
static void configure(const struct lyd_node *first)
{
	struct resource *resource;
	bool is_new = false;

	protect_config_read(first);
	ext_ted_want(&protect_feature, first);
	if (!first)
		event_cancel(&doubt_timer);

	frr_each (resources, &protect_resources, resource) {
		bool was_auto = resource->is_auto;

		resource->config = protect_entry_for(resource->neighbor);
		resource->is_auto = resource->config && resource->config->auto_bypass;
		resource->stale |= resource->is_auto != was_auto;
	}
	frr_each_safe (resources, &protect_resources, resource) {
		if (resource->config)
			resource_update(resource);
		else
			resource_free(resource);
	}
	ext_peer_each (peer)
		is_new |= protect_review_peer(peer);
	if (is_new)
		ext_fec_walk(update_fec, NULL);
	ext_tunnels_changed();
}

static void recovery_advanced(void)
{
	if (ext_recovery != EXT_RECOVERED)
		return;
	ext_peer_each (peer)
		protect_review_peer(peer);
	ext_fec_walk(update_fec, NULL);
	ext_tunnels_changed();
}

static int nexthop_repaired(const struct ext_nexthop *nexthop)
{
	const struct resource *resource;

	frr_each (resources_const, &protect_resources, resource)
		if (resource->ifindex == nexthop->ifindex &&
		    protect_phase_repairs(resource->report.phase) && !resource->report.slow[0] &&
		    ext_prefix_cmp(&resource->sent.gateways[nexthop->gateway.family == AF_INET6],
				   &nexthop->gateway) == 0)
			return 1;
	return 0;
}

static const struct ext_fec_observer observer = {
	.feature = &protect_feature,
	.changed = fec_changed,
	.retains = backups_retain,
};

static void start(void)
{
	ext_zapi_listen(EXT_ZAPI_RESOURCE_REPORT, protect_report_received);
	hook_register(ext_meters_changed, count_all);
	comebacks_init();
	ext_fec_observe(&observer);
	hook_register(ext_nexthop_repaired, nexthop_repaired);
	/* After the features whose tunnels the bypasses are */
	hook_register_prio(ext_tunnels_changed, HOOK_DEFAULT_PRIORITY + 1, tunnels_changed);
}

static const struct ext_lde_plugin plugin = {
	.feature = &protect_feature,
	.init = start,
	.configure = configure,
	.peer_event = peer_event,
	.interface_changed = interface_changed,
	.ted_changed = ted_changed,
	.zebra_restarted = zebra_restarted,
	.recovery_advanced = recovery_advanced,
	.state = protect_state,
};
EXT_LDE_PLUGIN(plugin);
