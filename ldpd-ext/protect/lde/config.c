// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: reads the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/protect/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, PROTECT_CONFIG, "Protection configuration");

struct protect_config protect_config;

/* The entry for any neighbor comes first. */
static int entry_cmp(const void *a, const void *b)
{
	const struct protect_entry *one = a, *other = b;

	return numcmp(other->any, one->any) ?: IPV4_ADDR_CMP(&one->neighbor, &other->neighbor);
}

const struct protect_entry *protect_entry_for(struct in_addr neighbor)
{
	const struct protect_entry *entries = protect_config.entries;
	const struct protect_entry key = { .neighbor = neighbor }, *own;

	if (!entries)
		return NULL;
	own = bsearch(&key, entries, darr_len(entries), sizeof(key), entry_cmp);
	return own || !entries->any ? own : entries;
}

static void read_entry(struct protect_entry *entry, const struct lyd_node *node)
{
	const struct lyd_node *bfd = ext_config_child(node, "bfd");

	entry->any = inet_pton(AF_INET, ext_config_string(node, "neighbor"), &entry->neighbor) != 1;
	entry->auto_bypass = ext_config_flag(node, "auto-bypass");
	ext_config_each (bypass, node, "bypass")
		*darr_append_mt(entry->bypasses, MTYPE_PROTECT_CONFIG) =
			(struct protect_named_bypass){ ext_config_string(bypass, "type"),
						       ext_config_string(bypass, "name") };
	entry->bfd = bfd;
	entry->bfd_profile = ext_config_string(bfd, "profile");
	entry->revert_ms = ext_config_number(node, "revert-delay", 0);
	entry->hold_seconds = ext_config_number(node, "hold-time", 0);
}

void protect_config_read(const struct lyd_node *node)
{
	struct protect_entry *entry;

	darr_foreach_p (protect_config.entries, entry)
		darr_free(entry->bypasses);
	darr_free(protect_config.entries);

	for (; node; node = ext_config_next(node))
		read_entry(darr_appendz_mt(protect_config.entries, MTYPE_PROTECT_CONFIG), node);
	if (protect_config.entries)
		qsort(protect_config.entries, darr_len(protect_config.entries), sizeof(*entry),
		      entry_cmp);
}
