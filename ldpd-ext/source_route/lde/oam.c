// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes, for LSP ping. Each label's FEC is that of its hop. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/source_route/lde/source_route.h"

static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	struct ext_tunnel tunnel = {};
	const char *reason = source_route_tunnel(name, &tunnel);
	struct dwl_segment segment;

	for (size_t i = reason ? 0 : ext_path_own_hops(tunnel.path);
	     !reason && i < darr_len(tunnel.path->hops); i++) {
		const struct ext_path_hop *hop = &tunnel.path->hops[i];

		reason = dwl_lookup(&hop->prefix, !hop->loose, &segment);
		if (!reason)
			to->fecs[to->fec_count++] = (struct ext_oam_fec){
				segment.by_link ? EXT_OAM_LM_ADDRESS : EXT_OAM_LDP, hop->prefix
			};
	}
	to->set = tunnel.set;
	return reason || to->set.count ? reason : "its path ends at this router";
}

EXT_OAM_PROVIDER(provider, "source-route", target);
