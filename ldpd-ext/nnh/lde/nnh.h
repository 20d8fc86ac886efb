// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels. */

#ifndef _LDP_EXT_NNH_LDE_NNH_H
#define _LDP_EXT_NNH_LDE_NNH_H

#include "lib/typesafe.h"

#include "ldpd/ext/nnh/common/feature.h"
#include "ldpd/ext/nnh/lde/lookup.h"

DECLARE_MTYPE(NNH);

PREDECL_RBTREE_UNIQ(nnh_received);

struct nnh_peer {
	bool it_asked, we_asked, advertising;
	uint32_t updates;
	struct nnh_received_head received;
};

/* plugin.c */
extern struct nnh_peer *nnh_peer(const struct ext_peer *peer);

/* advertise.c */
extern void nnh_advertise_configure(const struct lyd_node *config);
/* Starts or stops advertising to the peer. With "asked", its own notification is the cause. */
extern void nnh_advertise_review(struct ext_peer *peer, bool asked);
extern void nnh_advertise_changed(const struct ext_fec_key *key);
extern void nnh_annotate(struct stream *s, const struct ext_peer *peer,
			 const struct ext_fec_key *key);

#endif /* _LDP_EXT_NNH_LDE_NNH_H */
