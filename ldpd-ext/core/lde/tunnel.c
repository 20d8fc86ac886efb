// SPDX-License-Identifier: GPL-2.0-or-later
/* The ways into a tunnel, and the tunnels as other plugins see them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tunnel.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DESTINATIONS, "Tunnel destinations");

const char *ext_tunnel_get(const char *owner, const char *name, struct ext_tunnel *tunnel)
{
	tunnel->set.count = 0;
	ext_plugin_each (plugin)
		if (strmatch(plugin->feature->name, owner))
			return plugin->tunnel(name, tunnel);
	return "it is not configured";
}

static void report_change(struct event *event)
{
	EXT_CALL_ENABLED(tunnels_changed);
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

void ext_entrance_configure(struct ext_entrance *entrance, const struct lyd_node *node,
			    uint32_t label)
{
	struct ext_destination *wanted = NULL, *old, *kept;

	ext_config_each (entry, node, "destination")
		ext_config_prefix(entry, "prefix",
				  &darr_appendz_mt(wanted, MTYPE_DESTINATIONS)->prefix);
	if (wanted)
		qsort(wanted, darr_len(wanted), sizeof(*wanted), destination_cmp);

	darr_foreach_p (entrance->destinations, old) {
		kept = wanted ? bsearch(old, wanted, darr_len(wanted), sizeof(*wanted),
					destination_cmp)
			      : NULL;
		if (kept)
			kept->sent = old->sent;
		else
			ext_fib_route(&old->sent, entrance->kind, 0, &old->prefix, NULL);
	}
	darr_free(entrance->destinations);
	entrance->destinations = wanted;

	if (label != entrance->label.low)
		ext_fib_lsp(&entrance->label_sent, entrance->label.low, NULL);
	ext_reserve(&entrance->label, label, label);
}

static void forward_destination(const struct ext_entrance *entrance,
				struct ext_destination *destination, const struct ext_nexthops *set)
{
	struct ext_nexthops usable;

	usable.count = 0;
	for (size_t i = 0; set && i < set->count; i++) {
		struct ext_nexthop nexthop = set->at[i];

		if (destination->prefix.family == AF_INET || ext_nexthop_for_ipv6(&nexthop))
			ext_nexthops_add(&usable, &nexthop, NO_LABEL);
	}
	ext_fib_route(&destination->sent, entrance->kind, EXT_ROUTE_DISTANCE(entrance->kind),
		      &destination->prefix, &usable);
}

void ext_entrance_forward(struct ext_entrance *entrance, const struct ext_nexthops *set)
{
	struct ext_destination *destination;

	darr_foreach_p (entrance->destinations, destination)
		forward_destination(entrance, destination, set);
	ext_fib_lsp(&entrance->label_sent, entrance->label.low,
		    entrance->label.granted ? set : NULL);
}

void ext_entrance_zebra_restarted(struct ext_entrance *entrance)
{
	struct ext_destination *destination;

	darr_foreach_p (entrance->destinations, destination)
		destination->sent = 0;
	entrance->label_sent = 0;
}

const char *ext_entrance_obstacle(const struct ext_entrance *entrance)
{
	const struct ext_destination *destination;

	if (ext_reservation_obstacle(&entrance->label))
		return ext_reservation_obstacle(&entrance->label);
	darr_foreach_p (entrance->destinations, destination)
		if (!destination->sent)
			return "an IPv6 destination needs LDP over IPv6 on the first link";
	return ext_fib_obstacle(entrance->label.id ? entrance->label.low : NO_LABEL);
}

void ext_entrance_state(const struct ext_entrance *entrance, json_object *row)
{
	json_object *list = ext_json_array(row, "destination");
	const struct ext_destination *destination;

	darr_foreach_p (entrance->destinations, destination)
		json_array_string_addf(list, "%pLP", &destination->prefix);
	if (entrance->label.id)
		ext_json_label(row, "in-label", entrance->label.low);
}
