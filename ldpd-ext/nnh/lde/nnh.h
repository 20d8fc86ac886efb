// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels. */

#ifndef _LDP_EXT_NNH_LDE_NNH_H
#define _LDP_EXT_NNH_LDE_NNH_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/nnh/common/feature.h"
#include "ldpd/ext/nnh/lde/config.h"
#include "ldpd/ext/nnh/lde/lookup.h"

DECLARE_MTYPE(NNH);

PREDECL_RBTREE_UNIQ(nnh_received);

/* A neighbor's TLV for one FEC */
struct nnh_entry {
	struct nnh_received_item item;
	struct ext_fec_key key;
	uint32_t since;
	struct nnh_tuples tuples;
};

static inline int nnh_entry_cmp(const struct nnh_entry *a, const struct nnh_entry *b)
{
	return ext_fec_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(nnh_received, struct nnh_entry, item, nnh_entry_cmp);

struct nnh_peer {
	bool it_asked, we_asked, advertising;
	/* It asked in an earlier session, and has yet to ask again. */
	bool asked_before;
	/* It has answered a mapping with Unknown TLV. */
	bool refuses;
	/* A TLV that crosses our Withdraw would never be brought up to date. */
	bool we_withdrew;
	uint32_t updates;
	struct nnh_received_head received;
};

/* neighbor.c */
extern struct nnh_peer *nnh_peer(const struct ext_peer *peer);
extern void nnh_mapping_received(struct ext_peer *peer, const struct ext_fec_key *key,
				 const void *annotation);
/* Drops the TLV of each neighbor whose mapping for the FEC has gone. */
extern void nnh_forget_withdrawn(const struct ext_fec_key *key);
extern void nnh_forget_all(struct ext_peer *peer);

/* advertise.c */
extern void nnh_advertise_configure(void);
/* Starts or stops advertising to the peer. With "asked", its own notification is the cause. */
extern void nnh_advertise_review(struct ext_peer *peer, bool asked);
extern void nnh_advertise_changed(const struct ext_fec_key *key);
extern void nnh_annotate(struct stream *s, const struct ext_peer *peer,
			 const struct ext_fec_key *key);

/* receive.c */
extern void nnh_receive(struct ext_peer *peer, const void *decoded);

/* state.c */
extern const struct ext_state_list nnh_state[];

#endif /* _LDP_EXT_NNH_LDE_NNH_H */
