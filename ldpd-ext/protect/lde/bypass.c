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

		if (!is_router(tail, bypass->merge))
			return false;
		reason = check_tunnel(resource, bypass->merge, &tunnel, nexthop);
	}

	if (reason) {
		snprintf(bypass->reason, sizeof(bypass->reason), "%s %s: %s", type, name, reason);
		return false;
	}
	snprintf(bypass->tunnel, sizeof(bypass->tunnel), "%s %s", type, name);
	strlcpy(bypass->path, tunnel.path->name, sizeof(bypass->path));
	bypass->kind = strmatch(type, "cr-lsp") ? BYPASS_CR_LSP : BYPASS_SOURCE_ROUTE;
	return true;
}

static const char *compute_way(const struct resource *resource, struct bypass *bypass,
			       uint32_t width)
{
	struct way *way = &bypass->way;
	const char *reason;

	if (bypass->alternate)
		return alternate_link(resource, bypass->merge, &way->nexthop);
	reason = bypass_compute(resource, bypass->merge, 0, way);
	if (reason || width_of(&way->nexthop) >= width)
		return reason;
	return bypass_compute(resource, bypass->merge, width + 4 * way->nexthop.label_count, way);
}

static bool find_way(const struct resource *resource, struct bypass *bypass, uint32_t width)
{
	struct ext_nexthop *nexthop = &bypass->way.nexthop;
	const struct protect_named_bypass *entry;
	const char *reason;

	snprintfrr(bypass->reason, sizeof(bypass->reason), "no bypass ends at %pI4",
		   &bypass->merge);
	bypass->tunnel[0] = '\0';

	darr_foreach_p (resource->config->bypasses, entry)
		if (!bypass->alternate && try_named(resource, bypass, entry, nexthop) &&
		    width_of(nexthop) >= width)
			return true;
	if (!resource->config->auto_bypass)
		return false;

	bypass->kind = BYPASS_AUTO;
	reason = compute_way(resource, bypass, width);
	if (reason)
		strlcpy(bypass->reason, reason, sizeof(bypass->reason));
	else
		strlcpy(bypass->tunnel, bypass->alternate ? "loop-free" : "auto",
			sizeof(bypass->tunnel));
	return !reason && width_of(nexthop) >= width;
}

static bool has_first_hop(const struct ext_nexthop *nexthop)
{
	const struct ext_interface *interface = ext_interface_by_index(nexthop->ifindex);
	const struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);

	return interface && interface->up && peer && ext_peer_has_link(peer, nexthop->ifindex) &&
	       !ext_ted_link_has_failed(peer->id, nexthop->ifindex);
}

static bool has_new_labels(const struct ext_tunnel *tunnel, const struct ext_nexthop *old)
{
	for (const struct ext_nexthop *now = tunnel->set.at;
	     now < tunnel->set.at + tunnel->set.count; now++)
		if (now->ifindex == old->ifindex &&
		    ext_prefix_cmp(&now->gateway, &old->gateway) == 0)
			return now->label_count != old->label_count ||
			       memcmp(now->labels, old->labels,
				      old->label_count * sizeof(old->labels[0])) != 0;
	return false;
}

/* Whether the source route is still named, and has not moved to another of its paths */
static bool keeps_its_path(const struct resource *resource, const struct bypass *bypass)
{
	const struct protect_named_bypass *entry;
	struct ext_tunnel tunnel;

	darr_foreach_p (resource->config->bypasses, entry)
		if (strmatch(entry->type, "source-route") &&
		    strmatch(entry->name, strchr(bypass->tunnel, ' ') + 1))
			return bypass_tunnel(entry, &tunnel) ||
			       (strmatch(tunnel.path->name, bypass->path) &&
				!has_new_labels(&tunnel, &bypass->way.nexthop));
	return false;
}

/*
 * A bypass from before the failure holds for routers that have converged and for those that have
 * not. One from the new topology does only for the first, so the old one stays while it can.
 */
static bool must_stay(const struct resource *resource, const struct bypass *bypass)
{
	bool for_link = IPV4_ADDR_SAME(&bypass->merge, &resource->neighbor);
	bool failed = resource->report.phase != PROTECT_AVAILABLE;

	if (!bypass->sent.nexthop.ifindex || !has_first_hop(&bypass->sent.nexthop))
		return false;
	if (bypass->kind == BYPASS_SOURCE_ROUTE)
		return failed && keeps_its_path(resource, bypass);
	return bypass->kind == BYPASS_AUTO && resource->config->auto_bypass &&
	       (failed || (!for_link && resource_is_in_doubt(resource))) &&
	       bypass_still_leads(resource, for_link, &bypass->way);
}

static bool send_if_changed(struct bypass *bypass, const struct protect_bypass_msg *message)
{
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless message */
	if (memcmp(message, &bypass->sent, sizeof(*message)) == 0)
		return false;
	ext_zapi_send(message);
	memcpy(&bypass->sent, message, sizeof(*message));
	return true;
}

static void compute(const struct resource *resource, struct bypass *bypass)
{
	struct protect_bypass_msg message = { EXT_ZAPI_BYPASS, bypass->id, resource->id };
	struct ext_nexthop nexthop;

	if (must_stay(resource, bypass))
		return;
	if (find_way(resource, bypass, resource->mtu) || find_way(resource, bypass, 0)) {
		nexthop = bypass->way.nexthop;
		memset(nexthop.labels + nexthop.label_count, 0,
		       (MPLS_MAX_LABELS - nexthop.label_count) * sizeof(nexthop.labels[0]));
		bypass->reason[0] = '\0';
		bypass->mtu = width_of(&nexthop);
		message.nexthop = nexthop;
		if (IPV4_ADDR_SAME(&bypass->merge, &resource->neighbor))
			message.flags = PROTECT_FOR_LINK;
		ext_nexthop_for_ipv6(&nexthop);
		message.gateway6 = nexthop.gateway;
	}
	if (send_if_changed(bypass, &message))
		count_bypass(resource, bypass);
}

struct bypass *bypass_get(struct resource *resource, struct in_addr merge, bool alternate)
{
	struct bypass key, *bypass;
	static uint32_t last_id;

	key.merge = merge;
	key.alternate = alternate;
	bypass = bypasses_find(&resource->bypasses, &key);
	if (bypass || (bypasses_count(&resource->bypasses) >= MAX_BYPASSES &&
		       !IPV4_ADDR_SAME(&merge, &resource->neighbor)))
		return bypass;

	bypass = XCALLOC(MTYPE_PROTECT, sizeof(*bypass));
	bypass->merge = merge;
	bypass->alternate = alternate;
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
		bypass->in_use = wanted && bypass->reason[0] && !bypass->alternate;
	frr_each (resource_backups, &resource->backups, backup) {
		if (backup->bypass)
			((struct bypass *)backup->bypass)->in_use = true;
		if (backup->refused)
			((struct bypass *)backup->refused)->in_use = true;
	}

	frr_each_safe (bypasses, &resource->bypasses, bypass) {
		if (bypass->in_use ||
		    (resource->config && protect_phase_holds(resource->report.phase)))
			continue;
		send_if_changed(bypass, &(struct protect_bypass_msg){ EXT_ZAPI_BYPASS, bypass->id,
								      resource->id });
		ext_meter(&bypass->metered, NULL);
		bypasses_del(&resource->bypasses, bypass);
		XFREE(MTYPE_PROTECT, bypass);
	}
}

void bypasses_resend(struct resource *resource)
{
	struct bypass *bypass;

	frr_each (bypasses, &resource->bypasses, bypass)
		ext_zapi_send(&bypass->sent);
}
