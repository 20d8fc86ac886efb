// SPDX-License-Identifier: GPL-2.0-or-later
/* The program of each interface and direction, and the qdisc that holds it. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_PORT_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_PORT_H

#include "ldpd/ext/core/zebra/keeper/tc.h"

struct ext_port_step {
	/* Of enum ext_step */
	uint32_t steps;
	uint32_t egress;
};

/*
 * seen.value is the priority of an operator's filter that may keep frames from the steps, or 0.
 * For steps that screen, that is an obstacle.
 */
extern void ext_want_step(struct ext_wish *wish, ifindex_t ifindex,
			  const struct ext_port_step *step);

/* For what a program cannot do. It is on one of our own devices, behind the program. */
struct ext_classic_filter {
	const char *kind;
	/* The kernel's modules, for the obstacle */
	const char *needs;
	/* It adds TCA_OPTIONS, in the dataplane thread. */
	void (*describe)(struct ext_netlink *request, const struct ext_filter *filter);
};

extern void ext_want_filter(struct ext_wish *wish, const struct ext_classic_filter *classic,
			    ifindex_t ifindex, uint16_t protocol, uint32_t handle);

/* The rest is for the dataplane thread. */

/* Removes what an earlier zebra has left on the port, and no wish has taken over. */
extern void ext_port_tidy(ifindex_t ifindex);
/* Someone else has changed this interface, its qdiscs or its filters. */
extern void ext_port_disturbed(ifindex_t ifindex, bool lost_qdisc);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_PORT_H */
