// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A neighbor that has lost its session. The IGP would take its link back before it has labels, so
 * that link has the highest metric until the neighbor can forward again (RFC 5443).
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/lsdb.h"
#include "ldpd/ext/core/lde/discovery.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

/* While some neighbor is on its way back, and while all are away */
#define LOOK_MS	     200
#define IDLE_LOOK_MS 1000
/*
 * With next-nexthop labels the neighbor says what it has, and only its kernel is left to wait for.
 */
#define SHORT_QUIET_MS 2000

static struct event *timer;
static struct ext_awaited_links told = { EXT_ZAPI_AWAITED_LINKS };

static int64_t ms_since(const struct timeval *time)
{
	return monotime_since(time, NULL) / 1000;
}

/* The topology may never have known the neighbor by its LSR ID. */
static enum ext_ted_link igp_on(const struct resource *resource)
{
	return resource->comeback.links ? ext_ted_link(resource->neighbor, resource->ifindex)
					: EXT_TED_LINK_NO_IGP;
}

static bool is_present(const struct resource *resource)
{
	return resource->comeback.hello.transport.family ||
	       igp_on(resource) == EXT_TED_LINK_ADJACENT;
}

static bool has_failure(const struct resource *resource, enum protect_cause cause)
{
	return CHECK_FLAG(resource->report.failures, 1U << cause);
}

/* A LAN has one metric, and a change of it would disturb the traffic of its sound neighbors. */
static bool is_shared(const struct resource *resource)
{
	struct resource key = { .ifindex = resource->ifindex };

	ext_peer_each (peer) {
		const struct resource *other;

		key.neighbor = peer->id;
		other = resources_find(&protect_resources, &key);
		if (ext_peer_has_link(peer, resource->ifindex) &&
		    !(other && other->comeback.stage == COMEBACK_AWAITED))
			return true;
	}
	return false;
}

/*
 * Hellos also come by a link that only receives, which BFD and the IGP know of. But a neighbor that
 * has been away may run BFD only once it has a session.
 */
static void escort(struct resource *resource)
{
	struct comeback *comeback = &resource->comeback;

	if (has_failure(resource, PROTECT_CARRIER) || igp_on(resource) == EXT_TED_LINK_NOT_ADJACENT)
		comeback->was_away = true;
	else if (comeback->hello.transport.family &&
		 (comeback->was_away || !has_failure(resource, PROTECT_BFD)))
		escort_want(&comeback->hello.transport,
			    &(struct ext_link){ resource->ifindex, comeback->hello.gateway });
}

void comebacks_review(void)
{
	struct ext_awaited_links links = { EXT_ZAPI_AWAITED_LINKS };
	struct resource *resource;

	frr_each (resources, &protect_resources, resource) {
		if (resource->comeback.stage != COMEBACK_NONE)
			escort(resource);
		if (resource->comeback.stage == COMEBACK_AWAITED && !is_shared(resource) &&
		    links.count < array_size(links.at))
			links.at[links.count++] = resource->ifindex;
	}
	escorts_send();
	if (memcmp(&links, &told, sizeof(links)) != 0)
		ext_zapi_send(&links);
	told = links;
	if (!resources_count(&protect_resources))
		event_cancel(&timer);
}

static void enter(struct resource *resource, enum comeback_stage stage, const char *why)
{
	static const char *const names[] = { "in use", "awaited", "taken back" };

	ext_debug(&protect_feature, "the link to lsr-id %pI4 is %s, since %s", &resource->neighbor,
		  names[stage], why);
	resource->comeback.stage = stage;
	monotime(&resource->comeback.since);
	resource->comeback.doubted_at = resource->comeback.since;
	ext_tunnels_changed();
}

static uint32_t count_links(uint32_t router)
{
	uint32_t count = 0;

	if (router != EXT_TED_NONE)
		ext_ted_each_edge (edge, router)
			count++;
	return count;
}

/* Whether all of the neighbor's paths to the router lead through this one */
static bool is_behind_us(uint32_t neighbor, uint32_t router)
{
	uint32_t self = ext_ted_beside(ext_ted_router(ext_router_id), neighbor);

	ext_ted_each_edge (edge, neighbor)
		if (edge->to != self && ext_spf_is_next_hop(edge, router))
			return false;
	return true;
}

/* The label that its next hop has given it shows that it has a session there. */
static const char *what_it_lacks(const struct resource *resource, bool *has_tuples)
{
	const struct ext_peer *peer = ext_peer_by_id(resource->neighbor);
	uint32_t neighbor = ext_ted_router(resource->neighbor);
	bool lacks_tuples = false;

	if (!peer)
		return "its LDP session";
	if (resource->config->bfd && has_failure(resource, PROTECT_BFD))
		return "its BFD session";
	if (igp_on(resource) == EXT_TED_LINK_NOT_ADJACENT ||
	    count_links(neighbor) < resource->comeback.links)
		return "the IGP adjacencies that it had";
	for (uint32_t router = 0; neighbor != EXT_TED_NONE && router < ext_ted_size(); router++) {
		struct ext_fec_key key = { *ext_ted_loopback(router) };
		uint32_t label = ext_fec_label_from(&key, peer);
		struct ext_lsp lsp;

		ext_lsp_get(&key, &lsp);
		if (!lsp.count || is_behind_us(neighbor, router))
			continue;
		if (label == NO_LABEL)
			return "its labels";
		if (nnh_lookup(peer, &key))
			*has_tuples = true;
		else if (IS_MPLS_UNRESERVED_LABEL(label) && resource->comeback.had_tuples)
			lacks_tuples = true;
	}
	return lacks_tuples ? "the labels of its next hops" : NULL;
}

static bool is_routed_over(const struct resource *resource)
{
	const struct ext_prefix *transport = &resource->comeback.hello.transport;
	const struct fec_node *fn = transport->family ? ext_route_match(transport) : NULL;
	const struct fec_nh *fnh = fn ? LIST_FIRST(&fn->nexthops) : NULL;

	return fnh && fnh->ifindex == resource->ifindex && !LIST_NEXT(fnh, entry) &&
	       !protect_phase_holds(resource->report.phase);
}

static void await(struct resource *resource)
{
	struct comeback *comeback = &resource->comeback;
	uint32_t quiet_ms = resource->config->revert_ms;
	bool has_tuples = false;

	comeback->lacks = what_it_lacks(resource, &has_tuples);
	if (has_tuples)
		quiet_ms = MIN(quiet_ms, (uint32_t)SHORT_QUIET_MS);
	if (comeback->lacks)
		monotime(&comeback->doubted_at);
	if (!is_present(resource))
		monotime(&comeback->since);

	if (!comeback->lacks && ms_since(&comeback->doubted_at) >= quiet_ms)
		enter(resource, COMEBACK_TAKEN_BACK, "the neighbor can forward");
	else if (ms_since(&comeback->since) >= 1000LL * resource->config->hold_seconds)
		enter(resource, COMEBACK_TAKEN_BACK, "the hold time is up");
}

static void look(struct event *event)
{
	struct resource *resource;
	int next_ms = INT_MAX;

	frr_each (resources, &protect_resources, resource) {
		struct comeback *comeback = &resource->comeback;

		if (comeback->stage == COMEBACK_AWAITED)
			await(resource);
		else if (comeback->stage == COMEBACK_TAKEN_BACK &&
			 (is_routed_over(resource) ||
			  ms_since(&comeback->since) > 2LL * resource->config->revert_ms))
			enter(resource, COMEBACK_NONE, "the IGP has its metric again");
		if (comeback->stage == COMEBACK_NONE)
			continue;
		ext_listen_for(resource->neighbor, resource->ifindex);
		next_ms = MIN(next_ms, is_present(resource) ? LOOK_MS : IDLE_LOOK_MS);
	}
	if (next_ms != INT_MAX)
		event_add_timer_msec(master, look, NULL, next_ms, &timer);
	comebacks_review();
}

static int heard(const struct ext_hello *hello)
{
	struct resource key = { .neighbor = hello->id, .ifindex = hello->ifindex };
	struct resource *resource = resources_find(&protect_resources, &key);

	if (resource && !hello->transport.family)
		resource->comeback.was_away = true;
	if (resource && memcmp(&resource->comeback.hello, hello, sizeof(*hello)) != 0) {
		resource->comeback.hello = *hello;
		comebacks_review();
	}
	return 0;
}

void comeback_note_links(struct resource *resource)
{
	struct comeback *comeback = &resource->comeback;
	uint32_t count = count_links(ext_ted_router(resource->neighbor));

	if (count < comeback->links_now)
		monotime(&resource->lost_link_at);
	comeback->links_now = count;
	if (comeback->stage == COMEBACK_NONE && !resource->report.failures &&
	    !resource_is_in_doubt(resource))
		comeback->links = count;
}

void comeback_start(struct resource *resource)
{
	const struct backup *backup;

	if (resource->comeback.stage == COMEBACK_NONE) {
		resource->comeback.had_tuples = false;
		frr_each (resource_backups_const, &resource->backups, backup)
			resource->comeback.had_tuples |= backup->has_tuples;
	}
	resource->comeback.was_away = false;
	resource->comeback.lacks = "its LDP session";
	enter(resource, COMEBACK_AWAITED, "its session has ended");
	resource->comeback.hello = (struct ext_hello){};
	event_cancel(&timer);
	event_add_timer_msec(master, look, NULL, 0, &timer);
}

void comebacks_zebra_restarted(void)
{
	told = (struct ext_awaited_links){ EXT_ZAPI_AWAITED_LINKS };
	escorts_forget();
}

void comebacks_init(void)
{
	hook_register(ext_heard, heard);
}
