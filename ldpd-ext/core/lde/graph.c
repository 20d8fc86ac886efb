// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Makes a graph of routers from a link-state database. A broadcast network becomes an edge
 * from each of its routers to each other one.
 */

#include <zebra.h>
#include <math.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/graph.h"

DEFINE_MTYPE(LDP_EXT, TED, "Topology");

/* A router or a network, with its records. The first record says which. */
struct node {
	uint64_t key;
	const struct ext_lsdb_record *first, *end;
	bool reached;
	/* In the graph: among the routers, or among the networks */
	uint32_t number;
};

#define each_record(record, node)                                                                  \
	for (const struct ext_lsdb_record *record = (node)->first; record < (node)->end; record++)

/* A node may have a great many prefixes after its links. */
#define each_link(link, node)                                                                      \
	for (const struct ext_lsdb_record *link = next_link(node, (node)->first); link;            \
	     link = next_link(node, link + 1))

static const struct ext_lsdb_record *next_link(const struct node *node,
					       const struct ext_lsdb_record *from)
{
	while (from < node->end && from->kind < EXT_LSDB_LINK)
		from++;
	return from < node->end && from->kind == EXT_LSDB_LINK ? from : NULL;
}

static bool is_network(const struct node *node)
{
	return node->first->kind == EXT_LSDB_NETWORK;
}

static int record_cmp(const void *a, const void *b)
{
	const struct ext_lsdb_record *one = a, *other = b;

	if (one->node != other->node)
		return numcmp(one->node, other->node);
	if (one->kind != other->kind)
		return numcmp(one->kind, other->kind);
	if (one->metric != other->metric)
		return numcmp(one->metric, other->metric);
	if (one->area != other->area)
		return numcmp(one->area, other->area);
	return one->far != other->far ? numcmp(one->far, other->far)
				      : ext_prefix_cmp(&one->prefix, &other->prefix);
}

static int key_cmp(const void *a, const void *b)
{
	return numcmp(*(const uint64_t *)a, *(const uint64_t *)b);
}

static struct node *nodes_of(struct ext_lsdb_record *records)
{
	struct node *nodes = NULL, *last = NULL;
	const struct ext_lsdb_record *record;

	qsort(records, darr_len(records), sizeof(*records), record_cmp);
	darr_foreach_p (records, record) {
		if (last && last->key == record->node) {
			last->end++;
		} else if (record->kind < EXT_LSDB_LINK) {
			last = darr_append_mt(nodes, MTYPE_TED);
			*last = (struct node){ record->node, record, record + 1 };
		}
	}
	return nodes;
}

static unsigned int common_bits(const struct ext_prefix *a, const struct ext_prefix *b)
{
	unsigned int bits = 0;

	while (a->family == b->family && bits < a->len &&
	       !((a->addr[bits / 8] ^ b->addr[bits / 8]) & (0x80 >> bits % 8)))
		bits++;
	return bits + (a->family == b->family);
}

/* The other direction of a link. Among parallel links, its address is the most alike. */
static const struct ext_lsdb_record *reverse_of(const struct ext_lsdb_record *link,
						const struct node *far)
{
	const struct ext_lsdb_record *best = NULL;

	each_link (back, far)
		if (back->far == link->node && back->area == link->area &&
		    (!best || common_bits(&link->prefix, &back->prefix) >
				      common_bits(&link->prefix, &best->prefix)))
			best = back;
	return best;
}

/* NULL unless both ends advertise the link. */
static struct node *far_end(struct node *nodes, const struct ext_lsdb_record *link)
{
	struct node *far = bsearch(&link->far, nodes, darr_len(nodes), sizeof(*nodes), key_cmp);

	return far && far->key != link->node && reverse_of(link, far) ? far : NULL;
}

/* What lies beyond a partition stays in the database until it ages out. */
static void mark_reached(struct node *nodes)
{
	struct node **queue = NULL, *node;

	darr_foreach_p (nodes, node) {
		node->reached = node->first->kind == EXT_LSDB_SELF;
		if (node->reached)
			darr_push(queue, node);
	}
	for (size_t i = 0; i < darr_len(queue); i++) {
		each_link (link, queue[i]) {
			node = far_end(nodes, link);
			if (!node || node->reached)
				continue;
			node->reached = true;
			darr_push(queue, node);
		}
	}
	darr_free(queue);
}

static int host_cmp(const void *a, const void *b)
{
	const struct ext_lsdb_record *one = *(void *const *)a, *other = *(void *const *)b;
	int order = ext_prefix_cmp(&one->prefix, &other->prefix);

	return order ? order : numcmp(one->area, other->area);
}

/* A prefix's record has no far node, so that member notes whether another router advertises it. */
static void mark_anycast(const struct node *nodes)
{
	struct ext_lsdb_record **hosts = NULL;
	const struct node *node;

	darr_foreach_p (nodes, node)
		each_record (record, node)
			if (node->reached && record->kind == EXT_LSDB_PREFIX &&
			    ext_prefix_is_host(&record->prefix))
				darr_push(hosts, (struct ext_lsdb_record *)record);
	if (hosts)
		qsort(hosts, darr_len(hosts), sizeof(void *), host_cmp);
	for (size_t first = 0, end; first < darr_len(hosts); first = end) {
		bool shared = false;

		for (end = first; end < darr_len(hosts) && !host_cmp(&hosts[first], &hosts[end]);
		     end++)
			shared |= hosts[end]->node != hosts[first]->node;
		for (size_t i = first; i < end; i++)
			hosts[i]->far = shared;
	}
	darr_free(hosts);
}

/*
 * OSPF's router ID is one router's, though the far end of an unnumbered link may advertise it too.
 */
static bool is_anycast(const struct ext_lsdb_record *record, uint32_t source)
{
	return record->kind == EXT_LSDB_PREFIX && record->far && source >> 16 == ZEBRA_ROUTE_ISIS;
}

static struct ext_graph_prefix *add_prefix(struct ext_graph *graph, const struct ext_prefix *prefix,
					   enum ext_graph_rank rank, uint32_t metric,
					   uint32_t router)
{
	struct ext_graph_prefix *entry = darr_append_mt(graph->prefixes, MTYPE_TED);

	*entry = (struct ext_graph_prefix){ *prefix, rank, .metric = metric, .router = router };
	return entry;
}

/*
 * The router ID if that is advertised, and else the nearest host prefix, IPv4 first. It may have
 * none.
 */
static const struct ext_lsdb_record *loopback_of(const struct node *node, uint32_t source)
{
	static const struct ext_lsdb_record none;
	const struct ext_lsdb_record *best = NULL, *otherwise = node->first;

	each_record (record, node) {
		bool is_id = ext_prefix_cmp(&record->prefix, &node->first->prefix) == 0;

		if (record->kind != EXT_LSDB_PREFIX || !ext_prefix_is_host(&record->prefix))
			continue;
		if (is_id && !is_anycast(record, source))
			return record;
		if (is_id)
			otherwise = &none;
		if (!record->far &&
		    (!best || (best->prefix.family != AF_INET && record->prefix.family == AF_INET)))
			best = record;
	}
	return best ? best : otherwise;
}

static void add_router(struct ext_graph *graph, uint32_t source, struct node *node)
{
	const struct ext_lsdb_record *loopback = loopback_of(node, source);
	struct ext_graph_router router = { source, .loopback = loopback->prefix,
					   .area = loopback->area };

	memcpy(&router.id,
	       (router.loopback.family == AF_INET ? &router.loopback : &node->first->prefix)->addr,
	       sizeof(router.id));
	node->number = darr_len(graph->routers);
	*darr_append_mt(graph->routers, MTYPE_TED) = router;

	each_record (record, node) {
		graph->routers[node->number].border |= record->kind < EXT_LSDB_LINK &&
						       record->metric;
		if (record->kind == EXT_LSDB_PREFIX)
			add_prefix(graph, &record->prefix, EXT_RANK_ADVERTISED, record->metric,
				   node->number)
				->anycast = is_anycast(record, source);
		else if (record->prefix.family && record->kind < EXT_LSDB_TE_METRIC)
			add_prefix(graph, &record->prefix,
				   record->kind < EXT_LSDB_LINK ? EXT_RANK_ROUTER_ID
								: EXT_RANK_INTERFACE,
				   0, node->number);
	}
}

/* An unnumbered link's attributes may come with the address that it borrows. */
static bool describes(const struct ext_lsdb_record *record, const struct ext_lsdb_record *link)
{
	return record->far == link->far && record->area == link->area &&
	       (!record->prefix.family || !link->prefix.family ||
		ext_prefix_cmp(&record->prefix, &link->prefix) == 0);
}

static void add_attributes(struct ext_graph *graph, const struct node *from,
			   const struct ext_lsdb_record *link)
{
	struct ext_ted_attributes *attributes = darr_appendz_mt(graph->attributes, MTYPE_TED);
	const struct ext_lsdb_record *record;
	uint32_t common = UINT32_MAX;
	int ungrouped = 0;

	if (ext_prefix_cmp(&link->prefix, &graph->routers[from->number].loopback) != 0)
		attributes->local = link->prefix;
	for (size_t i = 0; i < EXT_PRIORITIES; i++)
		attributes->unreserved[i] = INFINITY;
	/* Each kind is sorted by its value, so the highest stays. */
	for (record = from->first; record < from->end; record++) {
		if ((record->kind != EXT_LSDB_LINK && record->kind < EXT_LSDB_TE_METRIC) ||
		    !describes(record, link))
			continue;
		if (record->kind == EXT_LSDB_LINK) {
			ungrouped += ext_prefix_cmp(&record->prefix, &link->prefix) == 0;
		} else if (record->kind == EXT_LSDB_TE_METRIC) {
			attributes->te_metric = record->metric;
		} else if (record->kind == EXT_LSDB_DELAY) {
			attributes->delay = record->metric;
		} else if (record->kind == EXT_LSDB_GROUPS) {
			common &= record->metric;
			attributes->any_groups |= record->metric;
			ungrouped--;
		} else {
			for (size_t i = record->kind - EXT_LSDB_UNRESERVED; i < EXT_PRIORITIES; i++)
				memcpy(&attributes->unreserved[i], &record->metric, sizeof(float));
		}
	}
	attributes->groups = ungrouped > 0 ? 0 : common;
}

static void add_edge(struct ext_graph *graph, const struct node *from,
		     const struct ext_lsdb_record *link, const struct node *to,
		     const struct ext_lsdb_record *last_link, uint32_t network)
{
	struct ext_ted_edge edge = {
		from->number,	 to->number, MAX(link->metric, 1U),
		last_link->area, network,    reverse_of(last_link, to)->prefix
	};

	/* An unnumbered link borrows it. */
	if (ext_prefix_cmp(&edge.remote, &graph->routers[to->number].loopback) == 0)
		memset(&edge.remote, 0, sizeof(edge.remote));
	*darr_append_mt(graph->edges, MTYPE_TED) = edge;
	if (graph->has_attributes)
		add_attributes(graph, from, link);
}

static void add_edges(struct ext_graph *graph, struct node *nodes, const struct node *router)
{
	graph->routers[router->number].first_edge = darr_len(graph->edges);
	each_link (link, router) {
		const struct node *far = far_end(nodes, link), *member;

		if (far && !is_network(far))
			add_edge(graph, router, link, far, link, 0);
		if (!far || !is_network(far))
			continue;

		each_link (onward, far) {
			member = far_end(nodes, onward);
			if (member && member != router && onward->area == link->area &&
			    !is_network(member))
				add_edge(graph, router, link, member, onward, far->number);
		}
		each_record (record, far)
			if (record->kind == EXT_LSDB_PREFIX)
				add_prefix(graph, &record->prefix, EXT_RANK_ADVERTISED,
					   link->metric, router->number);
	}
}

static void add_ports(struct ext_graph *graph, uint32_t source, const struct node *nodes,
		      const struct node *self)
{
	each_record (record, self) {
		const struct node *far;

		if (record->kind != EXT_LSDB_PORT)
			continue;
		far = bsearch(&record->far, nodes, darr_len(nodes), sizeof(*nodes), key_cmp);
		*darr_append_mt(graph->ports, MTYPE_TED) =
			(struct ext_graph_port){ source, (ifindex_t)record->metric,
						 far && far->reached ? far->number : EXT_TED_NONE };
	}
}

void ext_graph_add(struct ext_graph *graph, uint32_t source, struct ext_lsdb_record *records)
{
	struct node *nodes = records ? nodes_of(records) : NULL, *node;

	mark_reached(nodes);
	mark_anycast(nodes);
	darr_foreach_p (nodes, node) {
		if (node->reached && is_network(node))
			node->number = ++graph->networks;
		else if (node->reached)
			add_router(graph, source, node);
	}
	darr_foreach_p (nodes, node) {
		if (node->reached && !is_network(node))
			add_edges(graph, nodes, node);
		if (node->first->kind == EXT_LSDB_SELF)
			add_ports(graph, source, nodes, node);
	}
	darr_free(nodes);
}

static int owner_cmp(const void *a, const void *b)
{
	const struct ext_graph_prefix *one = a, *other = b;
	int order = ext_prefix_cmp(&one->prefix, &other->prefix);

	if (order || one->rank != other->rank)
		return order ? order : numcmp(one->rank, other->rank);
	return one->metric != other->metric ? numcmp(one->metric, other->metric)
					    : numcmp(one->router, other->router);
}

void ext_graph_finish(struct ext_graph *graph)
{
	if (graph->prefixes)
		qsort(graph->prefixes, darr_len(graph->prefixes), sizeof(*graph->prefixes),
		      owner_cmp);
}

void ext_graph_free(struct ext_graph *graph)
{
	darr_free(graph->routers);
	darr_free(graph->edges);
	darr_free(graph->attributes);
	darr_free(graph->prefixes);
	darr_free(graph->ports);
	graph->networks = 0;
}
