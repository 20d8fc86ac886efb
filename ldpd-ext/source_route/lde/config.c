// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: reads the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/source_route/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, SOURCE_ROUTE_CONFIG, "Source route configuration");

struct source_route_config source_route_config;

void source_route_config_read(const struct lyd_node *node)
{
	struct source_route_entry *route;

	darr_foreach_p (source_route_config.routes, route)
		ext_tunnel_config_free(&route->tunnel);
	darr_free(source_route_config.routes);

	for (; node; node = ext_config_next(node)) {
		route = darr_appendz_mt(source_route_config.routes, MTYPE_SOURCE_ROUTE_CONFIG);
		route->name = ext_config_string(node, "name");
		ext_tunnel_config_read(&route->tunnel, node,
				       ext_config_number(node, "binding-label", 0));
	}
}
