// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A repaired label. zebra's own LSP goes on following LDP, but does not reach the
 * dataplane until it has a way that avoids the failure and has been still for a
 * while. By then the other routers have converged too, and nothing loops.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "zebra/rib.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/protect/zebra/protect.h"

#define LOOKS_PER_DELAY 2

PREDECL_RBTREE_UNIQ(held);

/* A nexthop keeps its place, so that the other parts of ECMP traffic do not move. */
struct hop {
	struct ext_nexthop nexthop;
	/* If it has been replaced: for which resource, and what it was */
	uint32_t resource;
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
	bool expressed;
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

static void gateway_of(const struct nexthop *nexthop, struct ext_prefix *gateway)
{
	bool ipv4 = nexthop->type == NEXTHOP_TYPE_IPV4 ||
		    nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX;

	memset(gateway, 0, sizeof(*gateway));
	if (nexthop->type != NEXTHOP_TYPE_IFINDEX && nexthop->type != NEXTHOP_TYPE_BLACKHOLE)
		ext_prefix_set_host(gateway, ipv4 ? AF_INET : AF_INET6, &nexthop->gate);
}

static void add_hop(struct hop **hops, const struct nexthop *nexthop)
{
	struct ext_nexthop *copy;

	darr_ensure_cap_mt(*hops, darr_len(*hops) + 1, MTYPE_EXT_RESOURCE);
	copy = &darr_appendz(*hops)->nexthop;
	gateway_of(nexthop, &copy->gateway);
	copy->ifindex = nexthop->ifindex;
	copy->label_count = nexthop->nh_label ? nexthop->nh_label->num_labels : 0;
	if (copy->label_count)
		memcpy(copy->labels, nexthop->nh_label->label,
		       copy->label_count * sizeof(mpls_label_t));
}

static bool replace_hop(struct hop *hops, const struct resource *resource,
			const struct ext_prefix *gateway, const struct ext_nexthop *replacement)
{
	struct hop *hop;

	darr_foreach_p (hops, hop) {
		if (hop->resource || hop->nexthop.ifindex != resource->config.ifindex ||
		    ext_prefix_cmp(&hop->nexthop.gateway, gateway) != 0)
			continue;
		*hop = (struct hop){ *replacement, resource->config.resource,
				     resource->config.ifindex, *gateway };
		return true;
	}
	return false;
}

static struct nexthop *to_nexthop(const struct ext_nexthop *from)
{
	static const mpls_label_t pop = MPLS_LABEL_IMPLICIT_NULL;
	struct nexthop *nexthop = nexthop_new();

	nexthop->type = from->gateway.family == AF_INET ? NEXTHOP_TYPE_IPV4_IFINDEX
			: from->gateway.family		? NEXTHOP_TYPE_IPV6_IFINDEX
							: NEXTHOP_TYPE_IFINDEX;
	memcpy(&nexthop->gate, from->gateway.addr, sizeof(from->gateway.addr));
	nexthop->ifindex = from->ifindex;
	if (ext_nexthop_is_onlink(from))
		SET_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	nexthop_add_labels(nexthop, ZEBRA_LSP_LDP, MAX(from->label_count, 1),
			   from->label_count ? from->labels : &pop);
	return nexthop;
}

static bool leads_to_failure(const struct hop *hops, const struct nexthop *nexthop)
{
	struct ext_prefix gateway;
	const struct hop *hop;

	gateway_of(nexthop, &gateway);
	darr_foreach_p (hops, hop)
		if (hop->resource && hop->old_ifindex == nexthop->ifindex &&
		    ext_prefix_cmp(&hop->old_gateway, &gateway) == 0 &&
		    resource_has_failed(hop->resource))
			return true;
	return false;
}

/* Labels */

/* With no hops, deletes it. */
static void write_lsp(mpls_label_t label, const struct hop *hops)
{
	struct zebra_lsp lsp = { .ile.in_label = label,
				 .num_ecmp = darr_len(hops),
				 .addr_family = AF_INET };
	struct zebra_nhlfe *nhlfe;

	nhlfe_list_init(&lsp.nhlfe_list);
	nhlfe_list_init(&lsp.backup_nhlfe_list);

	/* Each goes to the head of the list. */
	for (size_t i = darr_len(hops); i-- > 0;) {
		struct nexthop *nexthop = to_nexthop(&hops[i].nexthop);

		lsp.best_nhlfe = zebra_mpls_lsp_add_nh(&lsp, ZEBRA_LSP_LDP, nexthop);
		SET_FLAG(lsp.best_nhlfe->flags, NHLFE_FLAG_SELECTED);
		SET_FLAG(lsp.best_nhlfe->nexthop->flags, NEXTHOP_FLAG_ACTIVE);
		nexthop_free(nexthop);
	}

	if (hops)
		dplane_lsp_update(&lsp);
	else
		dplane_lsp_delete(&lsp);
	while ((nhlfe = nhlfe_list_pop(&lsp.nhlfe_list)))
		zebra_mpls_nhlfe_free(nhlfe);
}

static struct hop *lsp_hops(mpls_label_t label)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), label);
	struct zebra_nhlfe *nhlfe;
	struct hop *hops = NULL;

	if (lsp)
		frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
			if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED))
				add_hop(&hops, nhlfe->nexthop);
	return hops;
}

/* A label that is held, and whose LSP has since come back to the gateway, starts afresh. */
bool hold_repair_label(struct resource *resource, const struct protect_repair_msg *repair,
		       const struct ext_nexthop *replacement)
{
	struct hold *hold = hold_find(repair->label);
	struct hop *hops;

	if (!hold || !replace_hop(hold->lsp_hops, resource, &repair->gateway, replacement)) {
		hops = lsp_hops(repair->label);
		if (!replace_hop(hops, resource, &repair->gateway, replacement)) {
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
	resource_holds_add_tail(&resource->holds, hold);
	write_lsp(hold->label, hold->lsp_hops);
	return true;
}

/* Routes */

static const struct route_entry *selected_route(const struct ext_prefix *prefix)
{
	struct route_node *rn = ext_zebra_node(prefix);
	struct route_entry *re;

	if (!rn)
		return NULL;
	RNODE_FOREACH_RE (rn, re)
		if (CHECK_FLAG(re->flags, ZEBRA_FLAG_SELECTED))
			break;
	return re;
}

static bool is_in_use(const struct nexthop *nexthop)
{
	return CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) &&
	       !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE);
}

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

	darr_foreach_p (hops, hop)
		nexthop_group_add_sorted(&group, to_nexthop(&hop->nexthop));
	re = zebra_rib_route_entry_new(VRF_DEFAULT, ZEBRA_ROUTE_LDP, EXT_ROUTE_REPAIR,
				       ZEBRA_FLAG_FIB_OVERRIDE, 0, table, 0, 0,
				       EXT_ROUTE_DISTANCE(EXT_ROUTE_REPAIR), 0);
	rib_add_multipath(family2afi(p.family), SAFI_UNICAST, &p, NULL, re, &group, false);
	nexthops_free(group.nexthop);
}

bool hold_repair_route(struct resource *resource, const struct protect_repair_msg *repair,
		       const struct ext_nexthop *replacement)
{
	struct hold *hold = hold_find(repair->label);
	const struct route_entry *re = selected_route(&repair->route);
	const struct nexthop *nexthop;
	struct hop *hops = NULL;

	if (!hold ||
	    (CHECK_FLAG(repair->flags, PROTECT_TRANSPORT) && resource_awaits_session(resource)))
		return false;

	if (!replace_hop(hold->route_hops, resource, &repair->gateway, replacement)) {
		for (nexthop = re ? re->nhe->nhg.nexthop : NULL; nexthop;
		     nexthop = nexthop_next(nexthop))
			if (is_in_use(nexthop))
				add_hop(&hops, nexthop);
		if (!replace_hop(hops, resource, &repair->gateway, replacement)) {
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
	if (darr_len(hold->route_hops) == 1)
		hold->expressed |= express_add(&hold->route, replacement);
	write_route(&hold->route, hold->route_hops);
	return true;
}

/* Handing back */

static bool has_converged(const struct hold *hold)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), hold->label);
	const struct route_entry *re = hold->route_hops ? selected_route(&hold->route) : NULL;
	struct zebra_nhlfe *nhlfe;

	if (!lsp || !lsp->best_nhlfe)
		return false;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED) &&
		    leads_to_failure(hold->lsp_hops, nhlfe->nexthop))
			return false;

	for (const struct nexthop *nexthop = re ? re->nhe->nhg.nexthop : NULL; nexthop;
	     nexthop = nexthop_next(nexthop))
		if (is_in_use(nexthop) && leads_to_failure(hold->route_hops, nexthop))
			return false;
	return true;
}

static enum route_fate route_fate(const struct hold *hold)
{
	const struct route_entry *re = selected_route(&hold->route);
	struct route_node *rn = ext_zebra_node(&hold->route);
	struct route_entry *other;

	if (re) {
		for (const struct nexthop *nexthop = re->nhe->nhg.nexthop; nexthop;
		     nexthop = nexthop_next(nexthop))
			if (is_in_use(nexthop) &&
			    (!nexthop->nh_label || leads_to_failure(hold->route_hops, nexthop)))
				return ROUTE_STRANDED;
		return ROUTE_MOVED;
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
	if (hold->route_hops && !zebra_router_in_shutdown()) {
		write_route(&hold->route, NULL);
		express_release(&hold->route, hold->expressed);
	}
	hold->expressed = false;
	darr_free(hold->route_hops);
}

static void release(struct hold *hold)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), hold->label);

	held_del(&holds, hold);
	resource_holds_del(&hold->resource->holds, hold);
	if (lsp && !zebra_router_in_shutdown())
		zebra_mpls_lsp_reinstall(lsp);
	else
		write_lsp(hold->label, NULL);
	release_route(hold);

	darr_free(hold->lsp_hops);
	XFREE(MTYPE_EXT_RESOURCE, hold);
}

void holds_release_all(struct resource *resource)
{
	EVENT_OFF(resource->revert_timer);
	EVENT_OFF(resource->hold_timer);
	while (resource_holds_count(&resource->holds))
		release(resource_holds_first(&resource->holds));
}

static void give_up(struct event *event)
{
	holds_release_all(EVENT_ARG(event));
	resource_report(EVENT_ARG(event));
}

/* For a label that may never have an LSP again. Its route would hide the IGP's news. */
static void follow_route(struct hold *hold)
{
	enum route_fate fate = route_fate(hold);

	hold->looks = fate == hold->fate ? hold->looks + 1 : 1;
	hold->fate = fate;
	if (hold->looks <= LOOKS_PER_DELAY)
		return;
	if (fate == ROUTE_GONE)
		release(hold);
	else if (fate == ROUTE_MOVED)
		release_route(hold);
}

static void revert(struct event *event)
{
	struct resource *resource = EVENT_ARG(event);
	size_t before = holds_count(resource);
	struct hold *hold;

	/* It is cheaper to note the time of each change than to restart the timer. */
	if (monotime_since(&resource->changed_at, NULL) >= resource->config.revert_ms * 1000LL)
		frr_each_safe (resource_holds, &resource->holds, hold) {
			if (has_converged(hold))
				release(hold);
			else if (hold->route_hops)
				follow_route(hold);
		}

	if (holds_count(resource))
		event_add_timer_msec(zrouter.master, revert, resource,
				     resource->config.revert_ms / LOOKS_PER_DELAY,
				     &resource->revert_timer);
	else
		EVENT_OFF(resource->hold_timer);
	if (holds_count(resource) != before || !before)
		resource_report(resource);
}

void holds_wait(struct resource *resource)
{
	struct hold *hold;

	monotime(&resource->changed_at);
	if (!holds_count(resource))
		return;
	if (resource_awaits_session(resource))
		frr_each (resource_holds, &resource->holds, hold)
			if (CHECK_FLAG(hold->flags, PROTECT_TRANSPORT))
				release_route(hold);
	event_add_timer_msec(zrouter.master, revert, resource, resource->config.revert_ms,
			     &resource->revert_timer);
	if (resource->failures)
		EVENT_OFF(resource->hold_timer);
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
static int lsp_selected(struct zebra_lsp *lsp)
{
	struct hold *hold = hold_find(lsp->ile.in_label);
	struct zebra_nhlfe *nhlfe;
	uint32_t digest = 0;

	if (!hold)
		return 0;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED))
			digest += nexthop_hash(nhlfe->nexthop);
	if (digest != hold->digest)
		monotime(&hold->resource->changed_at);
	hold->digest = digest;
	return 1;
}

void holds_start(void)
{
	hook_register(zebra_lsp_selected, lsp_selected);
}
