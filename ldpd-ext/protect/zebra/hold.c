// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A repaired label. zebra's LSP goes on following LDP, under NHLFEs that take its place until
 * it has a way that avoids the failure and has been still for a while. By then the other
 * routers have converged too, and nothing loops.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "zebra/rib.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/protect/zebra/protect.h"

#define LOOKS_PER_DELAY 2
/* BGP must let go of a dead next hop, whatever the revert delay. */
#define LONGEST_LOOK_MS 1000
/*
 * A neighbor whose ldpd has ended has no labels, so a bypass to it lasts only if the link fails by
 * then.
 */
#define PROBATION_MS 1500

DEFINE_HOOK(holds_changed, (struct resource *resource), (resource));

PREDECL_RBTREE_UNIQ(held);

/* A nexthop keeps its place, so that the other parts of ECMP traffic do not move. */
struct hop {
	struct ext_nexthop nexthop;
	/* A route's source address, from a route-map or its daemon */
	union g_addr source;
	/* If it has been replaced: for which resource, by what, and what it was */
	uint32_t resource, bypass;
	mpls_label_t merge_label;
	ifindex_t old_ifindex;
	struct ext_prefix old_gateway;
};

enum route_fate {
	ROUTE_STRANDED,
	/* It has labels for a way that avoids the failure. */
	ROUTE_MOVED,
	/* The IGP has withdrawn it. */
	ROUTE_GONE,
};

struct hold {
	struct held_item item;
	struct resource_holds_item resource_item;
	mpls_label_t label;
	uint32_t digest; /* of the way that zebra's own LSP has */
	struct resource *resource;
	uint32_t flags;
	struct ext_prefix route;
	/* Its new next hop says that it still sends the FEC here. */
	bool turns_back;
	bool for_link, on_probation;
	/* The route's fate, and for how many looks in a row it has had that */
	enum route_fate fate;
	unsigned int looks;
	struct hop *lsp_hops, *route_hops; /* darrs */
};

static int hold_cmp(const struct hold *a, const struct hold *b)
{
	return numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(held, struct hold, item, hold_cmp);
DECLARE_DLIST(resource_holds, struct hold, resource_item);

static struct held_head holds = INIT_RBTREE_UNIQ(holds);

static struct hold *hold_find(mpls_label_t label)
{
	struct hold key;

	key.label = label;
	return held_find(&holds, &key);
}

/* Nexthops */

static void add_hop(struct hop **hops, const struct nexthop *nexthop)
{
	struct hop *hop;

	darr_ensure_cap_mt(*hops, darr_len(*hops) + 1, MTYPE_EXT_RESOURCE);
	hop = darr_appendz(*hops);
	hop_from(&hop->nexthop, nexthop);
	hop->source = hop_source(nexthop);
}

static bool is_on_probation(const struct resource *resource,
			    const struct protect_repair_msg *repair)
{
	return CHECK_FLAG(repair->flags, PROTECT_FOR_LINK) && !resource_lacks_link(resource);
}

/* What needs no label of the neighbor's stays on a link that may be sound. */
static bool replace_hop(struct hop *hops, struct resource *resource,
			const struct protect_repair_msg *repair, int family)
{
	struct ext_nexthop replacement;
	struct hop *hop;

	darr_foreach_p (hops, hop) {
		if (hop->resource || hop->nexthop.ifindex != resource->config.ifindex ||
		    ext_prefix_cmp(&hop->nexthop.gateway, &repair->gateway) != 0)
			continue;
		if (is_on_probation(resource, repair) &&
		    repair->outgoing == MPLS_LABEL_IMPLICIT_NULL)
			return true;
		if (!backup_hop(resource, repair->bypass, repair->merge_label, family,
				&replacement))
			return false;
		*hop = (struct hop){ replacement,    hop->source,	  resource->config.resource,
				     repair->bypass, repair->merge_label, resource->config.ifindex,
				     repair->gateway };
		return true;
	}
	return false;
}

static bool leads_to_failure(const struct hop *hops, const struct nexthop *nexthop)
{
	const struct resource *resource;
	struct ext_prefix gateway;
	const struct hop *hop;

	hop_gateway(nexthop, &gateway);
	darr_foreach_p (hops, hop) {
		resource = hop->resource ? resource_find(hop->resource) : NULL;
		if (resource && resource->failures && hop->old_ifindex == nexthop->ifindex &&
		    ext_prefix_cmp(&hop->old_gateway, &gateway) == 0)
			return true;
	}
	return false;
}

/* Labels */

/* With no hops, gives it back to LDP. */
static void write_lsp(mpls_label_t label, const struct hop *hops)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), label);
	struct ext_nexthops set;

	for (set.count = 0; set.count < MIN(darr_len(hops), array_size(set.at)); set.count++)
		set.at[set.count] = hops[set.count].nexthop;
	if (!lsp)
		return;
	hops_overlay(lsp, &set);
	zebra_mpls_lsp_reinstall(lsp);
}

/* Of LDP's own NHLFEs, where no other daemon's or static ones take their place */
static struct hop *lsp_hops(mpls_label_t label)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), label);
	struct zebra_nhlfe *nhlfe;
	struct hop *hops = NULL;

	if (lsp && lsp->best_nhlfe && lsp->best_nhlfe->type != ZEBRA_LSP_LDP &&
	    lsp->best_nhlfe->type != ZEBRA_LSP_REPAIR)
		return NULL;
	if (lsp)
		frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
			if (nhlfe_is(nhlfe, ZEBRA_LSP_LDP))
				add_hop(&hops, nhlfe->nexthop);
	return hops;
}

/* A label that is held, and whose LSP has since come back to the gateway, starts afresh. */
bool hold_repair_label(struct resource *resource, const struct protect_repair_msg *repair)
{
	struct hold *hold = hold_find(repair->label);
	struct hop *hops;

	if (!hold || !replace_hop(hold->lsp_hops, resource, repair, AF_UNSPEC)) {
		hops = lsp_hops(repair->label);
		if (!replace_hop(hops, resource, repair, AF_UNSPEC)) {
			darr_free(hops);
			return false;
		}
		if (!hold) {
			hold = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*hold));
			hold->label = repair->label;
			held_add(&holds, hold);
		}
		darr_free(hold->lsp_hops);
		hold->lsp_hops = hops;
	}

	if (hold->resource)
		resource_holds_del(&hold->resource->holds, hold);
	hold->resource = resource;
	hold->for_link = CHECK_FLAG(repair->flags, PROTECT_FOR_LINK);
	hold->on_probation = is_on_probation(resource, repair);
	resource_holds_add_tail(&resource->holds, hold);
	write_lsp(hold->label, hold->lsp_hops);
	return true;
}

/* Routes */

/* With no hops, deletes it. */
static void write_route(const struct ext_prefix *prefix, const struct hop *hops)
{
	uint32_t table = ext_zebra_vrf()->table_id;
	struct nexthop_group group = {};
	const struct hop *hop;
	struct route_entry *re;
	struct prefix p;

	ext_prefix_to(prefix, &p);
	if (!hops) {
		rib_delete(family2afi(p.family), SAFI_UNICAST, VRF_DEFAULT, ZEBRA_ROUTE_LDP,
			   EXT_ROUTE_REPAIR, 0, &p, NULL, NULL, 0, table, 0, 0, false);
		return;
	}

	darr_foreach_p (hops, hop) {
		struct ext_nexthop way = hop->nexthop;
		struct nexthop *nexthop;

		if (p.family == AF_INET6)
			ext_nexthop_map(&way);
		nexthop = hop_to_nexthop(&way);
		nexthop->src = hop->source;
		nexthop_group_add_sorted(&group, nexthop);
	}
	re = zebra_rib_route_entry_new(VRF_DEFAULT, ZEBRA_ROUTE_LDP, EXT_ROUTE_REPAIR,
				       ZEBRA_FLAG_FIB_OVERRIDE, 0, table, 0, 0,
				       EXT_ROUTE_DISTANCE(EXT_ROUTE_REPAIR), 0);
	ext_rib_add_multipath(family2afi(p.family), SAFI_UNICAST, &p, NULL, re, &group, false);
	nexthops_free(group.nexthop);
}

bool hold_repair_route(struct resource *resource, const struct protect_repair_msg *repair)
{
	struct hold *hold = hold_find(repair->label);
	const struct route_entry *re = hop_selected_route(&repair->route);
	const struct nexthop *nexthop;
	struct hop *hops = NULL;

	if (!hold)
		return false;

	if (!replace_hop(hold->route_hops, resource, repair, repair->route.family)) {
		for (nexthop = re ? re->nhe->nhg.nexthop : NULL; nexthop;
		     nexthop = nexthop_next(nexthop))
			if (hop_is_in_use(nexthop))
				add_hop(&hops, nexthop);
		if (!replace_hop(hops, resource, repair, repair->route.family)) {
			darr_free(hops);
			return false;
		}
		darr_free(hold->route_hops);
		hold->route_hops = hops;
	}
	hold->route = repair->route;
	hold->flags = repair->flags;
	hold->looks = 0;
	/* ldpd withdraws its own routes with the session, whatever the IGP knows. */
	if (!re || re->type == ZEBRA_ROUTE_LDP)
		UNSET_FLAG(hold->flags, PROTECT_FOR_LINK);
	write_route(&hold->route, hold->route_hops);
	return true;
}

/* A second failure */

static bool follow_bypass(struct hop *hops, struct resource *resource, uint32_t bypass, int family)
{
	struct ext_nexthop replacement;
	bool moved = false;
	struct hop *hop;

	darr_foreach_p (hops, hop) {
		if (hop->bypass != bypass ||
		    !backup_hop(resource, bypass, hop->merge_label, family, &replacement))
			continue;
		hop->nexthop = replacement;
		moved = true;
	}
	return moved;
}

void holds_follow_bypass(struct resource *resource, uint32_t bypass)
{
	struct hold *hold;

	frr_each (held, &holds, hold) {
		if (follow_bypass(hold->lsp_hops, resource, bypass, AF_UNSPEC))
			write_lsp(hold->label, hold->lsp_hops);
		if (follow_bypass(hold->route_hops, resource, bypass, hold->route.family))
			write_route(&hold->route, hold->route_hops);
	}
}

/* Handing back */

static bool has_converged(const struct hold *hold)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), hold->label);
	const struct route_entry *re = hold->route_hops ? hop_selected_route(&hold->route) : NULL;
	struct zebra_nhlfe *nhlfe;
	bool has_way = false;

	if (!lsp || CHECK_FLAG(lsp->flags, LSP_FLAG_SCHEDULED) || hold->turns_back)
		return false;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (nhlfe->type == ZEBRA_LSP_REPAIR || !hop_is_in_use(nhlfe->nexthop))
			continue;
		if (leads_to_failure(hold->lsp_hops, nhlfe->nexthop))
			return false;
		has_way = true;
	}

	for (const struct nexthop *nexthop = re ? re->nhe->nhg.nexthop : NULL; nexthop;
	     nexthop = nexthop_next(nexthop))
		if (hop_is_in_use(nexthop) && leads_to_failure(hold->route_hops, nexthop))
			return false;
	return has_way;
}

static enum route_fate route_fate(const struct hold *hold)
{
	const struct route_entry *re = hop_selected_route(&hold->route);
	struct route_node *rn = ext_zebra_node(&hold->route);
	struct route_entry *other;

	/* It is still selected, with no next hop in use, until the RIB has caught up. */
	if (re) {
		enum route_fate fate = ROUTE_STRANDED;

		for (const struct nexthop *nexthop = re->nhe->nhg.nexthop; nexthop;
		     nexthop = nexthop_next(nexthop)) {
			if (!hop_is_in_use(nexthop))
				continue;
			if (!nexthop->nh_label || leads_to_failure(hold->route_hops, nexthop))
				return ROUTE_STRANDED;
			fate = ROUTE_MOVED;
		}
		return fate;
	}

	if (rn)
		RNODE_FOREACH_RE (rn, other)
			if (other->type != ZEBRA_ROUTE_LDP)
				return ROUTE_STRANDED;
	/* Beyond the neighbor, the bypass itself shows that the IGP has a way still to find. */
	return CHECK_FLAG(hold->flags, PROTECT_FOR_LINK) ? ROUTE_GONE : ROUTE_STRANDED;
}

static void release_route(struct hold *hold)
{
	if (hold->route_hops && !zebra_router_in_shutdown())
		write_route(&hold->route, NULL);
	darr_free(hold->route_hops);
}

static void release(struct hold *hold)
{
	held_del(&holds, hold);
	resource_holds_del(&hold->resource->holds, hold);
	if (!zebra_router_in_shutdown())
		write_lsp(hold->label, NULL);
	release_route(hold);

	darr_free(hold->lsp_hops);
	XFREE(MTYPE_EXT_RESOURCE, hold);
}

void holds_release_all(struct resource *resource)
{
	event_cancel(&resource->revert_timer);
	event_cancel(&resource->hold_timer);
	event_cancel(&resource->probation_timer);
	while (resource_holds_count(&resource->holds))
		release(resource_holds_first(&resource->holds));
}

void holds_release_link(struct resource *resource)
{
	struct hold *hold;

	frr_each_safe (resource_holds, &resource->holds, hold)
		if (hold->for_link)
			release(hold);
}

static void give_up(struct event *event)
{
	holds_release_all(EVENT_ARG(event));
	hook_call(holds_changed, EVENT_ARG(event));
}

static void end_probation(struct event *event)
{
	struct resource *resource = EVENT_ARG(event);
	struct hold *hold;

	frr_each_safe (resource_holds, &resource->holds, hold)
		if (hold->on_probation)
			release(hold);
	hook_call(holds_changed, resource);
}

static uint32_t look_ms(const struct resource *resource)
{
	return MIN(resource->config.revert_ms / LOOKS_PER_DELAY, (uint32_t)LONGEST_LOOK_MS);
}

/* For a label that may never have an LSP again. Its route would hide the IGP's news. */
static void follow_route(struct hold *hold)
{
	enum route_fate fate = route_fate(hold);

	hold->looks = fate == hold->fate ? hold->looks + 1 : 1;
	hold->fate = fate;
	if (fate == ROUTE_GONE && hold->looks > LOOKS_PER_DELAY)
		release(hold);
	else if (fate == ROUTE_MOVED && !hold->turns_back &&
		 hold->looks * look_ms(hold->resource) > hold->resource->config.revert_ms)
		release_route(hold);
}

static void revert(struct event *event)
{
	struct resource *resource = EVENT_ARG(event);
	size_t before = holds_count(resource);
	/* It is cheaper to note the time of each change than to restart the timer. */
	int64_t still_ms = monotime_since(&resource->changed_at, NULL) / 1000;
	struct hold *hold;

	frr_each_safe (resource_holds, &resource->holds, hold) {
		if (still_ms >= resource->config.revert_ms && has_converged(hold))
			release(hold);
		else if (still_ms >= look_ms(resource) && hold->route_hops)
			follow_route(hold);
	}

	if (holds_count(resource))
		event_add_timer_msec(zrouter.master, revert, resource, look_ms(resource),
				     &resource->revert_timer);
	else
		event_cancel(&resource->hold_timer);
	if (holds_count(resource) != before || !before)
		hook_call(holds_changed, resource);
}

void holds_wait(struct resource *resource)
{
	struct hold *hold;

	monotime(&resource->changed_at);
	if (resource_lacks_link(resource) && resource->probation_timer) {
		event_cancel(&resource->probation_timer);
		frr_each (resource_holds, &resource->holds, hold)
			hold->on_probation = false;
	}
	if (!holds_count(resource))
		return;
	if (resource->failures && !resource_lacks_link(resource))
		event_add_timer_msec(zrouter.master, end_probation, resource, PROBATION_MS,
				     &resource->probation_timer);
	event_add_timer_msec(zrouter.master, revert, resource, look_ms(resource),
			     &resource->revert_timer);
	if (resource->failures)
		event_cancel(&resource->hold_timer);
	event_add_timer(zrouter.master, give_up, resource, resource->config.hold_seconds,
			&resource->hold_timer);
}

size_t holds_count(const struct resource *resource)
{
	return resource_holds_count(&resource->holds);
}

void holds_init(struct resource *resource)
{
	resource_holds_init(&resource->holds);
}

/* zebra looks at every LSP again after many a route change, so only a new way counts. */
static int lsp_selecting(struct zebra_lsp *lsp)
{
	struct hold *hold = hold_find(lsp->ile.in_label);
	struct zebra_nhlfe *nhlfe;
	uint32_t digest = 0;

	if (!hold) {
		tunnel_follow(lsp);
		return 0;
	}
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe_is(nhlfe, ZEBRA_LSP_LDP))
			digest += nexthop_hash(nhlfe->nexthop);
	if (digest != hold->digest)
		monotime(&hold->resource->changed_at);
	hold->digest = digest;
	return 0;
}

/* The next hop's own labels follow its word. */
static void turn_received(const void *message)
{
	const struct protect_turn_msg *turn = message;
	struct hold *hold = hold_find(turn->label);

	if (!hold || hold->turns_back == turn->turns_back)
		return;
	hold->turns_back = turn->turns_back;
	hold->looks = 0;
	monotime(&hold->resource->changed_at);
}

void holds_start(void)
{
	ext_ldpd_listen(EXT_ZAPI_TURNS_BACK, turn_received);
	hook_register(zebra_lsp_selecting, lsp_selecting);
}
