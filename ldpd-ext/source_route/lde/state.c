// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/source_route/lde/source_route.h"

static void add_paths(const struct source_route *route, json_object *row)
{
	json_object *list = ext_json_array(row, "path");
	const struct ext_path *path;
	struct ext_nexthops set;

	darr_foreach_p (route->paths, path) {
		const char *reason = source_route_stack(path, &set);
		json_object *item = ext_json_item(list);

		json_object_string_add(item, "name", path->name);
		json_object_int_add(item, "preference", path->preference);
		if (reason)
			json_object_string_add(item, "reason", reason);
	}
}

void source_route_state(struct ext_state *state)
{
	struct ext_tunnel tunnel;
	struct source_route *route;

	frr_each (source_routes, &source_routes, route) {
		const char *reason = source_route_choose(route, &tunnel);
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", route->name);
		if (!reason)
			json_object_string_add(row, "active-path", tunnel.path->name);
		ext_json_status(row, reason ? reason : ext_ingress_obstacle(&route->ingress));
		ext_ingress_state(&route->ingress, row);
		ext_nexthops_state(&tunnel.set, row);
		add_paths(route, row);
		ext_state_add(state, "route", row);
	}
}
