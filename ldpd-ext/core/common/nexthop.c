// SPDX-License-Identifier: GPL-2.0-or-later
/* Labelled nexthops. */

#include <zebra.h>

#include "lib/vrf.h"

#include "ldpd/ldp.h"

#include "ldpd/ext/core/common/nexthop.h"

/* What comes before an IPv4 address in its IPv6 form */
static const uint8_t mapped[] = { [10] = 0xff, 0xff };

bool ext_nexthop_add_label(struct ext_nexthop *nexthop, uint32_t label)
{
	if (label == MPLS_LABEL_IMPLICIT_NULL || label == NO_LABEL)
		return true;
	if (nexthop->label_count == array_size(nexthop->labels))
		return false;
	nexthop->labels[nexthop->label_count++] = label;
	return true;
}

static bool is_mapped(const struct ext_prefix *gateway)
{
	return gateway->family == AF_INET6 && memcmp(gateway->addr, mapped, sizeof(mapped)) == 0;
}

void ext_nexthop_map(struct ext_nexthop *nexthop)
{
	uint8_t address[IPV6_MAX_BYTELEN];

	if (nexthop->gateway.family != AF_INET)
		return;
	memcpy(address, mapped, sizeof(mapped));
	memcpy(address + sizeof(mapped), nexthop->gateway.addr, IPV4_MAX_BYTELEN);
	ext_prefix_set_host(&nexthop->gateway, AF_INET6, address);
	if (!nexthop->label_count)
		ext_nexthop_add_label(nexthop, MPLS_LABEL_IPV6_EXPLICIT_NULL);
}

void ext_gateway_unmap(struct ext_prefix *gateway)
{
	struct ext_prefix given = *gateway;

	if (is_mapped(&given))
		ext_prefix_set_host(gateway, AF_INET, given.addr + sizeof(mapped));
}

bool ext_nexthop_is_onlink(const struct ext_nexthop *nexthop)
{
	struct interface *ifp = nexthop->gateway.family == AF_INET
					? if_lookup_by_index(nexthop->ifindex, VRF_DEFAULT)
					: NULL;
	struct prefix gateway;

	if (!ifp)
		return is_mapped(&nexthop->gateway);
	ext_prefix_to(&nexthop->gateway, &gateway);
	return !connected_lookup_prefix(ifp, &gateway);
}
