// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Follows the routes that zebra gives the kernel through a protected link, and chooses their
 * metrics.
 */

#include <zebra.h>

#include <linux/if_link.h>
#include <linux/rtnetlink.h>

#include "lib/libfrr.h"
#include "zebra/interface.h"
#include "zebra/rt_netlink.h"

#include "ldpd/ext/protect/zebra/fallback.h"
#include "ldpd/ext/protect/zebra/protect.h"

/* Only so many routes keep zebra's usual metric; see METRIC_SPREAD. */
#define USUAL_METRICS 1024
#define FIRST_METRICS 1000000

PREDECL_RBTREE_UNIQ(routes);
PREDECL_DLIST(moves);

struct route {
	struct routes_item item;
	/* The metric and protocol are those of the route that zebra has last given the kernel. */
	struct second_route first;
};

static int route_cmp(const struct route *a, const struct route *b)
{
	return route_key_cmp(&a->first.key, &b->first.key);
}

DECLARE_RBTREE_UNIQ(routes, struct route, item, route_cmp);

/*
 * A route has changed its metric or has left LDP, and the old one is to go when the kernel has
 * answered.
 */
struct move {
	struct moves_item item;
	uint64_t serial;
	vrf_id_t vrf;
	struct second_route old;
};

DECLARE_DLIST(moves, struct move, item);

static struct routes_head routes = INIT_RBTREE_UNIQ(routes);
static struct moves_head moves = INIT_DLIST(moves);

static struct route *route_find(const struct route_key *key)
{
	struct route wanted;

	wanted.first.key = *key;
	return routes_find(&routes, &wanted);
}

static void lost_on(ifindex_t ifindex)
{
	fallbacks_lost_on(ifindex);
	if (link_takes_seconds(ifindex))
		inline_review(ifindex);
}

static struct route *route_new(const struct route_key *key)
{
	struct route *route = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*route));

	route->first.key = *key;
	routes_add(&routes, route);
	return route;
}

static void route_free(struct route *route, const struct zebra_dplane_ctx *ctx)
{
	if (ctx)
		fallback_follow(dplane_ctx_get_serial(ctx), &route->first, NULL);
	routes_del(&routes, route);
	XFREE(MTYPE_EXT_RESOURCE, route);
}

/* A tunnel's route overrides one of the kernel's, and a default route often has rivals there. */
static uint32_t metric_for(const struct zebra_dplane_ctx *ctx, const struct route_key *key,
			   const struct route *route)
{
	if (!key->prefix.len || (CHECK_FLAG(dplane_ctx_get_flags(ctx), ZEBRA_FLAG_FIB_OVERRIDE) &&
				 dplane_ctx_get_instance(ctx) != EXT_ROUTE_REPAIR))
		return ROUTE_INSTALLATION_METRIC;
	if (route)
		return route->first.metric;
	return routes_count(&routes) < USUAL_METRICS ? ROUTE_INSTALLATION_METRIC
						     : FIRST_METRICS + metric_spread(key);
}

/* A resolved nexthop has no label where that is implicit null. */
static void read_route(struct route *route, const struct zebra_dplane_ctx *ctx)
{
	uint32_t mtu = dplane_ctx_get_mtu(ctx), nexthop_mtu = dplane_ctx_get_nh_mtu(ctx);
	static const union g_addr none;
	const struct nexthop *nexthop;
	struct ext_nexthops ways;

	ways.count = 0;
	route->first.protocol = zebra2proto(dplane_ctx_get_type(ctx));
	route->first.mtu = mtu && (!nexthop_mtu || mtu < nexthop_mtu) ? mtu : nexthop_mtu;
	route->first.source = none;
	for (ALL_NEXTHOPS_PTR(dplane_ctx_get_ng(ctx), nexthop)) {
		if (IPV6_ADDR_SAME(&route->first.source.ipv6, &none.ipv6))
			route->first.source = hop_source(nexthop);
		if (hop_is_in_use(nexthop) && (nexthop->nh_label || nexthop->rparent) &&
		    !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_EVPN) && !nexthop->nh_srv6 &&
		    ways.count < array_size(ways.at))
			hop_from(&ways.at[ways.count++], nexthop);
	}
	fallback_follow(dplane_ctx_get_serial(ctx), &route->first, &ways);
}

static void note_move(const struct zebra_dplane_ctx *ctx, const struct second_route *old)
{
	struct move *move = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*move));

	move->serial = dplane_ctx_get_serial(ctx);
	move->vrf = dplane_ctx_get_vrf(ctx);
	move->old = *old;
	moves_add_tail(&moves, move);
}

/*
 * The route may have moved back meanwhile. If the kernel has refused the new one, it has kept the
 * old.
 */
static bool is_left_over(const struct move *move)
{
	struct route_node *rn = hop_node(move->vrf, move->old.key.table, &move->old.key.prefix);
	const rib_dest_t *dest = rn ? rib_dest_from_rnode(rn) : NULL;
	const struct route_entry *re = dest ? dest->selected_fib : NULL;
	const struct route *route = route_find(&move->old.key);

	if (re && CHECK_FLAG(re->status, ROUTE_ENTRY_FAILED) &&
	    zebra2proto(re->type) != move->old.protocol)
		return true;
	if (route)
		return route->first.metric != move->old.metric;
	return !re || RIB_SYSTEM_ROUTE(re) || move->old.metric != ROUTE_INSTALLATION_METRIC;
}

static int dataplane_answered(uint64_t serial)
{
	struct move *move;

	while ((move = moves_first(&moves)) && move->serial <= serial) {
		if (is_left_over(move))
			second_write(&move->old, NULL);
		moves_pop(&moves);
		XFREE(MTYPE_EXT_RESOURCE, move);
	}
	return 0;
}

static void route_updated(struct zebra_dplane_ctx *ctx, const struct route_key *key)
{
	struct second_route old = { *key, ROUTE_INSTALLATION_METRIC,
				    .protocol = zebra2proto(dplane_ctx_get_old_type(ctx)) };
	bool has_old = dplane_ctx_get_op(ctx) == DPLANE_OP_ROUTE_UPDATE &&
		       !RSYSTEM_ROUTE(dplane_ctx_get_old_type(ctx));
	struct route *route = route_find(key);
	uint32_t metric = inline_is_needed(ctx) ? metric_for(ctx, key, route) : 0;

	if (route)
		old = route->first;
	dplane_ctx_set_inline_metric(ctx, metric);
	if ((route || has_old) &&
	    (old.metric != (metric ? metric : ROUTE_INSTALLATION_METRIC) ||
	     (old.protocol == RTPROT_LDP && dplane_ctx_get_type(ctx) != ZEBRA_ROUTE_LDP)))
		note_move(ctx, &old);
	if (!metric) {
		if (route)
			route_free(route, ctx);
		return;
	}
	route = route ? route : route_new(key);
	route->first.metric = metric;
	read_route(route, ctx);
}

/* The kernel drops inline routes silently with their link or its last address. */
static void connected(const struct zebra_dplane_ctx *ctx)
{
	const struct nexthop *nexthop = dplane_ctx_get_ng(ctx)->nexthop;

	if (nexthop && dplane_ctx_get_type(ctx) == ZEBRA_ROUTE_CONNECT)
		lost_on(nexthop->ifindex);
}

static int enqueuing(struct zebra_dplane_ctx *ctx)
{
	enum dplane_op_e op = dplane_ctx_get_op(ctx);
	struct route_key key = { dplane_ctx_get_table(ctx) };
	const struct prefix *source;
	struct route *route;

	if ((op != DPLANE_OP_ROUTE_INSTALL && op != DPLANE_OP_ROUTE_UPDATE &&
	     op != DPLANE_OP_ROUTE_DELETE) ||
	    dplane_ctx_get_safi(ctx) != SAFI_UNICAST || dplane_ctx_is_skip_kernel(ctx) ||
	    dplane_ctx_get_ns(ctx)->ns_id != NS_DEFAULT)
		return 0;
	source = dplane_ctx_get_src(ctx);
	if (source && source->prefixlen)
		return 0;
	ext_prefix_from(&key.prefix, dplane_ctx_get_dest(ctx));
	if (op != DPLANE_OP_ROUTE_DELETE && !RSYSTEM_ROUTE(dplane_ctx_get_type(ctx))) {
		route_updated(ctx, &key);
		return 0;
	}

	if (op != DPLANE_OP_ROUTE_DELETE)
		connected(ctx);
	route = route_find(&key);
	if (route) {
		dplane_ctx_set_inline_metric(ctx, route->first.metric);
		route_free(route, ctx);
	}
	return 0;
}

/*
 * An earlier zebra's first routes are swept or replaced as any others are, once their metric is
 * known.
 */
static int route_heard(struct nlmsghdr *message, ns_id_t ns_id, bool startup)
{
	struct second_route heard;
	struct route *route;

	if (ns_id != NS_DEFAULT || (!startup && !routes_count(&routes)))
		return 0;
	second_parse(&heard, message);
	route = route_find(&heard.key);
	if (startup && !route && heard.protocol > RTPROT_STATIC &&
	    metric_is_among(heard.metric, FIRST_METRICS))
		route_new(&heard.key)->first = heard;
	return fallback_heard(&heard, startup);
}

static int interface_recovered(struct interface *ifp)
{
	lost_on(ifp->ifindex);
	return 0;
}

static int stop(void)
{
	return dataplane_answered(UINT64_MAX);
}

static int fini(void)
{
	struct move *move;

	while (routes_count(&routes))
		route_free(routes_first(&routes), NULL);
	while ((move = moves_pop(&moves)))
		XFREE(MTYPE_EXT_RESOURCE, move);
	return 0;
}

void routes_start(void)
{
	hook_register(netlink_route_heard, route_heard);
	hook_register(dplane_enqueuing, enqueuing);
	hook_register(rib_progress, dataplane_answered);
	hook_register(zebra_if_recovered, interface_recovered);
	hook_register(frr_early_fini, stop);
	hook_register(frr_fini, fini);
}
