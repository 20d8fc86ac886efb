// SPDX-License-Identifier: GPL-2.0-or-later
/* One way to look at a FEC, whether it is ldpd's own or in a feature's LIB. */

#ifndef _LDP_EXT_CORE_LDE_FEC_H
#define _LDP_EXT_CORE_LDE_FEC_H

#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/observer.h"
#include "ldpd/ext/core/lde/peer.h"

/* A next hop that has given a label: RFC 3031's Next Hop Label Forwarding Entry */
struct ext_nhlfe {
	struct ext_nexthop nexthop; /* with the label that packets leave with */
	struct ext_peer *peer;
	uint32_t received;
};

/* This router's part of a FEC's LSP */
struct ext_lsp {
	uint32_t label; /* ours, or NO_LABEL */
	/* This router's own IP route for the prefix follows the NHLFEs. */
	bool routed;
	unsigned int count;
	struct ext_nhlfe nhlfes[MULTIPATH_NUM];
};

/* For a FEC that does not exist: false, with no label and no NHLFEs */
extern bool ext_lsp_get(const struct ext_fec_key *key, struct ext_lsp *lsp);
/* The callback must not make or free a FEC. */
extern void ext_fec_walk(void (*callback)(const struct ext_fec_key *key, void *arg), void *arg);
/* The label of the mapping that we hold from the peer, or NO_LABEL */
extern uint32_t ext_fec_label_from(const struct ext_fec_key *key, const struct ext_peer *peer);
/* Sends our mapping again, if the peer holds one, for the sake of its annotations. */
extern bool ext_fec_resend(const struct ext_fec_key *key, const struct ext_peer *peer);
/* A plugin no longer retains() the FEC. This may withdraw and free it. */
extern void ext_fec_retention_ended(const struct ext_fec_key *key);
/* Adds "prefix" and "resolution-nexthop" to a row of state. */
extern void ext_fec_key_state(const struct ext_fec_key *key, json_object *row);

/* For the owners of FECs. With a received label of NO_LABEL, adds nothing. */
extern void ext_lsp_add_nhlfe(struct ext_lsp *lsp, const struct ext_nexthop *nexthop,
			      struct ext_peer *peer, uint32_t received, uint32_t outgoing);

/* For events/ */
extern void ext_fec_init(void);

#endif /* _LDP_EXT_CORE_LDE_FEC_H */
