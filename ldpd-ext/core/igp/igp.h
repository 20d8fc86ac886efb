// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ospfd, ospf6d and isisd: each gives lde its link-state database, and avoids the links that lde
 * names.
 */

#ifndef _LDP_EXT_CORE_IGP_IGP_H
#define _LDP_EXT_CORE_IGP_IGP_H

#include "lib/zclient.h"

#include "ldpd/ext/core/common/lsdb.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "igp"

struct ext_igp {
	/* Calls the ext_lsdb_ functions for all that the default VRF's database has. */
	void (*read)(void);
	/* Advertises the interface's metric again. */
	void (*recost)(struct interface *ifp);
	/* Calls ext_igp_hurry() for each timer of its SPF. */
	void (*hurry)(void);
};

/* What is flooded of a link for traffic engineering. Rates are in bytes a second. */
struct ext_link_attributes {
	/* Each is 0 if it is not flooded. */
	uint32_t te_metric, delay, groups;
	/* Each is NULL if it is not flooded. The second has one rate for each priority. */
	const float *reservable, *unreserved;
};

extern void ext_lsdb_export_init(struct zclient *session, const struct ext_igp *operations);
/* For the records that follow */
extern void ext_lsdb_enter(uint32_t area);
/* The prefix may be NULL. */
extern void ext_lsdb_add(enum ext_lsdb_kind kind, uint64_t node, uint32_t metric,
			 const struct ext_prefix *prefix);
extern void ext_lsdb_add_link(uint64_t node, uint64_t far, uint32_t metric,
			      const struct ext_prefix *address);
extern void ext_lsdb_add_attributes(uint64_t node, uint64_t far, const struct ext_prefix *address,
				    const struct ext_link_attributes *attributes);
extern void ext_lsdb_add_port(uint64_t self, uint64_t neighbor, ifindex_t ifindex);

/* For the IGP's hook */
extern int ext_lsdb_changed(void);

/* awaited.c */
/* If the timer is running, it expires now. */
extern void ext_igp_hurry(struct event **timer);
extern void ext_awaited_set(const struct ext_awaited_links *links);
extern void ext_awaited_init(struct event_loop *loop, const struct ext_igp *operations);

#endif /* _LDP_EXT_CORE_IGP_IGP_H */
