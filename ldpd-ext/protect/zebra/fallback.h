// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each route through a protected link has a second route by its bypasses, with a higher metric,
 * which the kernel takes by itself when the link loses its carrier.
 */

#ifndef LDP_EXT_PROTECT_ZEBRA_FALLBACK_H
#define LDP_EXT_PROTECT_ZEBRA_FALLBACK_H

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/protect/zebra/second.h"

/*
 * The kernel's hash of inline next hops ignores their labels, so the routes through one gateway
 * need many metrics.
 */
#define METRIC_SPREAD 8192

static inline bool metric_is_among(uint32_t metric, uint32_t start)
{
	return metric - start < METRIC_SPREAD;
}

static inline uint32_t metric_spread(const struct route_key *key)
{
	return ext_digest(key->table, key->prefix.addr, sizeof(key->prefix.addr)) %
	       (METRIC_SPREAD - 1);
}

/*
 * The dataplane's update with this serial number gives the first route these ways, or with NULL
 * none. The second route may be carrying the traffic, and so follows only when the kernel has that.
 */
extern void fallback_follow(uint64_t serial, const struct second_route *first,
			    const struct ext_nexthops *ways);
extern bool fallbacks_are_behind(void);
/* The kernel has told of a route. Returns whether that is a second one. */
extern bool fallback_heard(const struct second_route *route, bool startup);
/* The kernel may have dropped those through this interface. */
extern void fallbacks_lost_on(ifindex_t ifindex);
/* Why the kernel lacks some second route, or NULL */
extern const char *fallbacks_obstacle(void);
extern void fallbacks_start(void);

#endif
