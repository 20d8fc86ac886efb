// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels, as the plugin that repairs with them sees them. */

#ifndef _LDP_EXT_NNH_LDE_LOOKUP_H
#define _LDP_EXT_NNH_LDE_LOOKUP_H

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/nnh/codec/codec.h"

/* Section 2.2: sends the request or its withdrawal, if that is a change. */
extern void nnh_request(struct ext_peer *peer, bool wanted);
/* The peer's TLV for the FEC, or NULL. The FEC's observers hear of each change. */
extern const struct nnh_tuples *nnh_lookup(const struct ext_peer *peer,
					   const struct ext_fec_key *key);

#endif /* _LDP_EXT_NNH_LDE_LOOKUP_H */
