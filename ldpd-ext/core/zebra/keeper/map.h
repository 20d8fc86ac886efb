// SPDX-License-Identifier: GPL-2.0-or-later
/* The entries of the programs' maps. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_MAP_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_MAP_H

#include "ldpd/ext/core/zebra/keeper/wish.h"

struct ext_map {
	const char *name;
	size_t key_size, value_size;
	/* So many 64-bit counters, which the programs write, follow the value. */
	size_t counters;
};

/* One entry, which is looked at each second. It fills seen.counters, which outlast a new value. */
extern void ext_want_entry(struct ext_wish *wish, const struct ext_map *map, const void *key,
			   const void *value);

/* Any number of entries without counters, which start as none. A few are looked at each second. */
extern void ext_want_entries(struct ext_wish *wish, const struct ext_map *map);
/* A value of NULL removes the entry. */
extern void ext_entries_put(struct ext_wish *wish, const void *key, const void *value);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_MAP_H */
