// SPDX-License-Identifier: GPL-2.0-or-later
/* The routers and links that the IGPs' databases describe. Plugins look at it through ted.h. */

#ifndef _LDP_EXT_CORE_LDE_GRAPH_H
#define _LDP_EXT_CORE_LDE_GRAPH_H

#include "ldpd/ext/core/common/lsdb.h"
#include "ldpd/ext/core/lde/ted.h"

DECLARE_MTYPE(TED);

struct ext_graph_router {
	uint32_t source;
	struct in_addr id;
	struct ext_prefix loopback;
	uint32_t area; /* of the loopback */
	/* It may lead to prefixes that the topology lacks. */
	bool border;
	size_t first_edge;
};

/* How surely a prefix tells its router, the surest first */
enum ext_graph_rank {
	EXT_RANK_INTERFACE,
	EXT_RANK_ADVERTISED,
	EXT_RANK_ROUTER_ID,
};

struct ext_graph_prefix {
	struct ext_prefix prefix;
	uint8_t rank;
	/* It is a host prefix that another router advertises too, in the same area. */
	bool anycast;
	uint32_t metric;
	uint32_t router;
};

/* An interface of this router on which an IGP runs, once for each neighbor and once with none */
struct ext_graph_port {
	uint32_t source;
	ifindex_t ifindex;
	uint32_t neighbor;
};

/* All are darrs. A router that runs two IGPs is in it twice, with no edge between the two. */
struct ext_graph {
	struct ext_graph_router *routers;
	struct ext_ted_edge *edges;	       /* by the router that they leave */
	struct ext_ted_attributes *attributes; /* by edge, if they are wanted */
	struct ext_graph_prefix *prefixes;
	struct ext_graph_port *ports;
	uint32_t networks;
	bool has_attributes;
};

/* Adds what this router can reach in one IGP's database, and sorts the records. */
extern void ext_graph_add(struct ext_graph *graph, uint32_t source,
			  struct ext_lsdb_record *records);
/* Sorts the prefixes by prefix, and then the likeliest owner first. */
extern void ext_graph_finish(struct ext_graph *graph);
extern void ext_graph_free(struct ext_graph *graph);

#endif /* _LDP_EXT_CORE_LDE_GRAPH_H */
