// SPDX-License-Identifier: GPL-2.0-or-later
/* Labels that the operator has chosen, set aside with zebra's label manager. */

#ifndef _LDP_EXT_CORE_LDE_LABELS_H
#define _LDP_EXT_CORE_LDE_LABELS_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/lde.h"

PREDECL_RBTREE_UNIQ(ext_reservations);

/* Clear it before its first use. A refused reservation is asked for again until it is granted. */
struct ext_reservation {
	struct ext_reservations_item item;
	uint32_t id; /* 0 while nothing is wanted */
	uint32_t low, high;
	bool granted;
	char *refusal;
	/* zebra has answered. */
	void (*changed)(struct ext_reservation *reservation);
};

/* Gives up what it held, if that is different. A low of 0 wants nothing. */
extern void ext_reserve(struct ext_reservation *reservation, uint32_t low, uint32_t high);
/* Why it is wanted and not granted, or else NULL */
extern const char *ext_reservation_obstacle(const struct ext_reservation *reservation);

/* For events/ */
extern void ext_labels_replay(void);
extern void ext_labels_init(void);

#endif /* _LDP_EXT_CORE_LDE_LABELS_H */
