// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The IGP's topology, which there is only after ext_ted_want(). It has the routers that
 * this one can reach, numbered from 0. The numbers hold until ted_changed().
 */

#ifndef _LDP_EXT_CORE_LDE_TED_H
#define _LDP_EXT_CORE_LDE_TED_H

#include "ldpd/ext/core/common/bandwidth.h"
#include "ldpd/ext/core/lde/lde.h"

#define EXT_TED_NONE UINT32_MAX

struct ext_graph;

/* One direction of a link that both its ends advertise */
struct ext_ted_edge {
	uint32_t from, to;
	uint32_t metric;
	uint32_t area;
	/* The broadcast network that it crosses, or 0 */
	uint32_t network;
	/* The far end's address, if it has one of its own and the IGP tells it */
	struct ext_prefix remote;
};

/* What traffic engineering knows of an edge, after ext_ted_want_attributes() */
struct ext_ted_attributes {
	/* The near end's address, as "remote" is the far end's */
	struct ext_prefix local;
	/* Each is 0 if it is not flooded. The delay is in microseconds. */
	uint32_t te_metric, delay;
	/*
	 * Parallel links that cannot be told apart have the highest of those, and the groups of all
	 * and of any.
	 */
	uint32_t groups, any_groups;
	/* In bytes a second, by priority. It is infinite if it is not flooded. */
	float unreserved[EXT_PRIORITIES];
};

/* It goes up whenever the numbers change. */
extern uint32_t ext_ted_version;

/* The number of routers */
extern size_t ext_ted_size(void);

/* Each returns EXT_TED_NONE if there is no such router, or more than one. */
extern uint32_t ext_ted_router(struct in_addr id);
extern uint32_t ext_ted_owner(const struct ext_prefix *address);
/* In the graph of the IGP whose routes have this type */
extern uint32_t ext_ted_router_in(uint8_t route_type, struct in_addr id);
/* Each IGP has its own graph. This is the same router in the graph that the other is in. */
extern uint32_t ext_ted_beside(uint32_t router, uint32_t other);

/* What its LSR ID is taken to be, and the host prefix that leads to it */
extern struct in_addr ext_ted_id(uint32_t router);
extern const struct ext_prefix *ext_ted_loopback(uint32_t router);
/* The route type of its graph's IGP */
extern uint8_t ext_ted_igp(uint32_t router);
/* The area that the loopback is in, or its lowest level */
extern uint32_t ext_ted_area(uint32_t router);
/* Whether it may lead to prefixes that the topology lacks, in other areas or outside the IGP */
extern bool ext_ted_is_border(uint32_t router);

struct ext_ted_offer {
	uint32_t router, metric;
};

/* The routers in this one's graph that advertise the prefix; a darr */
extern struct ext_ted_offer *ext_ted_offers(const struct ext_prefix *prefix, uint32_t beside);

/*
 * Whether a link leads from the router to this address on it. The router that has the
 * address goes to *to, if that can be told. An address outside the topology is on any link,
 * and with EXT_TED_NONE any router will do.
 */
extern bool ext_ted_has_link_to(uint32_t router, const struct ext_prefix *address, uint32_t *to);

/*
 * Whether both this router and the neighbor run the IGP, which finds no adjacency on this
 * interface. LDP's own adjacency outlives a link that only receives.
 */
extern bool ext_ted_link_has_failed(struct in_addr neighbor, ifindex_t ifindex);

/* A neighbor that is cut off has left the topology, and only its earlier adjacency tells of it. */
enum ext_ted_link { EXT_TED_LINK_NO_IGP, EXT_TED_LINK_NOT_ADJACENT, EXT_TED_LINK_ADJACENT };
extern enum ext_ted_link ext_ted_link(struct in_addr neighbor, ifindex_t ifindex);

/* The edges are numbered from 0 too. */
extern size_t ext_ted_edge_count(void);
extern size_t ext_ted_edge_number(const struct ext_ted_edge *edge);
extern const struct ext_ted_attributes *ext_ted_attributes(const struct ext_ted_edge *edge);
/* The routers that advertise the longest subnet that has the address; a darr */
extern struct ext_ted_offer *ext_ted_subnet_offers(const struct ext_prefix *address,
						   uint32_t beside);

extern const struct ext_ted_edge *ext_ted_next_edge(uint32_t router,
						    const struct ext_ted_edge *after);
#define ext_ted_each_edge(edge, router)                                                            \
	for (const struct ext_ted_edge *edge = ext_ted_next_edge(router, NULL); edge;              \
	     edge = ext_ted_next_edge(router, edge))

/* For lsdb.c. It takes the graph's memory over. */
extern void ext_ted_replace(const struct ext_graph *new_graph);

#endif /* _LDP_EXT_CORE_LDE_TED_H */
