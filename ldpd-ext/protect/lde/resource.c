// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a protected resource in zebra for each link to a protected neighbor. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/protect/lde/protect.h"

DEFINE_MTYPE(LDP_EXT, PROTECT, "Protection");

struct resources_head protect_resources = INIT_RBTREE_UNIQ(protect_resources);

bool protect_covers(const struct ext_peer *peer)
{
	return ext_peer_accepts(peer, &protect_feature) && protect_entry_for(peer->id);
}

bool resource_is_in_doubt(const struct resource *resource)
{
	return timerisset(&resource->lost_link_at) &&
	       monotime_since(&resource->lost_link_at, NULL) < DOUBT_SECONDS * 1000000LL;
}

void resource_signal(struct resource *resource, enum protect_cause cause, bool failed)
{
	struct protect_signal_msg message = { EXT_ZAPI_RESOURCE_SIGNAL, resource->id, cause,
					      failed };

	if (failed == !!(resource->signalled & 1U << cause))
		return;
	resource->signalled ^= 1U << cause;
	ext_zapi_send(&message);
}

void resource_update_bfd(struct resource *resource, const struct ext_peer *peer, bool new_zebra)
{
	const struct ext_interface *interface = ext_interface_by_index(resource->ifindex);
	bool bfd = resource->config && resource->config->bfd;
	const char *profile = bfd ? resource->config->bfd_profile : NULL;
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

/* Through a failure they stay as they were. */
static void add_addresses(struct protect_resource_msg *message, const struct ext_peer *peer)
{
	for (size_t i = darr_len(peer->links); i-- > 0;) {
		const struct ext_link *link = &peer->links[i];

		if (link->ifindex == message->ifindex)
			message->gateways[link->gateway.family == AF_INET6] = link->gateway;
	}
}

void resource_update(struct resource *resource)
{
	const struct ext_interface *interface = ext_interface_by_index(resource->ifindex);
	const struct ext_peer *peer = ext_peer_by_id(resource->neighbor);
	struct protect_resource_msg message = {
		.type = EXT_ZAPI_RESOURCE,
		.resource = resource->id,
		.ifindex = resource->config ? resource->ifindex : 0,
		.revert_ms = resource->config ? resource->config->revert_ms : 0,
		.hold_seconds = resource->config ? resource->config->hold_seconds : 0,
		.gateways = { resource->sent.gateways[0], resource->sent.gateways[1] },
	};

	if (interface)
		resource->mtu = interface->mtu;
	if (peer)
		add_addresses(&message, peer);
	resource_update_bfd(resource, peer, false);
	if (resource->config && resource->config->bfd)
		message.bfd = resource->bfd.address;
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless message */
	if (memcmp(&message, &resource->sent, sizeof(message)) != 0)
		ext_zapi_send(&message);
	resource->sent = message;
	if (!resource->config)
		return;

	/* zebra sees a loss of carrier for itself, and has to be told only of its return. */
	resource->signalled |= resource->report.failures & 1U << PROTECT_CARRIER;
	resource_signal(resource, PROTECT_CARRIER, !interface || !interface->up);
	resource_signal(resource, PROTECT_SESSION, !peer);
}

struct resource *resource_get(const struct ext_peer *peer, ifindex_t ifindex)
{
	struct resource key, *resource;
	static uint32_t last_id;

	key.neighbor = peer->id;
	key.ifindex = ifindex;
	resource = resources_find(&protect_resources, &key);
	/* Until a recovery ends, zebra repairs with the resources of the last ldpd. */
	if (resource || !ifindex || !protect_covers(peer) || ext_recovery != EXT_RECOVERED)
		return resource;

	resource = XCALLOC(MTYPE_PROTECT, sizeof(*resource));
	resource->neighbor = peer->id;
	resource->ifindex = ifindex;
	resource->id = ++last_id;
	resource->config = protect_entry_for(peer->id);
	resource->is_auto = resource->config->auto_bypass;
	resource_backups_init(&resource->backups);
	resources_add(&protect_resources, resource);
	resource_update(resource);
	return resource;
}
