// SPDX-License-Identifier: GPL-2.0-or-later
/* A resource's bypasses: one for each merge point, from a named tunnel or else computed. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/protect/lde/protect.h"

/* The neighbor chooses the merge points, and each costs a shortest-path run. */
#define MAX_BYPASSES 256

/* The longest labelled packet that its first link takes beneath its labels */
static uint32_t width_of(const struct ext_nexthop *nexthop)
{
	const struct ext_interface *interface = ext_interface_by_index(nexthop->ifindex);

	return interface ? interface->mtu - 4 * nexthop->label_count : 0;
}

static bool is_router(const struct ext_prefix *hop, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);
	uint32_t owner = ext_ted_owner(hop);
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return ext_prefix_cmp(hop, &address) == 0 ||
	       (peer && ext_prefix_is_host(hop) && ext_peer_has_address(peer, hop)) ||
	       (owner != EXT_TED_NONE && owner == ext_ted_beside(ext_ted_router(id), owner));
}

static const char *check_tunnel(const struct resource *resource, struct in_addr merge,
				const struct ext_tunnel *tunnel, struct ext_nexthop *nexthop)
{
	const struct ext_peer *neighbor = ext_peer_by_id(resource->neighbor);
	bool for_link = IPV4_ADDR_SAME(&merge, &resource->neighbor);
	const char *reason = "it leaves through the protected neighbor";
	const struct ext_path_hop *hop;

	darr_foreach_p (tunnel->path->hops, hop)
		if (!for_link && is_router(&hop->prefix, resource->neighbor))
			return "its path names the protected neighbor";

	for (size_t i = 0; i < tunnel->set.count; i++) {
		*nexthop = tunnel->set.at[i];
		if (neighbor && ext_peer_has_address(neighbor, &nexthop->gateway) &&
		    (!for_link || nexthop->ifindex == resource->ifindex))
			continue;
		if (!bypass_strays(resource, for_link, tunnel->path, nexthop))
			return NULL;
		reason = "the IGP leads a loose segment of it through the neighbor or this router";
	}
	return reason;
}

const char *bypass_tunnel(const struct protect_named_bypass *entry, struct ext_tunnel *tunnel)
{
	const char *type = entry->type;

	return ext_tunnel_get(strmatch(type, "cr-lsp") ? "cr-ldp" : type, entry->name, tunnel);
}

/* Returns true if the tunnel serves. Otherwise it may leave a reason. */
static bool try_named(const struct resource *resource, struct bypass *bypass,
		      const struct protect_named_bypass *entry, struct ext_nexthop *nexthop)
{
	const char *type = entry->type, *name = entry->name;
	struct ext_tunnel tunnel;
	const char *reason = bypass_tunnel(entry, &tunnel);

	/* A tunnel that is up has a path with hops. */
	assert(reason || darr_len(tunnel.path->hops));
	if (!reason) {
		const struct ext_prefix *tail = &darr_last(tunnel.path->hops)->prefix;

		if (bypass->merge.s_addr ? !is_router(tail, bypass->merge)
					 : is_router(tail, resource->neighbor))
			return false;
		reason = check_tunnel(resource, bypass->merge, &tunnel, nexthop);
	}

	if (reason)
		snprintf(bypass->reason, sizeof(bypass->reason), "%s %s: %s", type, name, reason);
	else
		snprintf(bypass->tunnel, sizeof(bypass->tunnel), "%s %s", type, name);
	return !reason;
}

static bool find_way(const struct resource *resource, struct bypass *bypass, uint32_t width,
		     struct ext_nexthop *nexthop)
{
	const struct protect_named_bypass *entry;
	const char *reason;

	if (bypass->merge.s_addr)
		snprintfrr(bypass->reason, sizeof(bypass->reason), "no bypass ends at %pI4",
			   &bypass->merge);
	else
		strlcpy(bypass->reason,
			"the next-nexthop is unknown; the neighbor needs \"advertise on-request\"",
			sizeof(bypass->reason));
	bypass->tunnel[0] = '\0';

	darr_foreach_p (resource->config->bypasses, entry)
		if (try_named(resource, bypass, entry, nexthop) && width_of(nexthop) >= width)
			return true;
	if (!bypass->merge.s_addr || !resource->config->auto_bypass)
		return false;

	reason = bypass_compute(resource, bypass->merge, 0, nexthop);
	if (!reason && width_of(nexthop) < width)
		reason = bypass_compute(resource, bypass->merge, width + 4 * nexthop->label_count,
					nexthop);
	if (reason)
		strlcpy(bypass->reason, reason, sizeof(bypass->reason));
	else
		strlcpy(bypass->tunnel, "auto", sizeof(bypass->tunnel));
	return !reason && width_of(nexthop) >= width;
}

static void send_if_changed(struct bypass *bypass, const struct protect_bypass_msg *message)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless message */
	if (memcmp(message, &bypass->sent, sizeof(*message)) != 0)
		ext_zapi_send(message, sizeof(*message));
	memcpy(&bypass->sent, message, sizeof(*message));
}

static void compute(const struct resource *resource, struct bypass *bypass)
{
	struct protect_bypass_msg message = { EXT_ZAPI_BYPASS, bypass->id, resource->id };
	struct ext_nexthop nexthop;

	if (find_way(resource, bypass, resource->sent.mtu, &nexthop) ||
	    find_way(resource, bypass, 0, &nexthop)) {
		bypass->reason[0] = '\0';
		bypass->mtu = width_of(&nexthop);
		message.nexthop = nexthop;
		if (IPV4_ADDR_SAME(&bypass->merge, &resource->neighbor))
			message.flags = PROTECT_FOR_LINK;
		if (ext_nexthop_for_ipv6(&nexthop))
			message.gateway6 = nexthop.gateway;
	}
	send_if_changed(bypass, &message);
}

struct bypass *bypass_get(struct resource *resource, struct in_addr merge)
{
	struct bypass key, *bypass;
	static uint32_t last_id;

	key.merge = merge;
	bypass = bypasses_find(&resource->bypasses, &key);
	if (bypass || (bypasses_count(&resource->bypasses) >= MAX_BYPASSES &&
		       !IPV4_ADDR_SAME(&merge, &resource->neighbor)))
		return bypass;

	bypass = XCALLOC(MTYPE_PROTECT, sizeof(*bypass));
	bypass->merge = merge;
	bypass->id = ++last_id;
	bypasses_add(&resource->bypasses, bypass);
	compute(resource, bypass);
	return bypass;
}

static bool has_room(const struct bypass *bypass)
{
	return bypass->sent.nexthop.label_count < MPLS_MAX_LABELS;
}

bool bypasses_review(struct resource *resource)
{
	struct bypass *bypass;
	bool changed = false;

	frr_each (bypasses, &resource->bypasses, bypass) {
		bool usable = !bypass->reason[0], roomy = has_room(bypass);

		compute(resource, bypass);
		changed |= usable != !bypass->reason[0] || roomy != has_room(bypass);
	}
	return changed;
}

/* One that is not usable may be wanted by a backup that does not point to it. */
void bypasses_prune(struct resource *resource)
{
	bool wanted = resource->config && ext_peer_by_id(resource->neighbor) &&
		      bypasses_count(&resource->bypasses) <= MAX_BYPASSES / 2;
	struct bypass *bypass;
	struct backup *backup;

	frr_each (bypasses, &resource->bypasses, bypass)
		bypass->in_use = wanted && bypass->reason[0];
	frr_each (resource_backups, &resource->backups, backup) {
		if (backup->bypass)
			((struct bypass *)backup->bypass)->in_use = true;
		if (backup->refused)
			((struct bypass *)backup->refused)->in_use = true;
	}

	frr_each_safe (bypasses, &resource->bypasses, bypass) {
		if (bypass->in_use)
			continue;
		send_if_changed(bypass, &(struct protect_bypass_msg){ EXT_ZAPI_BYPASS, bypass->id,
								      resource->id });
		bypasses_del(&resource->bypasses, bypass);
		XFREE(MTYPE_PROTECT, bypass);
	}
}

void bypasses_resend(struct resource *resource)
{
	struct bypass *bypass;

	frr_each (bypasses, &resource->bypasses, bypass)
		ext_zapi_send(&bypass->sent, sizeof(bypass->sent));
}
