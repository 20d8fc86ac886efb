// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a resource in zebra for each link to a protected neighbor. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

DEFINE_MTYPE(LDP_EXT, PROTECT, "Protection");

struct resources_head protect_resources = INIT_RBTREE_UNIQ(protect_resources);
const struct lyd_node *protect_entries;

static const struct lyd_node *config_for(struct in_addr neighbor)
{
	const struct lyd_node *any = NULL;
	char id[INET_ADDRSTRLEN];

	inet_ntop(AF_INET, &neighbor, id, sizeof(id));
	for (const struct lyd_node *entry = protect_entries; entry;
	     entry = ext_config_next(entry)) {
		const char *name = lyd_get_value(lyd_child(entry));

		if (strmatch(name, id))
			return entry;
		if (strmatch(name, "any"))
			any = entry;
	}
	return any;
}

static bool is_protected(const struct ext_peer *peer)
{
	return ext_peer_accepts(peer, &protect_feature) && config_for(peer->id);
}

static void signal_zebra(struct resource *resource, enum protect_cause cause, bool failed)
{
	struct protect_signal_msg message = { EXT_ZAPI_RESOURCE_SIGNAL, resource->id, cause,
					      failed };

	if (failed == !!(resource->signalled & 1U << cause))
		return;
	resource->signalled ^= 1U << cause;
	ext_zapi_send(&message, sizeof(message));
}

static void update_bfd(struct resource *resource, const struct ext_peer *peer, bool new_zebra)
{
	const struct ext_interface *interface = ext_interface_by_index(resource->ifindex);
	const struct lyd_node *bfd = ext_config_child(resource->config, "bfd");
	const char *profile = ext_config_string(bfd, "profile");
	struct protect_bfd_msg message;
	const struct ext_link *link;

	memset(&message, 0, sizeof(message));
	message.resource = resource->id;
	if (bfd && interface) {
		/* Through a failure it keeps its address, and so reports the neighbor's return. */
		message.address = resource->bfd.address;
		for (size_t i = peer ? darr_len(peer->links) : 0; i-- > 0;) {
			link = &peer->links[i];
			if (link->ifindex == resource->ifindex &&
			    (link->gateway.family == AF_INET || message.address.family != AF_INET))
				message.address = link->gateway;
		}
		strlcpy(message.interface, interface->name, sizeof(message.interface));
		strlcpy(message.profile, profile ? profile : "", sizeof(message.profile));
	}

	if (!message.address.family && !resource->bfd.address.family)
		return;
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were cleared */
	if (!new_zebra && memcmp(&message, &resource->bfd, sizeof(message)) == 0)
		return;
	memcpy(&resource->bfd, &message, sizeof(message));
	message.new_zebra = new_zebra;
	ext_ipc_send_for(PROC_MAIN, EXT_IPC_TO_PLUGIN, 0, &protect_feature, &message,
			 sizeof(message));
}

static void resource_update(struct resource *resource)
{
	const struct ext_interface *interface = ext_interface_by_index(resource->ifindex);
	const struct ext_peer *peer = ext_peer_by_id(resource->neighbor);
	struct protect_resource_msg message = {
		.type = EXT_ZAPI_RESOURCE,
		.resource = resource->id,
		.ifindex = resource->config ? resource->ifindex : 0,
		.revert_ms = ext_config_number(resource->config, "revert-delay", 0),
		.hold_seconds = ext_config_number(resource->config, "hold-time", 0),
	};

	if (memcmp(&message, &resource->sent, sizeof(message)) != 0)
		ext_zapi_send(&message, sizeof(message));
	resource->sent = message;
	update_bfd(resource, peer, false);
	if (!resource->config)
		return;

	/* zebra sees a loss of carrier for itself, and has to be told only of its return. */
	resource->signalled |= resource->report.failures & 1U << PROTECT_CARRIER;
	signal_zebra(resource, PROTECT_CARRIER, !interface || !interface->up);
	signal_zebra(resource, PROTECT_SESSION, !peer);
}

struct resource *resource_get(const struct ext_peer *peer, ifindex_t ifindex)
{
	struct resource key, *resource;
	static uint32_t last_id;

	key.neighbor = peer->id;
	key.ifindex = ifindex;
	resource = resources_find(&protect_resources, &key);
	if (resource || !ifindex || !is_protected(peer))
		return resource;

	resource = XCALLOC(MTYPE_PROTECT, sizeof(*resource));
	resource->neighbor = peer->id;
	resource->ifindex = ifindex;
	resource->id = ++last_id;
	resource->config = config_for(peer->id);
	resource_backups_init(&resource->backups);
	resources_add(&protect_resources, resource);
	resource_update(resource);
	return resource;
}

static void resource_free(struct resource *resource)
{
	resource->config = NULL;
	resource->report.held = 0;
	resources_del(&protect_resources, resource);
	backups_release(resource, true);
	bypasses_prune(resource);
	resource_update(resource);
	XFREE(MTYPE_PROTECT, resource);
}

static void report_from_zebra(const void *message)
{
	const struct protect_report_msg *report = message;
	struct resource *resource;
	bool was_holding, moved;

	frr_each (resources, &protect_resources, resource)
		if (resource->id == report->resource)
			break;
	if (!resource)
		return;

	if (report->switched) {
		resource->has_switched = true;
		protect_note_switchover(resource, report);
	}

	/* We hold from the moment that the session ends. An older report knows nothing of that. */
	if ((resource->signalled & ~report->failures) & 1U << PROTECT_SESSION)
		return;

	was_holding = resource->report.held;
	moved = report->held != resource->report.held ||
		report->failures != resource->report.failures;
	resource->report = *report;
	if (resource->has_switched && !report->held) {
		resource->has_switched = false;
		protect_note_revert(resource);
	}

	if (!report->held && !ext_peer_by_id(resource->neighbor))
		resource_free(resource);
	else if (was_holding && moved && !(report->held && report->failures))
		backups_release(resource, false);
}

static void update_fec(const struct ext_fec_key *key, void *arg)
{
	ext_fec_changed(key);
}

/* Returns true if it has just become protected. */
static bool review_peer(struct ext_peer *peer)
{
	bool protected = is_protected(peer),
	     is_new = protected && !peer->data[protect_feature.index];
	const struct ext_link *link;
	struct resource *resource;

	peer->data[protect_feature.index] = protected ? peer : NULL;
	nnh_request(peer, protected);
	if (protected)
		darr_foreach_p (peer->links, link)
			resource_get(peer, link->ifindex);

	frr_each_safe (resources, &protect_resources, resource) {
		if (!IPV4_ADDR_SAME(&resource->neighbor, &peer->id))
			continue;
		if (protected)
			resource_update(resource);
		else
			resource_free(resource);
	}
	return is_new;
}

/*
 * Before anything else hears of it, so that no label is withdrawn that a repair is
 * about to carry
 */
static void session_ended(const struct ext_peer *peer)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource) {
		if (!IPV4_ADDR_SAME(&resource->neighbor, &peer->id))
			continue;
		signal_zebra(resource, PROTECT_SESSION, true);
		resource->report.failures |= 1U << PROTECT_SESSION;
		resource->report.held = MAX(resource->report.held, 1U);
	}
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (event == EXT_PEER_LEAVING)
		session_ended(peer);
	else if (peer->up && review_peer(peer) && !RB_EMPTY(fec_tree, &peer->ln->recv_map))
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

	frr_each (resources, &protect_resources, resource)
		if (bypasses_review(resource) || resource->uses_ted)
			backups_review(resource);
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

	frr_each (resources, &protect_resources, resource)
		if (resource->ifindex == interface->ifindex)
			resource_update(resource);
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
		update_bfd(resource, ext_peer_by_id(resource->neighbor), true);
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
	bool needs_ted = false, is_new = false;

	protect_entries = first;
	for (const struct lyd_node *entry = first; entry; entry = ext_config_next(entry))
		needs_ted |= ext_config_flag(entry, "auto-bypass") ||
			     ext_config_child(entry, "bypass");
	ext_ted_want(&protect_feature, needs_ted);

	frr_each (resources, &protect_resources, resource)
		resource->config = config_for(resource->neighbor);
	frr_each_safe (resources, &protect_resources, resource) {
		if (resource->config)
			resource_update(resource);
		else
			resource_free(resource);
	}
	ext_peer_each (peer)
		is_new |= review_peer(peer);
	if (is_new)
		ext_fec_walk(update_fec, NULL);
	ext_tunnels_changed();
}

static const struct ext_fec_observer observer = {
	.feature = &protect_feature,
	.changed = fec_changed,
	.retains = backups_retain,
};

static void start(void)
{
	ext_zapi_listen(EXT_ZAPI_RESOURCE, sizeof(struct protect_report_msg), report_from_zebra);
	ext_fec_observe(&observer);
	hook_register(ext_tunnels_changed, tunnels_changed);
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
