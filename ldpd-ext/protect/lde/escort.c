// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * While the IGP avoids a link, its route to the neighbor there goes round, and TTL security would
 * end the session. An escort is a route of our own that keeps a transport address on the link.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/protect/lde/protect.h"

struct escort {
	struct ext_prefix transport;
	struct ext_nexthop nexthop;
	bool wanted;
	uint64_t sent;
};

/* A darr */
static struct escort *escorts;

void escort_want(const struct ext_prefix *transport, const struct ext_link *link)
{
	size_t at = 0;

	if (transport->family != link->gateway.family ||
	    ext_prefix_cmp(transport, &link->gateway) == 0)
		return;
	while (at < darr_len(escorts) && ext_prefix_cmp(&escorts[at].transport, transport) != 0)
		at++;
	if (at == darr_len(escorts))
		*darr_append_mt(escorts, MTYPE_PROTECT) = (struct escort){ *transport };
	if (!escorts[at].wanted)
		escorts[at].nexthop = (struct ext_nexthop){ link->gateway,
							    .ifindex = link->ifindex };
	escorts[at].wanted = true;
}

void escorts_send(void)
{
	struct ext_nexthops set;

	for (size_t i = darr_len(escorts); i--;) {
		struct escort *escort = &escorts[i];

		set.count = 0;
		if (escort->wanted)
			ext_nexthops_add(&set, &escort->nexthop, NO_LABEL);
		ext_fib_route(&escort->sent, EXT_ROUTE_SESSION,
			      EXT_ROUTE_DISTANCE(EXT_ROUTE_SESSION), &escort->transport, &set);
		escort->wanted = false;
		if (!set.count)
			darr_remove(escorts, i);
	}
	if (!darr_len(escorts))
		darr_free(escorts);
}

void escorts_forget(void)
{
	darr_free(escorts);
}
