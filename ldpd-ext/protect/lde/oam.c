// SPDX-License-Identifier: GPL-2.0-or-later
/* The bypasses round a neighbor, for LSP ping. Each is to end at its merge point. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/protect/lde/protect.h"

static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	const char *reason = "that neighbor is not protected";
	struct resource *resource;
	struct in_addr neighbor;
	struct bypass *bypass;

	if (inet_pton(AF_INET, name, &neighbor) != 1)
		return "that is not an LSR ID";
	to->fecs[to->fec_count++].kind = EXT_OAM_GENERIC;
	frr_each (resources, &protect_resources, resource) {
		if (!IPV4_ADDR_SAME(&resource->neighbor, &neighbor))
			continue;
		reason = "it has no bypass that is usable; see \"show mpls ldp protection\"";
		frr_each (bypasses, &resource->bypasses, bypass) {
			if (!bypass->sent.nexthop.ifindex ||
			    to->set.count == array_size(to->set.at))
				continue;
			ext_prefix_set_host(&to->ends[to->set.count], AF_INET, &bypass->merge);
			to->set.at[to->set.count++] = bypass->sent.nexthop;
		}
	}
	return to->set.count ? NULL : reason;
}

EXT_OAM_PROVIDER(provider, "bypass", target);
