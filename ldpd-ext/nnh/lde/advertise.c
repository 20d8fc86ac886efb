// SPDX-License-Identifier: GPL-2.0-or-later
/* Sections 2.3 and 2.4: sending the TLV, and sending it again when it changes. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/nnh/lde/nnh.h"

PREDECL_RBTREE_UNIQ(published);
PREDECL_DLIST(cooling);

/* A FEC that has a TLV or has just lost it, while some neighbor is being told */
struct update {
	struct published_item item;
	struct ext_fec_key key;
	uint64_t digest; /* 0 for no TLV */
	/* Some neighbor holds a different TLV, from a mapping that was due for another reason. */
	bool uneven;
	struct cooling_item cooling_item;
	struct timeval updated_at;
};

static int fec_cmp(const struct update *a, const struct update *b)
{
	return ext_fec_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(published, struct update, item, fec_cmp);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it does not know that the list is a ring */
DECLARE_DLIST(cooling, struct update, cooling_item);

static struct published_head fecs = INIT_RBTREE_UNIQ(fecs);
/* The FECs that may not be updated yet, the oldest first */
static struct cooling_head cooling = INIT_DLIST(cooling);
static struct event *cool_timer;

static unsigned int listeners;

struct built {
	size_t count;
	struct nnh_tuple tuples[MULTIPATH_NUM];
};

static int tuple_cmp(const void *a, const void *b)
{
	return memcmp(&((const struct nnh_tuple *)a)->router,
		      &((const struct nnh_tuple *)b)->router, sizeof(struct in_addr));
}

/* One tuple for each next hop router, however many links lead to it. Returns the digest. */
static uint64_t build(const struct ext_fec_key *key, struct built *tlv)
{
	struct ext_lsp lsp;

	ext_lsp_get(key, &lsp);
	tlv->count = 0;
	for (size_t i = 0; i < lsp.count; i++) {
		bool seen = false;

		for (size_t before = 0; before < i; before++)
			seen |= lsp.nhlfes[before].peer == lsp.nhlfes[i].peer;
		if (!seen)
			tlv->tuples[tlv->count++] = (struct nnh_tuple){ lsp.nhlfes[i].received,
									lsp.nhlfes[i].peer->id };
	}
	qsort(tlv->tuples, tlv->count, sizeof(tlv->tuples[0]), tuple_cmp);
	return tlv->count ? ext_digest(EXT_DIGEST_START, tlv->tuples,
				       tlv->count * sizeof(tlv->tuples[0]))
			  : 0;
}

static struct update *update_find(const struct ext_fec_key *key)
{
	struct update wanted;

	wanted.key = *key;
	return published_find(&fecs, &wanted);
}

static struct update *update_new(const struct ext_fec_key *key)
{
	struct update *fec = XCALLOC(MTYPE_NNH, sizeof(*fec));

	fec->key = *key;
	published_add(&fecs, fec);
	return fec;
}

static void update_free(struct update *fec)
{
	if (cooling_anywhere(fec))
		cooling_del(&cooling, fec);
	published_del(&fecs, fec);
	XFREE(MTYPE_NNH, fec);
}

void nnh_annotate(struct stream *s, const struct ext_peer *peer, const struct ext_fec_key *key)
{
	struct update *fec;
	struct built tlv;
	uint64_t digest;

	if (!nnh_peer(peer)->advertising)
		return;

	digest = build(key, &tlv);
	if (tlv.count)
		nnh_encode_tuples(s, ext_codepoints(), tlv.tuples, tlv.count);

	fec = update_find(key);
	if (!fec && digest) {
		fec = update_new(key);
		fec->digest = digest;
		fec->uneven = listeners > 1;
	}
	if (fec && fec->digest != digest)
		fec->uneven = true;
}

static void cool(struct event *event);

static void send_update(struct update *fec, uint64_t digest)
{
	fec->digest = digest;
	fec->uneven = false;
	ext_peer_each (peer)
		if (nnh_peer(peer)->advertising)
			nnh_peer(peer)->updates += ext_fec_resend(&fec->key, peer);

	monotime(&fec->updated_at);
	cooling_add_tail(&cooling, fec);
	event_add_timer_msec(master, cool, NULL, nnh_config.dampening_us / 1000, &cool_timer);
}

void nnh_advertise_changed(const struct ext_fec_key *key)
{
	struct update *fec = listeners ? update_find(key) : NULL;
	struct built tlv;
	uint64_t digest;

	if (!listeners || (fec && cooling_anywhere(fec)))
		return;

	digest = build(key, &tlv);
	if (fec ? fec->uneven || digest != fec->digest : digest)
		send_update(fec ? fec : update_new(key), digest);
	else if (fec && !digest)
		update_free(fec);
}

static void cool(struct event *event)
{
	struct ext_fec_key key;

	for (size_t left = cooling_count(&cooling); left; left--) {
		struct update *fec = cooling_first(&cooling);
		int64_t remaining = nnh_config.dampening_us -
				    monotime_since(&fec->updated_at, NULL);

		if (remaining > 0) {
			event_cancel(&cool_timer);
			event_add_timer_msec(master, cool, NULL, remaining / 1000 + 1, &cool_timer);
			return;
		}
		cooling_pop(&cooling);
		key = fec->key;
		nnh_advertise_changed(&key);
	}
}

static void resend(const struct ext_fec_key *key, void *peer)
{
	struct built tlv;

	if (build(key, &tlv) || update_find(key))
		ext_fec_resend(key, peer);
}

static bool is_named(const struct ext_peer *peer)
{
	const struct in_addr *id;

	darr_foreach_p (nnh_config.advertise_to, id)
		if (IPV4_ADDR_SAME(id, &peer->id))
			return true;
	return false;
}

void nnh_advertise_review(struct ext_peer *peer, bool asked)
{
	struct nnh_peer *state = nnh_peer(peer);
	bool was = state->advertising;

	state->advertising = ext_peer_accepts(peer, &nnh_feature) && !state->refuses &&
			     (is_named(peer) || (state->it_asked && nnh_config.on_request));
	listeners += state->advertising - was;

	/* When we stop, the mappings go again with no TLV, unless the peer has lost interest. */
	if (peer->up && (state->advertising ? !was || (asked && state->it_asked) : was && !asked))
		ext_fec_walk(resend, peer);

	while (!listeners && published_count(&fecs))
		update_free(published_first(&fecs));
}

void nnh_advertise_configure(void)
{
	ext_peer_each (peer)
		nnh_advertise_review(peer, false);
	event_cancel(&cool_timer);
	cool(NULL);
}
