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
		const char *reason = source_route_try(path, &set);
		json_object *item = ext_course_state(path, list);

		if (reason)
			json_object_string_add(item, "reason", reason);
	}
}

static void add_routes(struct ext_state *state)
{
	struct ext_tunnel tunnel = {};
	struct source_route *route;

	ext_state_each (state, source_routes, &source_routes, route, name) {
		const char *reason = source_route_report(route, &tunnel);
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", route->name);
		if (!reason)
			json_object_string_add(row, "active-path", tunnel.path->name);
		ext_ingress_status(&route->ingress, reason, tunnel.path, row);
		ext_ingress_state(&route->ingress, state, row);
		ext_nexthops_state(&tunnel.set, row);
		add_paths(route, row);
		ext_state_add(state, row);
	}
}

const struct ext_state_list source_route_state[] = {
	{ "route", add_routes, ext_state_name },
	{},
};
