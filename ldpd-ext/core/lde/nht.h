// SPDX-License-Identifier: GPL-2.0-or-later
/* Nexthop tracking: zebra's own answer to how a prefix is reached. */

#ifndef _LDP_EXT_CORE_LDE_NHT_H
#define _LDP_EXT_CORE_LDE_NHT_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/lde.h"

PREDECL_RBTREE_UNIQ(ext_nhts);

/*
 * The longest match for a prefix, by zebra's nexthop tracking: of any protocol,
 * resolved, and with its labels. nht_changed() reports each change.
 */
struct ext_nht {
	struct ext_nhts_item item;
	struct ext_prefix prefix;
	uint8_t route_type;
	bool answered;	/* until then, nothing is known */
	bool exact;	/* the route is for the prefix itself */
	uint16_t count; /* 0 while no route covers the prefix */
	uint32_t users;
	struct ext_nexthop *nexthops;
	/* Which nexthops have a label. Implicit null counts here, and is not among their labels. */
	bool labelled[MULTIPATH_NUM];
};

extern struct ext_nht *ext_nht_get(const struct ext_prefix *prefix);

/* Takes NULL, and clears the pointer. */
extern void ext_nht_put(struct ext_nht **nht);

/* The reason to show for a missing route: this one, once zebra has answered. Takes NULL. */
extern const char *ext_nht_reason(const struct ext_nht *nht, const char *reason);

/* For events/ */
/* Returns a reference that the caller must put, or NULL if nothing tracks the prefix. */
extern struct ext_nht *ext_nht_store(const struct ext_nht_update *update);
extern void ext_nht_replay(void);

#endif /* _LDP_EXT_CORE_LDE_NHT_H */
