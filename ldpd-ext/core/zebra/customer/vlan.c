// SPDX-License-Identifier: GPL-2.0-or-later
/* Enters a VLAN's tags in a map, under each interface that it rides on. */

#include <zebra.h>

#include <linux/if_link.h>

#include "ldpd/ext/core/common/screens.h"
#include "ldpd/ext/core/zebra/customer/vlan.h"
#include "ldpd/ext/core/zebra/keeper/link.h"

static const struct ext_map vlans_map = { "ldp_vlans", sizeof(struct ext_vlan_key),
					  sizeof(uint32_t) };
static const struct ext_map strays_map = { "ldp_strays", sizeof(uint32_t),
					   sizeof(struct ext_stray) };

static void tags_seen(struct ext_wish *watch)
{
	struct ext_claim *claim = container_of(watch, struct ext_claim, watch);
	const struct ext_seen *seen = &watch->seen;
	const struct ext_vlan_key keys[] = {
		{ seen->ifindex, { seen->counters[0] } },
		{ seen->peer, { seen->counters[1], seen->counters[0] } },
	};

	if (claim->stray) {
		ext_want_entry(&claim->entries[0], &strays_map, watch->declared,
			       &(struct ext_stray){ seen->ifindex, seen->counters[0] });
		return;
	}
	for (size_t i = 0; i < array_size(keys); i++) {
		if (keys[i].ifindex)
			ext_want_entry(&claim->entries[i], &vlans_map, &keys[i], NULL);
		else
			ext_wish_drop(&claim->entries[i]);
	}
}

void ext_vlan_claim(struct ext_claim *claim, ifindex_t ifindex, bool stray)
{
	if (claim->stray != stray)
		ext_vlan_release(claim, ext_wish_drop);
	claim->stray = stray;
	claim->watch.changed = tags_seen;
	ext_watch_vlan(&claim->watch, ifindex);
}

void ext_vlan_release(struct ext_claim *claim, void (*end)(struct ext_wish *wish))
{
	end(&claim->watch);
	for (size_t i = 0; i < array_size(claim->entries); i++)
		end(&claim->entries[i]);
}
