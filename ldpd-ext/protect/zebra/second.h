// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes and deletes routes that zebra's RIB does not know, as jobs of the keeper. */

#ifndef _LDP_EXT_PROTECT_ZEBRA_SECOND_H
#define _LDP_EXT_PROTECT_ZEBRA_SECOND_H

#include "ldpd/ext/protect/zebra/hop.h"

struct route_key {
	uint32_t table;
	struct ext_prefix prefix;
};

static inline int route_key_cmp(const struct route_key *a, const struct route_key *b)
{
	return a->table != b->table ? numcmp(a->table, b->table)
				    : ext_prefix_cmp(&a->prefix, &b->prefix);
}

struct second_route {
	struct route_key key;
	uint32_t metric, mtu;
	uint8_t protocol;
	union g_addr source;
};

/* With no ways, deletes it. Each is a job, and so comes before any route that follows it. */
extern void second_write(const struct second_route *route, const struct ext_nexthops *ways);
DECLARE_HOOK(second_refused, (const struct route_key *key, const char *reason), (key, reason));

/* Reads a notification or a dump's message, all but its MTU and source. */
extern void second_parse(struct second_route *route, struct nlmsghdr *message);

#endif /* _LDP_EXT_PROTECT_ZEBRA_SECOND_H */
