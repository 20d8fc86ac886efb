// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each source route on its best usable path. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/source_route/lde/source_route.h"

DEFINE_MTYPE_STATIC(LDP_EXT, SOURCE_ROUTE, "Source route");

PREDECL_RBTREE_UNIQ(routes);

struct route {
	struct routes_item item;
	char name[64];
	bool configured;
	struct ext_path *paths; /* a darr */
	struct ext_ingress ingress;
};

static int route_cmp(const struct route *a, const struct route *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(routes, struct route, item, route_cmp);

static struct routes_head routes = INIT_RBTREE_UNIQ(routes);

static struct route *route_find(const char *name)
{
	struct route key;

	strlcpy(key.name, name, sizeof(key.name));
	return routes_find(&routes, &key);
}

static const char *choose(const struct route *route, struct ext_tunnel *tunnel)
{
	const struct ext_path *path;

	tunnel->set.count = 0;
	darr_foreach_p (route->paths, path) {
		tunnel->path = path;
		if (!source_route_stack(path, &tunnel->set))
			return NULL;
	}
	return route->paths ? source_route_stack(route->paths, &tunnel->set) : "it has no path";
}

static void update(struct route *route)
{
	struct ext_tunnel tunnel;

	choose(route, &tunnel);
	ext_ingress_forward(&route->ingress, &tunnel.set);
}

static void update_all(void)
{
	struct route *route;

	frr_each (routes, &routes, route)
		update(route);
}

static void label_answered(struct ext_reservation *label)
{
	update(container_of(label, struct route, ingress.label));
}

static struct route *route_get(const char *name)
{
	struct route *route = route_find(name);

	if (!route) {
		route = XCALLOC(MTYPE_SOURCE_ROUTE, sizeof(*route));
		strlcpy(route->name, name, sizeof(route->name));
		route->ingress.kind = EXT_ROUTE_SOURCE_ROUTED;
		route->ingress.label.changed = label_answered;
		routes_add(&routes, route);
	}
	return route;
}

static void configure(const struct lyd_node *first)
{
	const struct ext_path *path;
	struct route *route;
	bool needs_ted = false;

	frr_each (routes, &routes, route)
		route->configured = false;
	for (const struct lyd_node *entry = first; entry; entry = ext_config_next(entry))
		route_get(ext_config_string(entry, "name"))->configured = true;

	frr_each_safe (routes, &routes, route) {
		if (route->configured)
			continue;
		ext_ingress_configure(&route->ingress, NULL, 0);
		routes_del(&routes, route);
		darr_free(route->paths);
		XFREE(MTYPE_SOURCE_ROUTE, route);
	}

	for (const struct lyd_node *entry = first; entry; entry = ext_config_next(entry)) {
		route = route_find(ext_config_string(entry, "name"));
		ext_paths_of(entry, &route->paths);
		ext_ingress_configure(&route->ingress, entry,
				      ext_config_number(entry, "binding-label", 0));
		darr_foreach_p (route->paths, path)
			needs_ted |= source_route_needs_ted(path);
	}
	ext_ted_want(&source_route_feature, needs_ted);
	update_all();
	ext_tunnels_changed();
}

static const char *tunnel_get(const char *name, struct ext_tunnel *tunnel)
{
	const struct route *route = route_find(name);

	return route ? choose(route, tunnel) : "it is not configured";
}

static void add_paths(const struct route *route, json_object *row)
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

static void state(struct ext_state *state)
{
	struct ext_tunnel tunnel;
	struct route *route;

	frr_each (routes, &routes, route) {
		const char *reason = choose(route, &tunnel);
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

static void zebra_restarted(void)
{
	struct route *route;

	frr_each (routes, &routes, route)
		ext_ingress_zebra_restarted(&route->ingress);
	update_all();
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	ext_tunnels_changed();
}

static int tunnels_changed(void)
{
	update_all();
	return 0;
}

static void start(void)
{
	ext_tunnels_provide(&source_route_feature, tunnel_get);
	hook_register(ext_tunnels_changed, tunnels_changed);
}

static const struct ext_lde_plugin plugin = {
	.feature = &source_route_feature,
	.init = start,
	.configure = configure,
	.peer_event = peer_event,
	.ted_changed = ext_tunnels_changed,
	.zebra_restarted = zebra_restarted,
	.state = state,
};
EXT_LDE_PLUGIN(plugin);
