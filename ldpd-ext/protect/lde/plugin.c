// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its operations in lde. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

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

static int tunnels_changed(void)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource)
		if (bypasses_review(resource))
			backups_review(resource);
	return 0;
}

static void ted_changed(void)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource) {
		resource_update(resource);
		if (bypasses_review(resource) || resource->uses_ted)
			backups_review(resource);
	}
}

/* An automatic bypass may start with a neighbor's label for some router. */
static void fec_changed(const struct ext_fec_key *key)
{
	struct dwl_segment segment;
	struct resource *resource;

	backups_update(key);
	if (key->via.family || ext_ted_owner(&key->prefix) == EXT_TED_NONE)
		return;
	ext_tunnels_changed();
	frr_each (resources, &protect_resources, resource)
		if (resource->lacks_dwl && !dwl_lookup(&key->prefix, false, &segment))
			backups_review(resource);
}

static void interface_changed(const struct ext_interface *interface)
{
	struct resource *resource;

	frr_each_safe (resources, &protect_resources, resource) {
		if (!ext_interface_by_index(resource->ifindex) && !resource->report.held)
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
	const struct protect_entry *entry;
	bool needs_ted = false, is_new = false;

	protect_config_read(first);
	darr_foreach_p (protect_config.entries, entry)
		needs_ted |= entry->auto_bypass || entry->bypasses;
	ext_ted_want(&protect_feature, needs_ted);

	frr_each (resources, &protect_resources, resource)
		resource->config = protect_entry_for(resource->neighbor);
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

static int nexthop_repaired(const struct ext_nexthop *nexthop)
{
	const struct resource *resource;

	frr_each (resources_const, &protect_resources, resource)
		if (resource->ifindex == nexthop->ifindex && resource->report.held &&
		    resource->report.failures && !resource->report.slow[0] &&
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
	ext_zapi_listen(EXT_ZAPI_RESOURCE, sizeof(struct protect_report_msg),
			protect_report_received);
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
	.state = protect_state,
};
EXT_LDE_PLUGIN(plugin);
