// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each source route on its best usable path. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/source_route/lde/source_route.h"

DEFINE_MTYPE_STATIC(LDP_EXT, SOURCE_ROUTE, "Source route");

struct source_routes_head source_routes = INIT_RBTREE_UNIQ(source_routes);

static struct source_route *route_find(const char *name)
{
	struct source_route key;

	strlcpy(key.name, name, sizeof(key.name));
	return source_routes_find(&source_routes, &key);
}

const char *source_route_try(const struct ext_path *path, struct ext_nexthops *set)
{
	const char *reason = source_route_stack(path, set) ?: path->broken;

	if (reason)
		set->count = 0;
	return reason;
}

const char *source_route_choose(const struct source_route *route, struct ext_tunnel *tunnel)
{
	const struct ext_path *path;

	tunnel->set.count = 0;
	if (route->shutdown)
		return EXT_SHUT_DOWN;
	darr_foreach_p (route->paths, path) {
		tunnel->path = path;
		if (!source_route_try(path, &tunnel->set))
			return NULL;
	}
	tunnel->path = route->paths;
	return route->paths ? source_route_try(route->paths, &tunnel->set) : "it has no path";
}

#define ON_REPAIR "no path is usable, and its traffic is on the repair round its last next hop"

static const char *report(struct source_route *route, const char *reason,
			  const struct ext_tunnel *tunnel)
{
	if (reason && route->on_repair)
		reason = ON_REPAIR;
	ext_ingress_report(&route->ingress, reason, reason ? NULL : tunnel->path->name);
	return reason;
}

const char *source_route_report(struct source_route *route, struct ext_tunnel *tunnel)
{
	return report(route, source_route_choose(route, tunnel), tunnel);
}

/* Whether the plain route to its last hop has the same labels, and is in use */
static bool looks_plain(const struct source_route *route, const struct ext_tunnel *tunnel)
{
	struct ext_fec_key key = { tunnel->path->hops[darr_len(tunnel->path->hops) - 1].prefix };
	const struct ext_destination *destination;
	const struct ext_nexthop *own = tunnel->set.at;
	struct ext_lsp lsp;

	if (own->label_count != 1)
		return false;
	darr_foreach_p (route->ingress.destinations, destination)
		if (ext_prefix_cmp(&destination->prefix, &key.prefix) == 0)
			return false;
	ext_lsp_get(&key, &lsp);
	for (size_t i = 0; i < lsp.count; i++)
		if (lsp.nhlfes[i].nexthop.ifindex == own->ifindex &&
		    lsp.nhlfes[i].received == own->labels[0])
			return true;
	return false;
}

static void update(struct source_route *route)
{
	struct ext_tunnel tunnel;
	const struct ext_path *path;
	const char *reason;

	darr_foreach_p (route->paths, path)
		if (path->constraints && source_route_stack(path, &tunnel.set))
			ext_course_doubt(path);
	reason = source_route_choose(route, &tunnel);
	route->on_repair = reason && !route->shutdown && ext_nexthop_is_repaired(&route->nexthop);
	if (!route->on_repair) {
		route->nexthop = tunnel.set.count ? tunnel.set.at[0] : (struct ext_nexthop){};
		route->ingress.looks_plain = !reason && looks_plain(route, &tunnel);
		ext_ingress_forward(&route->ingress, &tunnel.set);
	}
	report(route, reason, &tunnel);
}

void source_routes_update(void)
{
	struct source_route *route;

	frr_each (source_routes, &source_routes, route)
		update(route);
}

static void label_answered(struct ext_reservation *label)
{
	update(container_of(label, struct source_route, ingress.label));
}

/* The path in use, the standbys, and those that have yet to heal */
static const char *probe_target(const struct ext_ingress *ingress, const struct ext_path *path,
				struct ext_oam_target *target)
{
	const struct source_route *route = container_of(ingress, struct source_route, ingress);
	struct ext_tunnel tunnel;

	if (!path->standby && !path->broken &&
	    (source_route_choose(route, &tunnel) || tunnel.path != path))
		return "it is not in use";
	return source_route_stack(path, &target->set) ?: source_route_fecs(path, target);
}

static void paths_changed(struct ext_ingress *ingress)
{
	update(container_of(ingress, struct source_route, ingress));
	ext_tunnels_changed();
}

static const struct ext_tunnel_ops ops = { NULL, source_route_hops, probe_target, paths_changed };

static struct source_route *route_get(const char *name)
{
	struct source_route *route = route_find(name);

	if (!route) {
		route = XCALLOC(MTYPE_SOURCE_ROUTE, sizeof(*route));
		strlcpy(route->name, name, sizeof(route->name));
		route->ingress.kind = EXT_ROUTE_SOURCE_ROUTED;
		route->ingress.noun = "source route";
		route->ingress.name = route->name;
		route->ingress.ops = &ops;
		route->ingress.label.changed = label_answered;
		source_routes_add(&source_routes, route);
	}
	return route;
}

void source_routes_configure(void)
{
	const struct source_route_entry *entry;
	struct source_route *route;

	frr_each (source_routes, &source_routes, route)
		route->configured = false;
	darr_foreach_p (source_route_config.routes, entry)
		route_get(entry->name)->configured = true;

	frr_each_safe (source_routes, &source_routes, route) {
		if (route->configured)
			continue;
		ext_ingress_configure(&route->ingress, NULL);
		source_routes_del(&source_routes, route);
		XFREE(MTYPE_SOURCE_ROUTE, route);
	}

	darr_foreach_p (source_route_config.routes, entry) {
		route = route_find(entry->name);
		route->paths = entry->tunnel.paths;
		route->shutdown = entry->tunnel.shutdown;
		ext_ingress_configure(&route->ingress, &entry->tunnel);
	}
	ext_ted_want(&source_route_feature, source_route_config.routes);
	source_routes_update();
	ext_tunnels_changed();
}

const char *source_route_tunnel(const char *name, struct ext_tunnel *tunnel)
{
	const struct source_route *route = route_find(name);

	return route ? source_route_choose(route, tunnel) : "it is not configured";
}

void source_routes_zebra_restarted(void)
{
	struct source_route *route;

	frr_each (source_routes, &source_routes, route)
		ext_ingress_zebra_restarted(&route->ingress);
	source_routes_update();
}
