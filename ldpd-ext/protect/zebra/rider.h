// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A rider is a route, or an LSP that starts here, that goes through a protected link. It has no
 * repair of its own, and rides on that of the FEC whose label it has on top.
 */

#ifndef _LDP_EXT_PROTECT_ZEBRA_RIDER_H
#define _LDP_EXT_PROTECT_ZEBRA_RIDER_H

#include "lib/typesafe.h"

#include "ldpd/ext/protect/zebra/hop.h"

PREDECL_RBTREE_NONUNIQ(rider_hops);
PREDECL_DLIST(stale_riders);

struct rider_hop {
	struct rider_hops_item item;
	struct rider *rider;
	struct ext_nexthop way;
};

/* Clear it, and set the callback. */
struct rider {
	struct stale_riders_item stale_item;
	/* A repair that it rides on may have changed. This may free it. */
	void (*refresh)(struct rider *rider);
	struct rider_hop *hops;
	unsigned int count;
};

/* With NULL, it rides no more. */
extern void rider_set(struct rider *rider, const struct ext_nexthops *ways);
/* These have refresh() called soon. With MPLS_INVALID_LABEL, any label on top will do. */
extern void rider_touch(struct rider *rider);
extern void riders_touch(ifindex_t ifindex, mpls_label_t top);
extern bool riders_are_stale(void);
extern void riders_init(void);

#endif /* _LDP_EXT_PROTECT_ZEBRA_RIDER_H */
