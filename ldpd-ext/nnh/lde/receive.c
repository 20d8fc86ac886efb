// SPDX-License-Identifier: GPL-2.0-or-later
/* What a peer sends: the request of section 2.2, its withdrawal, and a refusal of the TLV. */

#include <zebra.h>

#include "ldpd/ext/nnh/lde/nnh.h"

/* A request is remembered while the feature is off, so that the order of configuration is free. */
void nnh_receive(struct ext_peer *peer, const void *decoded)
{
	static const char *const names[] = { "withdraw", "request", "it does not know the TLV" };
	enum nnh_notice notice = *(const uint64_t *)decoded;
	struct nnh_peer *state = nnh_peer(peer);

	ext_debug(&nnh_feature, "from %pI4: %s", &peer->id, names[notice]);
	if (notice != NNH_REFUSAL) {
		state->it_asked = notice == NNH_REQUEST;
		state->refuses = state->asked_before = false;
	} else if (state->advertising && !state->it_asked) {
		/* It has dropped each mapping that had the TLV, and gets them again without. */
		zlog_warn("lsr-id %pI4 refuses next-nexthop labels, and gets none until it asks",
			  &peer->id);
		state->refuses = true;
	}
	nnh_advertise_review(peer, notice != NNH_REFUSAL);
}
