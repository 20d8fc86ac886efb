// SPDX-License-Identifier: GPL-2.0-or-later
/* Labelled nexthops. */

#include <zebra.h>

#include "lib/vrf.h"

#include "ldpd/ldp.h"

#include "ldpd/ext/core/common/nexthop.h"

bool ext_nexthop_add_label(struct ext_nexthop *nexthop, uint32_t label)
{
	if (label == MPLS_LABEL_IMPLICIT_NULL || label == NO_LABEL)
		return true;
	if (nexthop->label_count == array_size(nexthop->labels))
		return false;
	nexthop->labels[nexthop->label_count++] = label;
	return true;
}

bool ext_nexthop_is_onlink(const struct ext_nexthop *nexthop)
{
	struct interface *ifp = nexthop->gateway.family == AF_INET
					? if_lookup_by_index(nexthop->ifindex, VRF_DEFAULT)
					: NULL;
	struct prefix gateway;

	if (!ifp)
		return false;
	ext_prefix_to(&nexthop->gateway, &gateway);
	return !connected_lookup_prefix(ifp, &gateway);
}
