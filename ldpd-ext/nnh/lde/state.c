// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: operational state. */

#include <zebra.h>

#include "ldpd/ext/core/lde/history.h"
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
	ext_journal_state(&nnh_feature, &entry->key, peer->id, entry->since, state, row);
	ext_state_add(state, row);
}

static const struct nnh_entry *entry_from(const struct ext_peer *peer,
					  const struct nnh_entry *first)
{
	return nnh_received_find_gteq(&nnh_peer(peer)->received, first);
}

/* By FEC, with the neighbors' tables merged */
static void add_fecs(struct ext_state *state)
{
	const struct nnh_entry *least, *entry;
	struct nnh_entry first;

	for (ext_state_start(state, &first.key, sizeof(first.key));; first.key.via.len++) {
		least = NULL;
		ext_peer_each (peer) {
			entry = entry_from(peer, &first);
			if (entry && (!least || nnh_entry_cmp(entry, least) < 0))
				least = entry;
		}
		if (!least || !ext_state_takes(state, &least->key, sizeof(least->key)))
			return;
		first.key = least->key;
		ext_peer_each (peer) {
			entry = nnh_received_find(&nnh_peer(peer)->received, &first);
			if (entry)
				add_fec(state, peer, entry);
		}
	}
}

static void add_neighbor(struct ext_state *state, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);
	struct nnh_peer *nnh = nnh_peer(peer);
	json_object *row = json_object_new_object();

	json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
	json_object_boolean_add(row, "it-asked", nnh->it_asked);
	json_object_boolean_add(row, "advertising", nnh->advertising);
	json_object_boolean_add(row, "we-asked", nnh->we_asked);
	json_object_int_add(row, "fecs", (int64_t)nnh_received_count(&nnh->received));
	json_object_int_add(row, "updates-sent", nnh->updates);
	ext_state_add(state, row);
}

static void add_neighbors(struct ext_state *state)
{
	ext_state_by_id(state, ext_peer_ids(), add_neighbor);
}

const struct ext_state_list nnh_state[] = {
	{ "neighbor", add_neighbors, ext_state_id },
	{ "fec", add_fecs, ext_state_prefix },
	{},
};
