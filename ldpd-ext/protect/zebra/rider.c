// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the riders by their link and top label, and refreshes them some at a time. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/protect/zebra/rider.h"

#define AT_A_TIME 256

static mpls_label_t top_of(const struct ext_nexthop *way)
{
	return way->label_count ? way->labels[0] : MPLS_LABEL_IMPLICIT_NULL;
}

static int hop_cmp(const struct rider_hop *a, const struct rider_hop *b)
{
	return a->way.ifindex != b->way.ifindex ? numcmp(a->way.ifindex, b->way.ifindex)
						: numcmp(top_of(&a->way), top_of(&b->way));
}

DECLARE_RBTREE_NONUNIQ(rider_hops, struct rider_hop, item, hop_cmp);
DECLARE_DLIST(stale_riders, struct rider, stale_item);

static struct rider_hops_head hops = INIT_RBTREE_NONUNIQ(hops);
static struct stale_riders_head stale = INIT_DLIST(stale);
static struct event *refresh_event;

void rider_set(struct rider *rider, const struct ext_nexthops *ways)
{
	for (size_t i = 0; i < rider->count; i++)
		rider_hops_del(&hops, &rider->hops[i]);
	XFREE(MTYPE_EXT_RESOURCE, rider->hops);
	if (stale_riders_anywhere(rider))
		stale_riders_del(&stale, rider);

	rider->count = ways ? ways->count : 0;
	if (rider->count)
		rider->hops = XCALLOC(MTYPE_EXT_RESOURCE, rider->count * sizeof(*rider->hops));
	for (size_t i = 0; i < rider->count; i++) {
		rider->hops[i] = (struct rider_hop){ .rider = rider, .way = ways->at[i] };
		rider_hops_add(&hops, &rider->hops[i]);
	}
}

static void refresh(struct event *event)
{
	for (size_t i = 0; i < AT_A_TIME && stale_riders_count(&stale); i++) {
		struct rider *rider = stale_riders_pop(&stale);

		rider->refresh(rider);
	}
	if (stale_riders_count(&stale))
		event_add_timer_msec(zrouter.master, refresh, NULL, 0, &refresh_event);
}

void rider_touch(struct rider *rider)
{
	if (zebra_router_in_shutdown() || stale_riders_anywhere(rider))
		return;
	stale_riders_add_tail(&stale, rider);
	event_add_timer_msec(zrouter.master, refresh, NULL, 0, &refresh_event);
}

void riders_touch(ifindex_t ifindex, mpls_label_t top)
{
	bool any = top == MPLS_INVALID_LABEL;
	struct rider_hop first = {
		.way = { .ifindex = ifindex, .label_count = 1, .labels = { any ? 0 : top } }
	};
	struct rider_hop *hop = rider_hops_find_lt(&hops, &first);

	for (hop = hop ? rider_hops_next(&hops, hop) : rider_hops_first(&hops);
	     hop && hop->way.ifindex == ifindex && (any || top_of(&hop->way) == top);
	     hop = rider_hops_next(&hops, hop))
		rider_touch(hop->rider);
}

bool riders_are_stale(void)
{
	return stale_riders_count(&stale);
}

static int stop(void)
{
	event_cancel(&refresh_event);
	return 0;
}

void riders_init(void)
{
	hook_register(frr_early_fini, stop);
}
