// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the second routes in step with the first ones and with the repairs. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "zebra/rt_netlink.h"

#include "ldpd/ext/protect/zebra/fallback.h"
#include "ldpd/ext/protect/zebra/protect.h"
#include "ldpd/ext/protect/zebra/rider.h"

#define SECOND_METRICS 2000000

PREDECL_RBTREE_UNIQ(routes);
PREDECL_DLIST(updates);

struct route {
	struct routes_item item;
	struct rider rider;
	struct second_route first;
	/* Of the second route in the kernel, or 0 */
	uint64_t written;
	bool refused;
};

static int route_cmp(const struct route *a, const struct route *b)
{
	return route_key_cmp(&a->first.key, &b->first.key);
}

DECLARE_RBTREE_UNIQ(routes, struct route, item, route_cmp);

struct update {
	struct updates_item item;
	uint64_t serial;
	struct second_route first;
	size_t count;
	struct ext_nexthop ways[];
};

DECLARE_DLIST(updates, struct update, item);

static struct routes_head routes = INIT_RBTREE_UNIQ(routes);
static struct updates_head updates = INIT_DLIST(updates);
static size_t refusals;
static char last_refusal[EXT_OBSTACLE_SIZE];
static struct event *retry_timer;

static struct route *route_find(const struct route_key *key)
{
	struct route wanted;

	wanted.first.key = *key;
	return routes_find(&routes, &wanted);
}

static void set_refused(struct route *route, bool refused)
{
	refusals += refused - route->refused;
	route->refused = refused;
}

static void write_second(struct route *route, const struct ext_nexthops *ways)
{
	struct second_route second = route->first;
	uint64_t digest = 0;

	for (size_t i = 0; ways && i < ways->count; i++)
		digest = ext_digest(digest + second.mtu + 1, &ways->at[i],
				    offsetof(struct ext_nexthop, labels) +
					    ways->at[i].label_count * sizeof(mpls_label_t));
	if (digest)
		digest = ext_digest(digest, &second.source, sizeof(second.source)) | 1;
	if (digest == route->written)
		return;
	route->written = digest;
	set_refused(route, false);
	second.metric = SECOND_METRICS + metric_spread(&second.key);
	second.protocol = RTPROT_LDP;
	second_write(&second, ways);
}

static bool has_way(const struct ext_nexthops *ways, const struct ext_nexthop *way)
{
	for (size_t i = 0; i < ways->count; i++)
		if (ways->at[i].ifindex == way->ifindex &&
		    ext_prefix_cmp(&ways->at[i].gateway, &way->gateway) == 0)
			return true;
	return false;
}

static bool find_way(struct resource *resource, const struct route_key *key,
		     const struct ext_nexthop *first, struct ext_nexthop *second)
{
	return (!first->label_count && key->table == ext_zebra_vrf()->table_id &&
		backup_for_unlabelled(resource, &key->prefix, second)) ||
	       backup_for(resource, first, key->prefix.family, second, NULL);
}

/* IPv6 takes each gateway once. */
static void refresh(struct rider *rider)
{
	struct route *route = container_of(rider, struct route, rider);
	struct ext_nexthops ways;

	ways.count = 0;
	for (size_t i = 0; i < rider->count; i++) {
		struct resource *resource = resource_on(&rider->hops[i].way);
		struct ext_nexthop *way = &ways.at[ways.count];

		if (resource && find_way(resource, &route->first.key, &rider->hops[i].way, way) &&
		    !has_way(&ways, way))
			ways.count++;
	}
	write_second(route, &ways);
}

/* No route has an even digest, so it is written again or deleted. */
static void doubt(struct route *route)
{
	if (route->written)
		route->written = 2;
	rider_touch(&route->rider);
}

static void retry(struct event *event)
{
	struct route *route;

	frr_each (routes, &routes, route)
		if (route->refused)
			doubt(route);
	obstacles_changed(NULL);
}

static int refused(const struct route_key *key, const char *reason)
{
	struct route *route = route_find(key);

	if (!route || !route->written || zebra_router_in_shutdown())
		return 0;
	set_refused(route, true);
	strlcpy(last_refusal, reason, sizeof(last_refusal));
	event_add_timer(zrouter.master, retry, NULL, 1, &retry_timer);
	obstacles_changed(NULL);
	return 0;
}

const char *fallbacks_obstacle(void)
{
	return refusals ? last_refusal : NULL;
}

void fallbacks_lost_on(ifindex_t ifindex)
{
	struct resource *resource;
	struct bypass *bypass;
	struct route *route;
	bool used = false;

	frr_each (resources, &resources, resource)
		frr_each (bypasses, &resource->bypasses, bypass)
			used |= bypass->config.nexthop.ifindex == ifindex;
	if (used)
		frr_each (routes, &routes, route)
			doubt(route);
}

static void route_free(struct route *route)
{
	write_second(route, NULL);
	rider_set(&route->rider, NULL);
	routes_del(&routes, route);
	XFREE(MTYPE_EXT_RESOURCE, route);
}

static void apply(const struct update *update)
{
	struct route *route = route_find(&update->first.key);
	struct ext_nexthops ways;

	if (route && !update->count)
		route_free(route);
	if (!update->count)
		return;
	if (!route) {
		route = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*route));
		route->first = update->first;
		route->rider.refresh = refresh;
		routes_add(&routes, route);
	}
	route->first = update->first;
	ways.count = update->count;
	memcpy(ways.at, update->ways, ways.count * sizeof(ways.at[0]));
	rider_set(&route->rider, &ways);
	refresh(&route->rider);
}

static int dataplane_answered(uint64_t serial)
{
	struct update *update;

	while ((update = updates_first(&updates)) && update->serial <= serial) {
		updates_pop(&updates);
		if (!zebra_router_in_shutdown())
			apply(update);
		XFREE(MTYPE_EXT_RESOURCE, update);
	}
	return 0;
}

void fallback_follow(uint64_t serial, const struct second_route *first,
		     const struct ext_nexthops *ways)
{
	size_t count = ways ? ways->count : 0, size = count * sizeof(struct ext_nexthop);
	struct update *update = XMALLOC(MTYPE_EXT_RESOURCE, sizeof(*update) + size);

	*update = (struct update){ .serial = serial, .first = *first, .count = count };
	if (count)
		memcpy(update->ways, ways->at, size);
	updates_add_tail(&updates, update);
}

bool fallbacks_are_behind(void)
{
	return updates_count(&updates) || riders_are_stale();
}

bool fallback_heard(const struct second_route *heard, bool startup)
{
	struct route *route = route_find(&heard->key);

	if (heard->protocol != RTPROT_LDP || !metric_is_among(heard->metric, SECOND_METRICS))
		return false;
	if (route && route->written)
		doubt(route);
	else if (startup)
		second_write(heard, NULL);
	return true;
}

/* With -r, zebra leaves its routes in the kernel. */
static int stop(void)
{
	event_cancel(&retry_timer);
	while (routes_count(&routes))
		route_free(routes_first(&routes));
	return 0;
}

static int fini(void)
{
	return dataplane_answered(UINT64_MAX);
}

void fallbacks_start(void)
{
	hook_register(rib_progress, dataplane_answered);
	hook_register(second_refused, refused);
	hook_register(frr_early_fini, stop);
	hook_register(frr_fini, fini);
}
