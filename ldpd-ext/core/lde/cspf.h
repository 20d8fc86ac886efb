// SPDX-License-Identifier: GPL-2.0-or-later
/* The search for a path that keeps its constraints. Every list of edges is a darr. */

#ifndef _LDP_EXT_CORE_LDE_CSPF_H
#define _LDP_EXT_CORE_LDE_CSPF_H

#include "ldpd/ext/core/lde/path.h"
#include "ldpd/ext/core/lde/spf.h"

/* What a tunnel asks of each link, whatever its path */
struct ext_needs {
	/* The first hop must accept it, if it is not NULL. */
	const struct ext_feature *feature;
	float bandwidth; /* in bytes a second */
	uint32_t priority;
	bool has_class;
	uint32_t resource_class;
};

/* How far one path keeps from another, the farthest last */
enum ext_apart { EXT_APART_NOT, EXT_APART_LINKS, EXT_APART_ROUTERS };

enum ext_edge_mark {
	EXT_EXCLUDED = 1,
	EXT_DENIED = 2,
	/* The tunnel has reserved some bandwidth there already. */
	EXT_HELD = 4,
	/* The path to keep away from has it, or in the search for a pair has been promised it. */
	EXT_SHARED = 8,
	EXT_CEDED = 16,
};

struct ext_search {
	const struct ext_constraints *constraints;
	struct ext_needs needs;
	uint32_t self, target;
	/* What it has where it is EXT_HELD */
	float held;
	/* Each has enum ext_edge_mark, by number. */
	uint8_t *routers, *edges;
	/* While the constraint that cannot be kept is sought: the first that is ignored */
	unsigned int ignored;
};

/* Returns NULL, or why there can be no path. Close it in either case. */
extern const char *ext_search_open(struct ext_search *search,
				   const struct ext_constraints *constraints,
				   const struct ext_needs *needs);
extern void ext_search_close(struct ext_search *search);

/* From now on it keeps so far from these edges, and from no others. */
extern void ext_search_avoid(struct ext_search *search, const struct ext_ted_edge **edges,
			     enum ext_apart apart);
/* Sets or clears a mark on the edge's whole link, in both directions. */
extern void ext_search_mark_link(struct ext_search *search, const struct ext_ted_edge *edge,
				 uint8_t mark, bool on);

extern uint32_t ext_search_weight(const struct ext_ted_edge *edge, const void *search);
/* UINT64_MAX if there are no edges, or one breaks a constraint */
extern uint64_t ext_search_cost(const struct ext_search *search, const struct ext_ted_edge **edges);
extern const struct ext_ted_edge **ext_search_best(const struct ext_search *search);
/* When there is none. The words are valid until the next call. */
extern const char *ext_search_why(struct ext_search *search);
/*
 * Whether the IGP's paths from one of the edges to the end of another include those, and are all as
 * good
 */
extern bool ext_search_follows_igp(const struct ext_search *search,
				   const struct ext_ted_edge *const *first,
				   const struct ext_ted_edge *const *last);

/* Whether the edge, which leaves this router, may be the link of this adjacency */
struct ext_peer;
extern bool ext_edge_is_over(const struct ext_ted_edge *edge, const struct ext_peer *peer,
			     const struct ext_link *link);
/* The link of an LDP session that the edge is, or NULL */
extern const struct ext_link *ext_edge_link(const struct ext_ted_edge *edge,
					    const struct ext_feature *feature);
/* The router that a hop names, which may be by an address that only its subnet shows */
extern uint32_t ext_hop_router(const struct ext_prefix *address);
/* All that a packet on the path may cross */
extern const struct ext_ted_edge **ext_path_edges(const struct ext_path *path, uint32_t self);

#endif /* _LDP_EXT_CORE_LDE_CSPF_H */
