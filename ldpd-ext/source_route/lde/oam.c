// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes, for LSP ping. Each label's FEC is that of its hop. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/source_route/lde/source_route.h"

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
