// SPDX-License-Identifier: GPL-2.0-or-later
/* Who gets an answer, and how often. */

#include <zebra.h>

#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

/* No two loopbacks of one IPv4 /20 share a bucket. */
#define ROUTER_BUCKETS 4096
/* All routers together get this many times the rate limit, up to the greatest that can be set. */
#define ROUTER_SHARES 20
#define MOST_RATE     10000

struct responder_counters responder_counters;

uint32_t responder_total_rate(void)
{
	return MIN(ROUTER_SHARES * ping_config.rate, (uint32_t)MOST_RATE);
}

bool responder_permits(const struct ext_prefix *sender, struct ping_bucket *bucket)
{
	if (!wire_is_unicast(sender) || !ext_prefix_list_permits(ping_config.prefix_list, sender))
		responder_counters.refused++;
	else if (!ping_bucket_take(bucket, ping_config.rate))
		responder_counters.over_limit++;
	else
		return true;
	return false;
}

/*
 * An ingress takes a dropped probe for a broken path, and cannot know what the others send. So each
 * router has a limit to itself.
 */
bool responder_permits_request(const struct ext_prefix *sender)
{
	static struct ping_bucket routers[ROUTER_BUCKETS], all_routers, others;
	const uint8_t *end = &sender->addr[PSIZE(sender->len)];

	if (!ext_route_find(sender))
		return responder_permits(sender, &others);
	if (!responder_permits(sender, &routers[(end[-2] << 8 | end[-1]) % ROUTER_BUCKETS]))
		return false;
	if (ping_bucket_take(&all_routers, responder_total_rate()))
		return true;
	responder_counters.over_limit++;
	return false;
}
