// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The IGP takes a returning neighbor into use before LDP has a session with it, and then its
 * routes have no labels. Until the session has been up for the revert delay, such a route waits
 * here, and the labelled one before it stays in the RIB.
 */

#include <zebra.h>

#include "zebra/rib.h"
#include "zebra/zebra_nhg.h"

#include "ldpd/ext/protect/zebra/protect.h"

PREDECL_RBTREE_UNIQ(waiting);

struct arrival {
	struct waiting_item item;
	struct ext_prefix prefix;
	struct route_entry *re;
	struct nhg_hash_entry *nhe;
	const struct resource *resource;
};

static int arrival_cmp(const struct arrival *a, const struct arrival *b)
{
	int order = ext_prefix_cmp(&a->prefix, &b->prefix);

	return order ? order
		     : numcmp(a->re->type << 16 | a->re->instance,
			      b->re->type << 16 | b->re->instance);
}

DECLARE_RBTREE_UNIQ(waiting, struct arrival, item, arrival_cmp);

static struct waiting_head waiting = INIT_RBTREE_UNIQ(waiting);

static bool is_same_source(const struct route_entry *one, const struct route_entry *other)
{
	return one && one->type == other->type && one->instance == other->instance;
}

/* If the route before it has gone, so has the daemon. */
static void finish(struct arrival *arrival, bool install)
{
	struct route_node *rn = install ? ext_zebra_node(&arrival->prefix) : NULL;
	struct route_entry *old = NULL;

	waiting_del(&waiting, arrival);
	if (rn)
		RNODE_FOREACH_RE (rn, old)
			if (is_same_source(old, arrival->re) &&
			    !CHECK_FLAG(old->status, ROUTE_ENTRY_REMOVED))
				break;
	if (old) {
		rib_add_postponed(&rn->p, arrival->re, arrival->nhe);
	} else {
		zebra_nhg_free(arrival->nhe);
		zebra_rib_route_entry_free(arrival->re);
	}
	XFREE(MTYPE_EXT_RESOURCE, arrival);
}

void comeback_end(struct resource *resource)
{
	struct arrival *arrival;

	event_cancel(&resource->comeback_timer);
	resource->awaited = false;
	frr_each_safe (waiting, &waiting, arrival)
		if (arrival->resource == resource)
			finish(arrival, !zebra_router_in_shutdown());
}

static void waited(struct event *event)
{
	comeback_end(EVENT_ARG(event));
}

void comeback_follow(struct resource *resource, uint32_t failures_before)
{
	if (resource->failures & ~failures_before) {
		struct arrival *arrival;

		/* The paths that are being kept may be the ones that have failed. */
		frr_each_safe (waiting, &waiting, arrival)
			finish(arrival, true);
		event_cancel(&resource->comeback_timer);
		resource->awaited |= !!(resource->failures & 1U << PROTECT_SESSION);
	} else if (resource->awaited && !resource->failures) {
		event_cancel(&resource->comeback_timer);
		event_add_timer_msec(zrouter.master, waited, resource, resource->config.revert_ms,
				     &resource->comeback_timer);
	}
}

static struct resource *awaited_by(const struct nexthop *nexthop)
{
	struct resource *resource;
	struct ext_prefix gateway;

	hop_gateway(nexthop, &gateway);
	frr_each (resources, &resources, resource)
		if (resource->awaited && resource->config.ifindex == nexthop->ifindex &&
		    ext_prefix_cmp(&resource->config.gateways[gateway.family == AF_INET6],
				   &gateway) == 0)
			return resource;
	return NULL;
}

/*
 * A path that has got longer may have been lost. If it has got shorter by as much as the way
 * to the old next hop and back, that router may now send the packets here, and they would loop.
 */
static bool is_worth_keeping(const struct resource *resource, const struct route_entry *old,
			     const struct route_entry *re)
{
	const struct nexthop *nexthop;

	if (!is_same_source(old, re) || re->metric > old->metric ||
	    old->metric - re->metric >= MAX(resource->config.round_trip, 1U))
		return false;
	for (ALL_NEXTHOPS(old->nhe->nhg, nexthop))
		if (!hop_is_in_use(nexthop) || !nexthop->nh_label || awaited_by(nexthop))
			return false;
	return true;
}

static int route_arriving(const struct prefix *p, struct route_entry *re,
			  struct nhg_hash_entry *nhe, bool deletion)
{
	struct arrival key = { .re = re, .nhe = nhe }, *arrival;
	struct resource *resource = NULL;
	const struct nexthop *nexthop;

	if (!resources_count(&resources) || re->vrf_id != VRF_DEFAULT ||
	    (re->type != ZEBRA_ROUTE_OSPF && re->type != ZEBRA_ROUTE_OSPF6 &&
	     re->type != ZEBRA_ROUTE_ISIS))
		return 0;
	ext_prefix_from(&key.prefix, p);
	arrival = waiting_find(&waiting, &key);
	if (arrival)
		finish(arrival, false);

	for (nexthop = nhe && !deletion ? nhe->nhg.nexthop : NULL; nexthop && !resource;
	     nexthop = nexthop->next)
		resource = awaited_by(nexthop);
	if (!resource || ext_prefix_covers(&key.prefix, &resource->config.transport) ||
	    !is_worth_keeping(resource, hop_selected_route(&key.prefix), re))
		return 0;

	key.resource = resource;
	waiting_add(&waiting, memcpy(XMALLOC(MTYPE_EXT_RESOURCE, sizeof(key)), &key, sizeof(key)));
	event_add_timer(zrouter.master, waited, resource, resource->config.hold_seconds,
			&resource->comeback_timer);
	return 1;
}

void comeback_init(void)
{
	hook_register(rib_arriving, route_arriving);
}
