// SPDX-License-Identifier: GPL-2.0-or-later
/* The requests of section 2.2, and the TLVs that neighbors have sent. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/nnh/lde/nnh.h"

DEFINE_MTYPE(LDP_EXT, NNH, "Next-nexthop labels");

/* The peers that have entries, which are few of all; a darr */
static struct ext_peer **givers;

struct nnh_peer *nnh_peer(const struct ext_peer *peer)
{
	void **state = &((struct ext_peer *)peer)->data[nnh_feature.index];

	if (!*state)
		*state = XCALLOC(MTYPE_NNH, sizeof(struct nnh_peer));
	return *state;
}

static struct nnh_entry *find(const struct ext_peer *peer, const struct ext_fec_key *key)
{
	struct nnh_entry wanted;

	wanted.key = *key;
	return nnh_received_find(&nnh_peer(peer)->received, &wanted);
}

const struct nnh_tuples *nnh_lookup(const struct ext_peer *peer, const struct ext_fec_key *key)
{
	const struct nnh_entry *entry = find(peer, key);

	return entry ? &entry->tuples : NULL;
}

static void forget(struct ext_peer *peer, struct nnh_entry *entry)
{
	nnh_received_del(&nnh_peer(peer)->received, entry);
	ext_peer_refund(peer, &nnh_feature);
	XFREE(MTYPE_NNH, entry);
	if (nnh_received_count(&nnh_peer(peer)->received))
		return;
	for (size_t i = 0; i < darr_len(givers); i++)
		if (givers[i] == peer)
			darr_remove(givers, i);
	if (!darr_len(givers))
		darr_free(givers);
}

void nnh_forget_all(struct ext_peer *peer)
{
	while (nnh_received_count(&nnh_peer(peer)->received))
		forget(peer, nnh_received_first(&nnh_peer(peer)->received));
}

void nnh_request(struct ext_peer *peer, bool wanted)
{
	struct ext_status status = { ext_codepoint(wanted ? EXT_CP_NEXT_NEXTHOP_REQUEST
							  : EXT_CP_NEXT_NEXTHOP_WITHDRAW) };

	if (!peer->up || nnh_peer(peer)->we_asked == wanted)
		return;
	nnh_peer(peer)->we_asked = wanted;
	nnh_peer(peer)->we_withdrew = !wanted;
	ext_peer_notify(peer, &nnh_feature, &status);
	/* They would go stale. */
	if (!wanted)
		nnh_forget_all(peer);
}

/* Past the limit the mapping itself still stands, and has link protection at best. */
void nnh_mapping_received(struct ext_peer *peer, const struct ext_fec_key *key,
			  const void *annotation)
{
	const struct nnh_tuples *tuples = annotation;
	struct nnh_entry *entry = find(peer, key);
	size_t count = tuples ? MIN(tuples->count, (uint32_t)MULTIPATH_NUM) : 0;

	if (entry && count && entry->tuples.count == count &&
	    memcmp(entry->tuples.at, tuples->at, count * sizeof(tuples->at[0])) == 0)
		return;
	if (entry && !count)
		ext_journal_note(&nnh_feature, key, peer->id, "labels-lost",
				 "the neighbor's mapping has none now");
	if (entry)
		forget(peer, entry);
	if (!count || nnh_peer(peer)->we_withdrew || !ext_peer_charge(peer, &nnh_feature))
		return;

	entry = XCALLOC(MTYPE_NNH, sizeof(*entry) + count * sizeof(tuples->at[0]));
	entry->key = *key;
	entry->tuples.count = count;
	entry->since = ext_journal_note(&nnh_feature, key, peer->id, "labels",
					"the neighbor has %zu, the first %u from %pI4", count,
					tuples->at[0].label, &tuples->at[0].router);
	memcpy(entry->tuples.at, tuples->at, count * sizeof(tuples->at[0]));
	if (!nnh_received_count(&nnh_peer(peer)->received))
		darr_push_mt(givers, peer, MTYPE_NNH);
	nnh_received_add(&nnh_peer(peer)->received, entry);
}

void nnh_forget_withdrawn(const struct ext_fec_key *key)
{
	for (size_t i = darr_len(givers); givers && i-- > 0;) {
		struct ext_peer *peer = givers[i];
		struct nnh_entry *entry = peer->up ? find(peer, key) : NULL;

		if (!entry || ext_fec_label_from(key, peer) != NO_LABEL)
			continue;
		ext_journal_note(&nnh_feature, key, peer->id, "labels-lost",
				 "the neighbor has withdrawn its mapping");
		forget(peer, entry);
	}
}
