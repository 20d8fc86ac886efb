// SPDX-License-Identifier: GPL-2.0-or-later
/* One tree has all the listings. */

#include <zebra.h>

#include "ldpd/ext/core/lde/directory.h"

DEFINE_MTYPE_STATIC(LDP_EXT, LISTING, "Address of a peer");

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	struct ext_prefix address;
	uint8_t listing;
	/* Only its place in memory is looked at. */
	const struct ext_peer *peer;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	if (a->listing != b->listing)
		return numcmp(a->listing, b->listing);
	return ext_prefix_cmp(&a->address, &b->address)
		       ?: numcmp((uintptr_t)a->peer, (uintptr_t)b->peer);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_cmp);

static struct entries_head entries = INIT_RBTREE_UNIQ(entries);

struct ext_peer *ext_directory_next(enum ext_listing listing, const struct ext_prefix *address,
				    const struct ext_peer *after)
{
	struct entry key = { .address = *address, .listing = listing, .peer = after };
	struct entry *entry = entries_find_gteq(&entries, &key);

	if (entry && after && entry->peer == after)
		entry = entries_next(&entries, entry);
	if (!entry || entry->listing != listing || ext_prefix_cmp(&entry->address, address) != 0)
		return NULL;
	return (struct ext_peer *)entry->peer;
}

void ext_directory_set(enum ext_listing listing, const struct ext_prefix *address,
		       const struct ext_peer *peer, bool listed)
{
	struct entry key = { .address = *address, .listing = listing, .peer = peer };
	struct entry *entry = entries_find(&entries, &key);

	if (listed && !entry) {
		entries_add(&entries,
			    memcpy(XMALLOC(MTYPE_LISTING, sizeof(key)), &key, sizeof(key)));
	} else if (!listed && entry) {
		entries_del(&entries, entry);
		XFREE(MTYPE_LISTING, entry);
	}
}
