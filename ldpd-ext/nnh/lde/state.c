// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: operational state. */

#include <zebra.h>

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/nnh/lde/nnh.h"

static void add_fec(struct ext_state *state, const struct ext_peer *peer,
		    const struct nnh_entry *entry)
{
	json_object *row = json_object_new_object(), *list;

	ext_fec_key_state(&entry->key, row);
	json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
	list = ext_json_array(row, "next-nexthop");
	for (size_t i = 0; i < entry->tuples.count; i++) {
		json_object *item = ext_json_item(list);

		json_object_string_addf(item, "lsr-id", "%pI4", &entry->tuples.at[i].router);
		json_object_int_add(item, "label", entry->tuples.at[i].label);
	}
	ext_state_add(state, "fec", row);
}

void nnh_state(struct ext_state *state)
{
	struct nnh_entry *entry;

	ext_peer_each (peer) {
		struct nnh_peer *nnh = nnh_peer(peer);
		json_object *row = json_object_new_object();

		json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
		json_object_boolean_add(row, "it-asked", nnh->it_asked);
		json_object_boolean_add(row, "advertising", nnh->advertising);
		json_object_boolean_add(row, "we-asked", nnh->we_asked);
		json_object_int_add(row, "fecs", (int64_t)nnh_received_count(&nnh->received));
		json_object_int_add(row, "updates-sent", nnh->updates);
		ext_state_add(state, "neighbor", row);

		if (!state->filter[0])
			frr_each (nnh_received, &nnh->received, entry)
				add_fec(state, peer, entry);
	}
}
