// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes, for LSP ping. Each label's FEC is that of its hop. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/source_route/lde/source_route.h"

const char *source_route_fecs(const struct ext_path *path, struct ext_oam_target *to)
{
	uint32_t router = ext_ted_owner(&path->hops->prefix);
	const char *reason = NULL;
	struct dwl_segment segment;

	/* A computed path has no label for its first link. */
	for (size_t i = path->constraints ? 1 : ext_path_own_hops(path);
	     !reason && i < darr_len(path->hops); i++) {
		const struct ext_path_hop *hop = &path->hops[i];

		reason = dwl_lookup(&hop->prefix, !hop->loose, &segment);
		if (!reason)
			to->fecs[to->fec_count++] = (struct ext_oam_fec){
				segment.by_link ? EXT_OAM_LM_ADDRESS : EXT_OAM_LDP, hop->prefix
			};
	}
	if (!reason && !to->fec_count)
		to->fecs[to->fec_count++] =
			(struct ext_oam_fec){ EXT_OAM_LDP, router == EXT_TED_NONE
								   ? path->hops->prefix
								   : *ext_ted_loopback(router) };
	return reason || to->set.count ? reason : "its path ends at this router";
}

static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	struct ext_tunnel tunnel = {};
	const char *reason = source_route_tunnel(name, &tunnel);

	/* A path that its probes have found broken is the very one to trace. */
	if (reason && tunnel.path && tunnel.path->broken)
		reason = source_route_stack(tunnel.path, &tunnel.set);
	to->set = tunnel.set;
	return reason ?: source_route_fecs(tunnel.path, to);
}

EXT_OAM_PROVIDER(provider, "source-route", target);
