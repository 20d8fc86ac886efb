// SPDX-License-Identifier: GPL-2.0-or-later
/* The ways into a tunnel, and the tunnels as other plugins see them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/lane.h"
#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tunnel.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DESTINATIONS, "Tunnel destinations");

DEFINE_HOOK(ext_tunnels_changed, (), ());
DEFINE_HOOK(ext_nexthop_repaired, (const struct ext_nexthop *nexthop), (nexthop));

DECLARE_DLIST(ext_ingresses, struct ext_ingress, item);

static struct ext_ingresses_head routed = INIT_DLIST(routed);
static const char *(*lookups[EXT_MAX_FEATURES])(const char *name, struct ext_tunnel *tunnel);

void ext_tunnels_provide(const struct ext_feature *feature,
			 const char *(*lookup)(const char *name, struct ext_tunnel *tunnel))
{
	lookups[feature->index] = lookup;
}

const char *ext_tunnel_get(const char *provider, const char *name, struct ext_tunnel *tunnel)
{
	tunnel->set.count = 0;
	ext_feature_each (feature)
		if (strmatch(feature->name, provider))
			return lookups[feature->index](name, tunnel);
	return "it is not configured";
}

static void report_change(struct event *event)
{
	hook_call(ext_tunnels_changed);
}

void ext_tunnels_changed(void)
{
	static struct event *event;

	if (!event)
		event_add_event(master, report_change, NULL, 0, &event);
}

bool ext_nexthop_is_repaired(const struct ext_nexthop *nexthop)
{
	return hook_call(ext_nexthop_repaired, nexthop);
}

void ext_nexthop_for_ipv6(struct ext_nexthop *nexthop)
{
	const struct ext_peer *peer = nexthop->gateway.family == AF_INET
					      ? ext_peer_by_address(&nexthop->gateway)
					      : NULL;
	const struct ext_link *link;

	if (!peer)
		return;
	darr_foreach_p (peer->links, link)
		if (link->ifindex == nexthop->ifindex && link->gateway.family == AF_INET6)
			nexthop->gateway = link->gateway;
}

static int destination_cmp(const void *a, const void *b)
{
	return ext_prefix_cmp(a, b);
}

void ext_ingress_configure(struct ext_ingress *ingress, const struct ext_tunnel_config *config)
{
	struct ext_destination *wanted = NULL, *old, *kept;
	uint32_t label = config ? config->label : 0;

	for (size_t i = 0; config && i < darr_len(config->destinations); i++)
		darr_appendz_mt(wanted, MTYPE_DESTINATIONS)->prefix = config->destinations[i];

	darr_foreach_p (ingress->destinations, old) {
		kept = wanted ? bsearch(old, wanted, darr_len(wanted), sizeof(*wanted),
					destination_cmp)
			      : NULL;
		if (kept)
			kept->sent = old->sent;
		else
			ext_fib_route(&old->sent, ingress->kind, 0, &old->prefix, NULL);
	}
	if (wanted && !ingress->destinations)
		ext_ingresses_add_tail(&routed, ingress);
	else if (!wanted && ingress->destinations)
		ext_ingresses_del(&routed, ingress);
	if (wanted || ingress->destinations)
		ext_lanes_review();
	darr_free(ingress->destinations);
	ingress->destinations = wanted;

	if (label != ingress->label.low)
		ext_fib_tunnel(&ingress->label_sent, ingress->label.low, NULL);
	ext_reserve(&ingress->label, label, label);

	ingress->config = config;
	ext_courses_configure(ingress);
	if (config)
		return;
	ext_meter(&ingress->metered, NULL);
	ext_ingress_report(ingress, "it has been removed", NULL);
	ext_history_free(&ingress->history);
}

bool ext_ingresses_cover(const struct ext_prefix *address)
{
	const struct ext_destination *destination;
	const struct ext_ingress *ingress;

	frr_each (ext_ingresses_const, &routed, ingress)
		darr_foreach_p (ingress->destinations, destination)
			if (ext_prefix_covers(&destination->prefix, address))
				return true;
	return false;
}

static void forward_destination(const struct ext_ingress *ingress,
				struct ext_destination *destination, const struct ext_nexthops *set)
{
	struct ext_nexthops usable;

	usable.count = 0;
	for (size_t i = 0; set && i < set->count; i++) {
		struct ext_nexthop nexthop = set->at[i];

		if (destination->prefix.family == AF_INET6)
			ext_nexthop_for_ipv6(&nexthop);
		ext_nexthops_add(&usable, &nexthop, NO_LABEL);
	}
	ext_fib_route(&destination->sent, ingress->kind, EXT_ROUTE_DISTANCE(ingress->kind),
		      &destination->prefix, &usable);
}

/* A signalled LSP's label is its own. */
static void meter(struct ext_ingress *ingress, const struct ext_nexthops *set)
{
	bool signalled = ingress->kind == EXT_ROUTE_SIGNALLED;

	ext_meter(&ingress->metered,
		  &(struct ext_packets){ signalled ? EXT_METER_CR_LSP : EXT_METER_SOURCE_ROUTE,
					 ingress->name, ingress->config->terms,
					 ingress->label.granted ? ingress->label.low : NO_LABEL,
					 set, signalled, ingress->looks_plain,
					 ingress->config->destinations,
					 darr_len(ingress->config->destinations) });
}

void ext_ingress_forward(struct ext_ingress *ingress, const struct ext_nexthops *set)
{
	struct ext_destination *destination;

	meter(ingress, set);
	darr_foreach_p (ingress->destinations, destination)
		forward_destination(ingress, destination, set);
	ext_fib_tunnel(&ingress->label_sent, ingress->label.low,
		       ingress->label.granted ? set : NULL);
}

void ext_ingress_zebra_restarted(struct ext_ingress *ingress)
{
	struct ext_destination *destination;

	darr_foreach_p (ingress->destinations, destination)
		destination->sent = 0;
	ingress->label_sent = 0;
}

const char *ext_ingress_obstacle(const struct ext_ingress *ingress)
{
	const char *reason = ext_reservation_obstacle(&ingress->label);
	const struct ext_destination *destination;

	darr_foreach_p (ingress->destinations, destination)
		if (!reason)
			reason = ext_route_obstacle(destination->sent, ingress->kind,
						    &destination->prefix);
	return reason ? reason
		      : ext_lsp_obstacle(ingress->label_sent,
					 ingress->label.id ? ingress->label.low : NO_LABEL);
}

static void installed(struct ext_wait *wait)
{
	struct ext_ingress *ingress = container_of(wait, struct ext_ingress, install);
	const char *reason = ext_ingress_obstacle(ingress);

	if (reason && strmatch(reason, EXT_PENDING))
		ext_kernel_wait(wait, installed);
	else
		ext_history_note(&ingress->history, ingress->noun, ingress->name, reason,
				 ingress->way);
}

void ext_ingress_report(struct ext_ingress *ingress, const char *reason, const char *path)
{
	ext_kernel_cancel(&ingress->install);
	if (reason) {
		ext_history_note(&ingress->history, ingress->noun, ingress->name, reason, NULL);
		return;
	}
	snprintf(ingress->way, sizeof(ingress->way), "on path %s", path);
	installed(&ingress->install);
}

/* This router can see no further than the link to its neighbor. */
static void add_unchecked(const struct ext_path *path, json_object *row)
{
	size_t first = ext_path_own_hops(path);
	json_object *list = NULL;

	for (size_t i = first; i < darr_len(path->hops); i++) {
		if (i == first && !path->hops[i].loose)
			continue;
		list = list ?: ext_json_array(row, "unchecked-hop");
		json_array_string_addf(list,
				       ext_prefix_is_host(&path->hops[i].prefix) ? "%pLA" : "%pLP",
				       &path->hops[i].prefix);
	}
}

void ext_ingress_status(const struct ext_ingress *ingress, const char *reason,
			const struct ext_path *path, json_object *row)
{
	const struct ext_watch *watch = !reason && path->course ? &path->course->watch : NULL;

	reason = reason ?: ext_ingress_obstacle(ingress);
	ext_json_status(row, reason);
	if (reason || (watch && watch->verdict == EXT_WATCH_SOUND))
		return;
	add_unchecked(path, row);
	if (!ingress->config->monitor_ms)
		return;
	json_object_string_add(row, "status", "unverified");
	json_object_string_add(row, "reason",
			       watch && watch->why[0]
				       ? watch->why
				       : "it carries traffic, and no probe has been answered yet");
}

void ext_ingress_state(const struct ext_ingress *ingress, const struct ext_state *state,
		       json_object *row)
{
	json_object *list = ext_json_array(row, "destination");
	const struct ext_destination *destination;

	darr_foreach_p (ingress->destinations, destination)
		json_array_string_addf(list, "%pLP", &destination->prefix);
	if (ingress->label.id)
		ext_json_label(row, "in-label", ingress->label.low);
	if (ingress->config->description)
		json_object_string_add(row, "description", ingress->config->description);
	ext_meter_state(ingress->metered, row);
	ext_history_state(&ingress->history, state, row);
}
