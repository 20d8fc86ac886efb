// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds routers, addresses and links in the topology. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/graph.h"

static struct ext_graph graph;
uint32_t ext_ted_version;

#define each_with(entry, wanted)                                                                   \
	for (const struct ext_graph_prefix *entry = first_with(wanted); entry;                     \
	     entry = next_with(entry))

static const struct ext_graph_prefix *first_with(const struct ext_prefix *prefix)
{
	size_t low = 0, high = darr_len(graph.prefixes);

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (ext_prefix_cmp(&graph.prefixes[middle].prefix, prefix) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < darr_len(graph.prefixes) &&
			       ext_prefix_cmp(&graph.prefixes[low].prefix, prefix) == 0
		       ? &graph.prefixes[low]
		       : NULL;
}

static const struct ext_graph_prefix *next_with(const struct ext_graph_prefix *entry)
{
	return entry < darr_last(graph.prefixes) &&
			       ext_prefix_cmp(&entry[1].prefix, &entry->prefix) == 0
		       ? entry + 1
		       : NULL;
}

static bool in_one_graph(uint32_t router, uint32_t other)
{
	return graph.routers[router].source == graph.routers[other].source;
}

size_t ext_ted_size(void)
{
	return darr_len(graph.routers);
}

uint8_t ext_ted_igp(uint32_t router)
{
	return graph.routers[router].source >> 16;
}

uint32_t ext_ted_area(uint32_t router)
{
	return graph.routers[router].area;
}

/* Two routers between the levels of IS-IS both advertise what is one router's in the lower. */
static bool is_anycast(const struct ext_prefix *address)
{
	bool shared = false;

	each_with (entry, address) {
		if (entry->rank == EXT_RANK_ADVERTISED && !entry->anycast)
			return false;
		shared |= entry->anycast;
	}
	return shared;
}

bool ext_ted_is_border(uint32_t router)
{
	return graph.routers[router].border;
}

struct ext_ted_offer *ext_ted_offers(const struct ext_prefix *prefix, uint32_t beside)
{
	struct ext_ted_offer *offers = NULL;

	each_with (entry, prefix)
		if (entry->rank == EXT_RANK_ADVERTISED && in_one_graph(entry->router, beside))
			*darr_append_mt(offers, MTYPE_TED) =
				(struct ext_ted_offer){ entry->router, entry->metric };
	return offers;
}

uint32_t ext_ted_owner(const struct ext_prefix *address)
{
	const struct ext_graph_prefix *best = ext_prefix_is_host(address) ? first_with(address)
									  : NULL;

	if (!best || is_anycast(address))
		return EXT_TED_NONE;
	each_with (rival, address)
		if (rival->router != best->router && rival->rank == best->rank &&
		    rival->metric == best->metric && in_one_graph(rival->router, best->router))
			return EXT_TED_NONE;
	return best->router;
}

uint32_t ext_ted_router(struct in_addr id)
{
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return ext_ted_owner(&address);
}

uint32_t ext_ted_router_in(uint8_t route_type, struct in_addr id)
{
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	each_with (entry, &address)
		if (graph.routers[entry->router].source >> 16 == route_type)
			return entry->router;
	return EXT_TED_NONE;
}

uint32_t ext_ted_beside(uint32_t router, uint32_t other)
{
	struct ext_prefix id;

	if (router == EXT_TED_NONE || other == EXT_TED_NONE || in_one_graph(router, other))
		return router;
	ext_prefix_set_host(&id, AF_INET, &graph.routers[router].id);
	each_with (entry, &id)
		if (in_one_graph(entry->router, other))
			return entry->router;
	return EXT_TED_NONE;
}

struct in_addr ext_ted_id(uint32_t router)
{
	return graph.routers[router].id;
}

const struct ext_prefix *ext_ted_loopback(uint32_t router)
{
	return &graph.routers[router].loopback;
}

size_t ext_ted_edge_count(void)
{
	return darr_len(graph.edges);
}

size_t ext_ted_edge_number(const struct ext_ted_edge *edge)
{
	return edge - graph.edges;
}

const struct ext_ted_attributes *ext_ted_attributes(const struct ext_ted_edge *edge)
{
	return &graph.attributes[edge - graph.edges];
}

const struct ext_ted_edge *ext_ted_next_edge(uint32_t router, const struct ext_ted_edge *after)
{
	size_t at = after ? (size_t)(after - graph.edges) + 1 : graph.routers[router].first_edge;

	return at < darr_len(graph.edges) && graph.edges[at].from == router ? &graph.edges[at]
									    : NULL;
}

bool ext_ted_link_has_failed(struct in_addr neighbor, ifindex_t ifindex)
{
	uint32_t router = ext_ted_router(neighbor);
	const struct ext_graph_port *port;
	bool runs = false;

	darr_foreach_p (graph.ports, port) {
		if (router == EXT_TED_NONE || port->ifindex != ifindex ||
		    port->source != graph.routers[router].source)
			continue;
		if (port->neighbor == router)
			return false;
		runs = true;
	}
	return runs;
}

enum ext_ted_link ext_ted_link(struct in_addr neighbor, ifindex_t ifindex)
{
	uint32_t router = ext_ted_router(neighbor);
	enum ext_ted_link state = EXT_TED_LINK_NO_IGP;
	const struct ext_graph_port *port;

	darr_foreach_p (graph.ports, port) {
		if (port->ifindex != ifindex)
			continue;
		if (router != EXT_TED_NONE && port->neighbor == router)
			return EXT_TED_LINK_ADJACENT;
		state = EXT_TED_LINK_NOT_ADJACENT;
	}
	return state;
}

static bool advertises(uint32_t router, const struct ext_prefix *subnet)
{
	each_with (entry, subnet)
		if (entry->router == router)
			return true;
	return false;
}

/* Whether it has just one router, or else two that are adjacent */
static bool is_in_use(const struct ext_prefix *subnet)
{
	each_with (entry, subnet)
		ext_ted_each_edge (edge, entry->router)
			if (advertises(edge->to, subnet))
				return true;
	return !next_with(first_with(subnet));
}

static const struct ext_graph_prefix *subnet_of(const struct ext_prefix *address,
						struct ext_prefix *shorter)
{
	const struct ext_graph_prefix *subnet = NULL;

	for (int len = address->len - 1; len > 0 && !subnet; len--) {
		ext_prefix_set(shorter, address->family, address->addr, len);
		subnet = first_with(shorter);
	}
	return subnet;
}

struct ext_ted_offer *ext_ted_subnet_offers(const struct ext_prefix *address, uint32_t beside)
{
	struct ext_prefix shorter;
	const struct ext_graph_prefix *subnet = subnet_of(address, &shorter);

	return subnet ? ext_ted_offers(&shorter, beside == EXT_TED_NONE ? subnet->router : beside)
		      : NULL;
}

/* Where links have no addresses, the two routers at least advertise the same subnet. */
bool ext_ted_has_link_to(uint32_t router, const struct ext_prefix *address, uint32_t *to)
{
	uint32_t owner = ext_ted_owner(address);
	struct ext_prefix shorter;
	const struct ext_graph_prefix *subnet = subnet_of(address, &shorter);
	bool found = false;

	*to = owner;
	if (owner == EXT_TED_NONE && !subnet)
		return true;
	if (router == EXT_TED_NONE && subnet)
		return is_in_use(&shorter);
	router = ext_ted_beside(router, owner == EXT_TED_NONE ? subnet->router : owner);
	if (router == EXT_TED_NONE || router == owner)
		return true;

	ext_ted_each_edge (edge, router) {
		if (edge->remote.family == address->family
			    ? ext_prefix_cmp(&edge->remote, address) != 0
		    : owner != EXT_TED_NONE
			    ? edge->to != owner
			    : !advertises(router, &shorter) || !advertises(edge->to, &shorter))
			continue;
		*to = found && *to != edge->to ? EXT_TED_NONE : edge->to;
		if (*to == EXT_TED_NONE)
			return true;
		found = true;
	}
	return found;
}

void ext_ted_replace(const struct ext_graph *new_graph)
{
	ext_graph_free(&graph);
	graph = *new_graph;
	ext_ted_version++;
}
