// SPDX-License-Identifier: GPL-2.0-or-later
/* Sums the reservations by link, and tells zebra of them. */

#include <zebra.h>

#include "ldpd/ext/core/lde/bandwidth.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, BANDWIDTH, "Link's reservations");

/* Each change makes the IGP flood, so those that come together go together. */
#define GATHER_MS 200

PREDECL_RBTREE_UNIQ(links);

struct link {
	struct links_item item;
	ifindex_t ifindex;
	uint64_t held[EXT_FIXED + 1];
	bool changed;
};

static int link_cmp(const struct link *a, const struct link *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(links, struct link, item, link_cmp);

static struct links_head links = INIT_RBTREE_UNIQ(links);
static struct event *timer;

static struct link *link_find(ifindex_t ifindex)
{
	return links_find(&links, &(struct link){ .ifindex = ifindex });
}

static uint64_t taken(const struct link *link, unsigned int priority)
{
	uint64_t sum = link ? link->held[EXT_FIXED] : 0;

	for (size_t i = 0; link && i <= priority; i++)
		sum += link->held[i];
	return sum;
}

static void send_changes(struct event *event)
{
	struct link *link;

	frr_each_safe (links, &links, link) {
		struct ext_reserved_msg message = { EXT_ZAPI_RESERVED, link->ifindex };

		for (size_t i = 0; i < EXT_PRIORITIES; i++)
			message.taken[i] = taken(link, i);
		if (link->changed && event)
			ext_zapi_send(&message);
		link->changed = false;
		if (message.taken[EXT_PRIORITIES - 1] && event)
			continue;
		links_del(&links, link);
		XFREE(MTYPE_BANDWIDTH, link);
	}
}

static void mark(struct link *link)
{
	link->changed = true;
	event_add_timer_msec(master, send_changes, NULL, GATHER_MS, &timer);
}

void ext_bandwidth_add(ifindex_t ifindex, unsigned int priority, int64_t change)
{
	struct link *link = link_find(ifindex);

	if (!change)
		return;
	if (!link) {
		link = XCALLOC(MTYPE_BANDWIDTH, sizeof(*link));
		link->ifindex = ifindex;
		links_add(&links, link);
	}
	link->held[priority] += change;
	mark(link);
}

uint64_t ext_bandwidth_fixed(ifindex_t ifindex)
{
	const struct link *link = link_find(ifindex);

	return link ? link->held[EXT_FIXED] : 0;
}

uint64_t ext_bandwidth_free(const struct ext_interface *interface)
{
	uint64_t all = taken(link_find(interface->ifindex), EXT_PRIORITIES - 1);

	return interface->reservable == EXT_UNLIMITED
		       ? EXT_UNLIMITED
		       : interface->reservable - MIN(all, interface->reservable);
}

void ext_bandwidth_resend(const struct ext_interface *interface)
{
	struct link *link = interface ? link_find(interface->ifindex) : NULL;

	if (link)
		mark(link);
	if (!interface)
		frr_each (links, &links, link)
			mark(link);
}

void ext_bandwidth_fini(void)
{
	event_cancel(&timer);
	send_changes(NULL);
}
