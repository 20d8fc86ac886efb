// SPDX-License-Identifier: GPL-2.0-or-later
/* Paths in the topology: those that the IGP takes to a router's loopback, and others. */

#ifndef _LDP_EXT_CORE_LDE_SPF_H
#define _LDP_EXT_CORE_LDE_SPF_H

#include "ldpd/ext/core/lde/ted.h"

typedef bool ext_ted_filter(const struct ext_ted_edge *edge, const void *arg);
/* 0 for an edge that may not be used */
typedef uint32_t ext_ted_weight(const struct ext_ted_edge *edge, const void *arg);

/* Whether the IGP at the edge's start has it among its next hops for that router */
extern bool ext_spf_is_next_hop(const struct ext_ted_edge *edge, uint32_t to);
/* Whether all of the IGP's paths from one router to another use only the edges allowed */
extern bool ext_spf_keeps_to(uint32_t from, uint32_t to, ext_ted_filter *allowed, const void *arg);
/* With one area only: whether one of those paths has this router. It takes a constant time. */
extern bool ext_spf_has_one_area(void);
extern bool ext_spf_may_cross(uint32_t from, uint32_t to, uint32_t via);

/* The length of those paths, or UINT64_MAX */
extern uint64_t ext_spf_distance(uint32_t from, uint32_t to);
/* Of the routers that advertise the prefix, those that this one's IGP sends it to; a darr */
extern uint32_t *ext_spf_exits(uint32_t from, const struct ext_prefix *prefix);

/* The edges of a shortest path that uses only those allowed: a darr, NULL if there is none. */
extern const struct ext_ted_edge **ext_spf_path(uint32_t from, uint32_t to, ext_ted_filter *allowed,
						const void *arg);

/* The same by another metric. Of equals, it is the shortest by the IGP's. */
extern const struct ext_ted_edge **ext_spf_lightest(uint32_t from, uint32_t to,
						    ext_ted_weight *weight, const void *arg);
/* Appends to a darr the edges of all of the IGP's paths, the nearest more or less first. */
extern void ext_spf_edges(uint32_t from, uint32_t to, const struct ext_ted_edge ***edges);
/* Frees what is kept of the IGP's paths, if that has grown large. */
extern void ext_spf_trim(void);

/* For lsdb.c, whenever the topology is replaced */
extern void ext_spf_forget(void);

#endif /* _LDP_EXT_CORE_LDE_SPF_H */
