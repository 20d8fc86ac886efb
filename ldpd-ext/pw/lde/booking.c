// SPDX-License-Identifier: GPL-2.0-or-later
/* An S-PE's reservations, on the first link of each segment's tunnel: RFC 7267, 4.2. */

#include <zebra.h>

#include "ldpd/ext/core/lde/bandwidth.h"
#include "ldpd/ext/pw/lde/pw.h"

/* In bytes a second. No number of them overflows a sum. */
#define MAX_RATE 1.25e12F

static uint64_t whole(float rate)
{
	return rate > 0 ? (uint64_t)MIN(rate, MAX_RATE) : 0;
}

static ifindex_t link_to(const struct ext_peer *peer)
{
	return peer && pw_peer(peer)->tunnel.count ? pw_peer(peer)->tunnel.at[0].ifindex : 0;
}

static bool fits(ifindex_t ifindex, uint64_t rate)
{
	const struct ext_interface *interface = rate ? ext_interface_by_index(ifindex) : NULL;

	return !interface || rate <= ext_bandwidth_free(interface);
}

bool pw_has_room(const struct ext_peer *peer, float rate)
{
	return fits(link_to(peer), whole(rate));
}

static void set(struct pw_booking *booking, struct pw_booking wanted)
{
	ext_bandwidth_add(booking->ifindex, EXT_FIXED, -(int64_t)booking->rate);
	*booking = wanted;
	ext_bandwidth_add(booking->ifindex, EXT_FIXED, (int64_t)booking->rate);
}

/* A pseudowire that has been admitted follows its tunnel to another link, even a full one. */
static bool book(struct pw_segment *segment, uint64_t rate)
{
	ifindex_t ifindex = link_to(segment->peer) ?: segment->booking.ifindex;
	uint64_t before = segment->booking.rate;

	rate = ifindex && segment->peer ? rate : 0;
	if (ifindex != segment->booking.ifindex)
		set(&segment->booking, (struct pw_booking){ ifindex, before });
	if (rate > before && !fits(ifindex, rate - before))
		return false;
	if (rate != before)
		set(&segment->booking, (struct pw_booking){ ifindex, rate });
	return true;
}

/* In both mappings, "forward" leads away from the end that has signalled first. */
bool pw_book(struct pw *pw)
{
	uint64_t forward = 0, reverse = 0;
	struct pw_msg mapping;

	for (size_t i = 0; i < array_size(pw->segments) && !pw_is_only_kept(pw); i++) {
		if (!pw_segment_mapping(&pw->segments[i], &mapping))
			continue;
		forward = MAX(forward, whole(mapping.forward_rate));
		reverse = MAX(reverse, whole(mapping.reverse_rate));
	}
	return book(&pw->segments[pw->origin], reverse) &&
	       book(&pw->segments[!pw->origin], forward);
}

void pw_unbook(struct pw *pw)
{
	for (size_t i = 0; i < array_size(pw->segments); i++)
		set(&pw->segments[i].booking, (struct pw_booking){});
}
