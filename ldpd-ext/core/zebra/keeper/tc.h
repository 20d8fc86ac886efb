// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Qdiscs and filters, for the dataplane thread. A function that returns an int gives 0 or an errno.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_TC_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_TC_H

#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>

#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/core/zebra/keeper/program.h"

/* Tells our filters from the operator's, and our root qdisc */
#define EXT_TC_HANDLE 0x4c4450
#define EXT_TC_ROOT   0x4c440000
/* After the operator's filters */
#define EXT_TC_LAST 65000

#define EXT_TC_INGRESS TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS)
#define EXT_TC_EGRESS  TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS)

struct ext_filter {
	ifindex_t ifindex;
	uint32_t parent;
	uint16_t priority, protocol;
	uint32_t handle;
};

/* What a list of filters has */
struct ext_filters {
	/* Our program's filter, if that has a priority */
	struct ext_filter ours;
	uint32_t program;
	/* That program keeps a customer's port closed, and so outlasts zebra. */
	bool lasts;
	/* The first priority of the operator's that may let a packet of our protocol pass, or 0 */
	uint16_t first_other;
	bool any;
};

/* It looks at the interface, parent and protocol that the filter names. */
extern int ext_tc_read(const struct ext_filter *place, struct ext_filters *found);
/* Starts a request about the filter. */
extern void ext_tc_name(struct ext_netlink *request, uint16_t type, uint16_t flags,
			const struct ext_filter *filter, const char *kind);
/* Puts the program there, and then removes the one that was found if that is elsewhere. */
extern int ext_tc_attach(const struct ext_filter *filter, const struct ext_loaded *program,
			 const struct ext_filters *found);
extern int ext_tc_delete(const struct ext_filter *filter, const char *kind);
/* Removes every filter there, whoever has put it. */
extern void ext_tc_flush(ifindex_t ifindex, uint32_t parent);

/* EEXIST means that there is one already, and EINVAL that an "ingress" qdisc is in its place. */
extern int ext_tc_add_clsact(ifindex_t ifindex);
/* Unless it has filters */
extern void ext_tc_drop_clsact(ifindex_t ifindex);
/* A root qdisc that does nothing but run filters */
extern int ext_tc_add_root(ifindex_t ifindex);
extern int ext_tc_drop_root(ifindex_t ifindex);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_TC_H */
