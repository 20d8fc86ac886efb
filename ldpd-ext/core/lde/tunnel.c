// SPDX-License-Identifier: GPL-2.0-or-later
/* The ways into a tunnel, and the tunnels as other plugins see them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tunnel.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DESTINATIONS, "Tunnel destinations");

DEFINE_HOOK(ext_tunnels_changed, (), ());

static ext_tunnel_lookup *lookups[EXT_MAX_FEATURES];

void ext_tunnels_provide(const struct ext_feature *feature, ext_tunnel_lookup *lookup)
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

bool ext_nexthop_for_ipv6(struct ext_nexthop *nexthop)
{
	const struct ext_peer *peer;
	const struct ext_link *link;

	if (nexthop->gateway.family == AF_INET6)
		return true;

	peer = ext_peer_by_address(&nexthop->gateway);
	if (!peer)
		return false;
	darr_foreach_p (peer->links, link) {
		if (link->ifindex == nexthop->ifindex && link->gateway.family == AF_INET6) {
			nexthop->gateway = link->gateway;
			return true;
		}
	}
	return false;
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
	darr_free(ingress->destinations);
	ingress->destinations = wanted;

	if (label != ingress->label.low)
		ext_fib_lsp(&ingress->label_sent, ingress->label.low, NULL);
	ext_reserve(&ingress->label, label, label);
}

static void forward_destination(const struct ext_ingress *ingress,
				struct ext_destination *destination, const struct ext_nexthops *set)
{
	struct ext_nexthops usable;

	usable.count = 0;
	for (size_t i = 0; set && i < set->count; i++) {
		struct ext_nexthop nexthop = set->at[i];

		if (destination->prefix.family == AF_INET || ext_nexthop_for_ipv6(&nexthop))
			ext_nexthops_add(&usable, &nexthop, NO_LABEL);
	}
	ext_fib_route(&destination->sent, ingress->kind, EXT_ROUTE_DISTANCE(ingress->kind),
		      &destination->prefix, &usable);
}

void ext_ingress_forward(struct ext_ingress *ingress, const struct ext_nexthops *set)
{
	struct ext_destination *destination;

	darr_foreach_p (ingress->destinations, destination)
		forward_destination(ingress, destination, set);
	ext_fib_lsp(&ingress->label_sent, ingress->label.low, ingress->label.granted ? set : NULL);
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
			reason =
				destination->sent
					? ext_route_obstacle(destination->sent, ingress->kind,
							     &destination->prefix)
					: "an IPv6 destination needs LDP over IPv6 on the first link";
	return reason ? reason
		      : ext_lsp_obstacle(ingress->label_sent,
					 ingress->label.id ? ingress->label.low : NO_LABEL);
}

void ext_ingress_state(const struct ext_ingress *ingress, json_object *row)
{
	json_object *list = ext_json_array(row, "destination");
	const struct ext_destination *destination;

	darr_foreach_p (ingress->destinations, destination)
		json_array_string_addf(list, "%pLP", &destination->prefix);
	if (ingress->label.id)
		ext_json_label(row, "in-label", ingress->label.low);
}
