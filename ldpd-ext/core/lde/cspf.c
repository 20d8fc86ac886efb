// SPDX-License-Identifier: GPL-2.0-or-later
/* Judges each edge by a dynamic path's constraints. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/cspf.h"
#include "ldpd/ext/core/lde/graph.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/rib.h"

/* In the order in which they are blamed */
enum rule {
	TRANSIT,
	SESSION,
	EXCLUDE_ADDRESS,
	EXCLUDE_ANY,
	INCLUDE_ANY,
	INCLUDE_ALL,
	CLASS,
	DELAY,
	BANDWIDTH,
	REFUSAL,
	DISJOINT,
	RULES
};

static char why[192];

bool ext_edge_is_over(const struct ext_ted_edge *edge, const struct ext_peer *peer,
		      const struct ext_link *link)
{
	if (edge->remote.family == link->gateway.family)
		return ext_prefix_cmp(&link->gateway, &edge->remote) == 0;
	return ext_ted_beside(ext_ted_router(peer->id), edge->to) == edge->to;
}

/* Of parallel links that the topology cannot tell apart, the IGP's route shows the best. */
static bool is_next_hop(const struct ext_link *link, const struct ext_ted_edge *edge)
{
	const struct fec_node *fn = ext_route_match(ext_ted_loopback(edge->to));
	const struct fec_nh *fnh;

	for (fnh = fn ? LIST_FIRST(&fn->nexthops) : NULL; fnh; fnh = LIST_NEXT(fnh, entry))
		if (fnh->ifindex == link->ifindex)
			return true;
	return false;
}

const struct ext_link *ext_edge_link(const struct ext_ted_edge *edge,
				     const struct ext_feature *feature)
{
	const struct ext_peer *peer =
		ext_peer_by_id(ext_ted_id(edge->to))
			?: ext_peer_by_address(edge->remote.family ? &edge->remote
								   : ext_ted_loopback(edge->to));
	const struct ext_link *link, *found = NULL;

	if (!peer || peer->untrusted || (feature && !ext_peer_accepts(peer, feature)))
		return NULL;
	darr_foreach_p (peer->links, link)
		if (ext_edge_is_over(edge, peer, link) &&
		    !ext_ted_link_has_failed(peer->id, link->ifindex) &&
		    (!found || (!is_next_hop(found, edge) && is_next_hop(link, edge))))
			found = link;
	return found;
}

uint32_t ext_hop_router(const struct ext_prefix *address)
{
	uint32_t router = ext_ted_owner(address);
	struct ext_ted_offer *offers = router == EXT_TED_NONE
					       ? ext_ted_subnet_offers(address, router)
					       : NULL;

	if (darr_len(offers) == 1)
		router = offers->router;
	darr_free(offers);
	return router;
}

static enum rule broken_rule(const struct ext_search *search, const struct ext_ted_edge *edge)
{
	const struct ext_constraints *constraints = search->constraints;
	const struct ext_ted_attributes *attributes = ext_ted_attributes(edge);
	uint8_t marks = search->edges[ext_ted_edge_number(edge)] | search->routers[edge->to];

	if (edge->from != search->self && edge->metric >= EXT_OVERLOAD_METRIC)
		return TRANSIT;
	if (edge->from == search->self && !ext_edge_link(edge, search->needs.feature))
		return SESSION;
	if (marks & EXT_EXCLUDED)
		return EXCLUDE_ADDRESS;
	if (constraints->exclude_any && (attributes->any_groups & constraints->exclude_any))
		return EXCLUDE_ANY;
	if (constraints->include_any && !(attributes->groups & constraints->include_any))
		return INCLUDE_ANY;
	if (constraints->include_all && (~attributes->groups & constraints->include_all))
		return INCLUDE_ALL;
	if (search->needs.has_class && !(attributes->groups & search->needs.resource_class))
		return CLASS;
	if (constraints->metric == EXT_METRIC_DELAY && !attributes->delay)
		return DELAY;
	if (search->needs.bandwidth > 0 &&
	    attributes->unreserved[search->needs.priority] + (marks & EXT_HELD ? search->held : 0) <
		    search->needs.bandwidth)
		return BANDWIDTH;
	if (marks & EXT_DENIED)
		return REFUSAL;
	return marks & (EXT_SHARED | EXT_CEDED) ? DISJOINT : RULES;
}

/* RFC 3630 leaves a link with no TE metric its IGP's. */
uint32_t ext_search_weight(const struct ext_ted_edge *edge, const void *arg)
{
	const struct ext_search *search = arg;
	const struct ext_ted_attributes *attributes;

	if (broken_rule(search, edge) < search->ignored)
		return 0;
	if (search->constraints->metric == EXT_METRIC_IGP)
		return edge->metric;
	attributes = ext_ted_attributes(edge);
	return (search->constraints->metric == EXT_METRIC_TE ? attributes->te_metric
							     : attributes->delay)
		       ?: edge->metric;
}

static bool may_be(const struct ext_prefix *one, const struct ext_prefix *other)
{
	return !one->family || !other->family || ext_prefix_cmp(one, other) == 0;
}

/* Parallel links with no addresses cannot be told apart, and so count as one. */
static bool is_same_link(const struct ext_ted_edge *one, const struct ext_ted_edge *other)
{
	if (one->network || other->network)
		return one->network == other->network;
	if (other->from == one->from)
		return other->to == one->to && may_be(&one->remote, &other->remote);
	return other->from == one->to && other->to == one->from &&
	       may_be(&ext_ted_attributes(one)->local, &other->remote);
}

void ext_search_mark_link(struct ext_search *search, const struct ext_ted_edge *edge, uint8_t mark,
			  bool on)
{
	ext_ted_each_edge (out, edge->from) {
		if (!is_same_link(edge, out))
			continue;
		COND_FLAG(search->edges[ext_ted_edge_number(out)], mark, on);
		ext_ted_each_edge (back, out->to)
			if (is_same_link(edge, back))
				COND_FLAG(search->edges[ext_ted_edge_number(back)], mark, on);
	}
}

/*
 * Returns whether the router has the address on a link. On a broadcast network, only its own port
 * is excluded.
 */
static bool exclude_port(struct ext_search *search, uint32_t router,
			 const struct ext_prefix *address)
{
	bool found = false;

	ext_ted_each_edge (edge, router) {
		if (ext_prefix_cmp(&ext_ted_attributes(edge)->local, address) != 0)
			continue;
		found = true;
		search->edges[ext_ted_edge_number(edge)] |= EXT_EXCLUDED;
		ext_ted_each_edge (back, edge->to)
			if (ext_prefix_cmp(&back->remote, address) == 0)
				search->edges[ext_ted_edge_number(back)] |= EXT_EXCLUDED;
	}
	return found;
}

/* Where the IGP gives links no addresses, their routers at least advertise the subnet. */
static bool exclude_subnet(struct ext_search *search, const struct ext_prefix *address)
{
	struct ext_ted_offer *offers = ext_ted_subnet_offers(address, search->self), *near, *far;
	bool found = false;

	darr_foreach_p (offers, near) {
		ext_ted_each_edge (edge, near->router) {
			darr_foreach_p (offers, far) {
				if (edge->to != far->router ||
				    edge->remote.family == address->family)
					continue;
				search->edges[ext_ted_edge_number(edge)] |= EXT_EXCLUDED;
				found = true;
			}
		}
	}
	darr_free(offers);
	return found;
}

/* An address on a link stands for the link, and any other for its router. */
static void exclude(struct ext_search *search, const struct ext_prefix *address)
{
	uint32_t router = ext_ted_beside(ext_ted_owner(address), search->self);
	bool is_loopback = router != EXT_TED_NONE &&
			   ext_prefix_cmp(ext_ted_loopback(router), address) == 0;

	if (!is_loopback && ((router != EXT_TED_NONE && exclude_port(search, router, address)) ||
			     exclude_subnet(search, address)))
		return;
	if (router != EXT_TED_NONE)
		search->routers[router] |= EXT_EXCLUDED;
}

const char *ext_search_open(struct ext_search *search, const struct ext_constraints *constraints,
			    const struct ext_needs *needs)
{
	const struct ext_prefix *address;

	*search = (struct ext_search){ constraints, *needs, .ignored = RULES };
	if (!constraints->to.family)
		return "the dynamic-path has no \"to\"";
	if (!ext_ted_size())
		return "no OSPF or IS-IS here gives a topology";
	if (!ext_router_id.s_addr)
		return "there is no LDP session";
	search->target = ext_hop_router(&constraints->to);
	search->self = ext_ted_beside(ext_ted_router(ext_router_id), search->target);
	if (search->target == EXT_TED_NONE) {
		snprintfrr(
			why, sizeof(why),
			"no single router that can be reached in this router's IGP areas has %pLA",
			&constraints->to);
		return why;
	}
	if (search->self == EXT_TED_NONE)
		return "this router's LSR ID is not in the IGP's topology";
	if (search->self == search->target)
		return "\"to\" is this router";

	search->routers = XCALLOC(MTYPE_TED, ext_ted_size() + ext_ted_edge_count());
	search->edges = search->routers + ext_ted_size();
	darr_foreach_p (constraints->excluded, address)
		exclude(search, address);
	return NULL;
}

void ext_search_close(struct ext_search *search)
{
	XFREE(MTYPE_TED, search->routers);
}

void ext_search_avoid(struct ext_search *search, const struct ext_ted_edge **edges,
		      enum ext_apart apart)
{
	for (size_t i = 0, count = ext_ted_size() + ext_ted_edge_count(); i < count; i++)
		search->routers[i] &= ~EXT_SHARED;
	for (size_t i = 0; apart != EXT_APART_NOT && i < darr_len(edges); i++) {
		ext_search_mark_link(search, edges[i], EXT_SHARED, true);
		if (apart == EXT_APART_ROUTERS && edges[i]->to != search->target)
			search->routers[edges[i]->to] |= EXT_SHARED;
	}
}

uint64_t ext_search_cost(const struct ext_search *search, const struct ext_ted_edge **edges)
{
	uint64_t cost = 0;

	for (size_t i = 0; i < darr_len(edges); i++) {
		uint32_t weight = ext_search_weight(edges[i], search);

		if (!weight)
			return UINT64_MAX;
		cost += weight;
	}
	return cost ?: UINT64_MAX;
}

const struct ext_ted_edge **ext_search_best(const struct ext_search *search)
{
	return ext_spf_lightest(search->self, search->target, ext_search_weight, search);
}

const char *ext_search_why(struct ext_search *search)
{
	static const char *const failures[] = {
		[TRANSIT] = "every path crosses a router that is overloaded",
		[SESSION] = "no path starts on a link whose LDP neighbor can carry it",
		[EXCLUDE_ADDRESS] = "no path keeps \"exclude address\"",
		[EXCLUDE_ANY] = "no path keeps \"affinity exclude-any\"",
		[INCLUDE_ANY] = "no path keeps \"affinity include-any\"",
		[INCLUDE_ALL] = "no path keeps \"affinity include-all\"",
		[CLASS] = "no path keeps \"resource-class\"",
		[DELAY] =
			"no path keeps \"metric delay\", which needs each link's delay in the IGP",
		[BANDWIDTH] = "no path has room for the \"bandwidth\"",
		[REFUSAL] = "every path has a link that has refused it",
		[DISJOINT] = "no path keeps \"disjoint-from\"",
	};
	unsigned int low = TRANSIT, high = DISJOINT;

	while (low < high) {
		const struct ext_ted_edge **path;

		search->ignored = (low + high) / 2 + 1;
		path = ext_search_best(search);
		if (path)
			low = search->ignored;
		else
			high = search->ignored - 1;
		darr_free(path);
	}
	search->ignored = RULES;
	return failures[low];
}

/* By the path's own metric. The edges have no loop. */
static uint64_t heaviest(const struct ext_search *search, const struct ext_ted_edge **edges,
			 uint32_t to)
{
	uint64_t *most = XCALLOC(MTYPE_TED, ext_ted_size() * sizeof(*most)), found;

	for (bool grown = true; grown;) {
		grown = false;
		for (size_t i = 0; i < darr_len(edges); i++) {
			found = most[edges[i]->from] + ext_search_weight(edges[i], search);
			grown |= found > most[edges[i]->to];
			most[edges[i]->to] = MAX(most[edges[i]->to], found);
		}
	}
	found = most[to];
	XFREE(MTYPE_TED, most);
	return found;
}

bool ext_search_follows_igp(const struct ext_search *search,
			    const struct ext_ted_edge *const *first,
			    const struct ext_ted_edge *const *last)
{
	const struct ext_ted_edge **edges = NULL;
	uint32_t from = (*first)->from, to = (*last)->to;
	uint64_t length = 0, cost = 0;
	bool follows;

	for (const struct ext_ted_edge *const *edge = first; edge <= last; edge++)
		length += (*edge)->metric;
	if (length != ext_spf_distance(from, to))
		return false;
	for (const struct ext_ted_edge *const *edge = first; edge <= last; edge++)
		cost += ext_search_weight(*edge, search);
	ext_spf_edges(from, to, &edges);
	follows = ext_search_cost(search, edges) != UINT64_MAX &&
		  (search->constraints->metric == EXT_METRIC_IGP ||
		   heaviest(search, edges, to) <= cost);
	darr_free(edges);
	return follows;
}

/* Returns whether there are any. */
static bool add_direct_edges(uint32_t from, uint32_t to, const struct ext_prefix *address,
			     const struct ext_ted_edge ***edges)
{
	size_t before = darr_len(*edges);

	for (int any = 0; any < 2 && before == darr_len(*edges); any++)
		ext_ted_each_edge (edge, from)
			if (edge->to == to && (any || ext_prefix_cmp(&edge->remote, address) == 0))
				darr_push(*edges, edge);
	return before != darr_len(*edges);
}

const struct ext_ted_edge **ext_path_edges(const struct ext_path *path, uint32_t self)
{
	const struct ext_ted_edge **edges = NULL;
	const struct ext_path_hop *hop;
	uint32_t from = self;

	darr_foreach_p (path->hops, hop) {
		uint32_t to = ext_ted_beside(ext_hop_router(&hop->prefix), self);

		if (to == EXT_TED_NONE)
			ext_ted_has_link_to(from, &hop->prefix, &to);
		if (to == EXT_TED_NONE || to == from)
			continue;
		if (hop->loose || !add_direct_edges(from, to, &hop->prefix, &edges))
			ext_spf_edges(from, to, &edges);
		from = to;
	}
	return edges;
}
