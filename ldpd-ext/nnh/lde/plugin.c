// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: the requests of section 2.2, and the TLVs that neighbors have sent. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/nnh/lde/nnh.h"

DEFINE_MTYPE(LDP_EXT, NNH, "Next-nexthop labels");

struct received {
	struct nnh_received_item item;
	struct ext_fec_key key;
	struct nnh_tuples tuples;
};

static int received_cmp(const struct received *a, const struct received *b)
{
	return ext_fec_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(nnh_received, struct received, item, received_cmp);

struct nnh_peer *nnh_peer(const struct ext_peer *peer)
{
	void **state = &((struct ext_peer *)peer)->data[nnh_feature.index];

	if (!*state)
		*state = XCALLOC(MTYPE_NNH, sizeof(struct nnh_peer));
	return *state;
}

static struct received *find(const struct ext_peer *peer, const struct ext_fec_key *key)
{
	struct received wanted;

	wanted.key = *key;
	return nnh_received_find(&nnh_peer(peer)->received, &wanted);
}

const struct nnh_tuples *nnh_lookup(const struct ext_peer *peer, const struct ext_fec_key *key)
{
	const struct received *entry = find(peer, key);

	return entry ? &entry->tuples : NULL;
}

static void forget(struct ext_peer *peer, struct received *entry)
{
	nnh_received_del(&nnh_peer(peer)->received, entry);
	ext_peer_refund(peer, &nnh_feature);
	XFREE(MTYPE_NNH, entry);
}

void nnh_request(struct ext_peer *peer, bool wanted)
{
	struct ext_status status = { ext_codepoint(wanted ? EXT_CP_NEXT_NEXTHOP_REQUEST
							  : EXT_CP_NEXT_NEXTHOP_WITHDRAW) };

	if (!peer->up || nnh_peer(peer)->we_asked == wanted)
		return;
	nnh_peer(peer)->we_asked = wanted;
	ext_peer_notify(peer, &nnh_feature, &status);
	/* They would go stale. */
	while (!wanted && nnh_received_count(&nnh_peer(peer)->received))
		forget(peer, nnh_received_first(&nnh_peer(peer)->received));
}

/* Past the limit the mapping itself still stands, and has link protection at best. */
static void mapping_received(struct ext_peer *peer, const struct ext_fec_key *key,
			     const void *annotation)
{
	const struct nnh_tuples *tuples = annotation;
	struct received *entry = find(peer, key);
	size_t count = tuples ? MIN(tuples->count, (uint32_t)MULTIPATH_NUM) : 0;

	if (entry)
		forget(peer, entry);
	if (!count || !ext_peer_charge(peer, &nnh_feature))
		return;

	entry = XCALLOC(MTYPE_NNH, sizeof(*entry) + count * sizeof(tuples->at[0]));
	entry->key = *key;
	entry->tuples.count = count;
	memcpy(entry->tuples.at, tuples->at, count * sizeof(tuples->at[0]));
	nnh_received_add(&nnh_peer(peer)->received, entry);
}

static void fec_changed(const struct ext_fec_key *key)
{
	ext_peer_each (peer) {
		struct received *entry = find(peer, key);

		if (entry && !ext_fec_has_mapping(key, peer))
			forget(peer, entry);
	}
	nnh_advertise_changed(key);
}

/* A request is remembered while the feature is off, so that the order of configuration is free. */
static void receive(struct ext_peer *peer, const void *decoded)
{
	nnh_peer(peer)->it_asked = *(const uint64_t *)decoded;
	ext_debug(&nnh_feature, "from %pI4: %s", &peer->id,
		  nnh_peer(peer)->it_asked ? "request" : "withdraw");
	nnh_advertise_review(peer, true);
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct nnh_peer *state;

	if (event == EXT_PEER_HAS_ROOM && nnh_peer(peer)->we_asked) {
		nnh_peer(peer)->we_asked = false;
		nnh_request(peer, true);
	}
	if (event != EXT_PEER_CHANGED)
		return;

	state = nnh_peer(peer);
	nnh_advertise_review(peer, false);
	while (!ext_peer_accepts(peer, &nnh_feature) && nnh_received_count(&state->received))
		forget(peer, nnh_received_first(&state->received));
	if (!peer->up)
		XFREE(MTYPE_NNH, peer->data[nnh_feature.index]);
}

static void add_fec(struct ext_state *state, const struct ext_peer *peer,
		    const struct received *entry)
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

static void state(struct ext_state *state)
{
	struct received *entry;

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

static const struct ext_fec_observer observer = {
	.feature = &nnh_feature,
	.changed = fec_changed,
	.annotate = nnh_annotate,
	.mapping_received = mapping_received,
};

static void start(void)
{
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &nnh_feature,
	.init = start,
	.configure = nnh_advertise_configure,
	.receive = receive,
	.peer_event = peer_event,
	.state = state,
};
EXT_LDE_PLUGIN(plugin);
