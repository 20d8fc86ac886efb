// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The IGP's topology, from the link-state database that ospfd and isisd export.
 * Routers are numbered from 0, and the numbers hold until ted_changed().
 */

#ifndef _LDP_EXT_CORE_LDE_TED_H
#define _LDP_EXT_CORE_LDE_TED_H

#include "ldpd/ext/core/lde/lde.h"

#define EXT_TED_INFINITY (UINT64_MAX / 4)

/* There is a topology only while some plugin wants it. */
extern void ext_ted_want(const struct ext_feature *feature, bool want);

/* Each returns EXT_TED_NONE if there is none. */
extern uint32_t ext_ted_router(struct in_addr id);
extern uint32_t ext_ted_owner(const struct ext_prefix *address);
extern struct in_addr ext_ted_id(uint32_t router);

extern const struct ext_ted_edge *ext_ted_next_edge(uint32_t router,
						    const struct ext_ted_edge *after);
#define ext_ted_each_edge(edge, router)                                                            \
	for (const struct ext_ted_edge *edge = ext_ted_next_edge(router, NULL); edge;              \
	     edge = ext_ted_next_edge(router, edge))

/* The IGP's distance from one router to another, or EXT_TED_INFINITY */
extern uint64_t ext_ted_distance(uint32_t from, uint32_t to);

/* The edges of a shortest path that uses only those allowed: a darr, NULL if there is none. */
typedef bool ext_ted_filter(const struct ext_ted_edge *edge, const void *arg);
extern const struct ext_ted_edge **ext_ted_path(uint32_t from, uint32_t to, ext_ted_filter *allowed,
						const void *arg);

/* For events/ */
extern void ext_ted_store(const void *data, size_t size);
extern void ext_ted_fini(void);

#endif /* _LDP_EXT_CORE_LDE_TED_H */
