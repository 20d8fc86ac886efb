// SPDX-License-Identifier: GPL-2.0-or-later
/* What a peer sends: the request of section 2.2, and its withdrawal. */

#include <zebra.h>

#include "ldpd/ext/nnh/lde/nnh.h"

/* A request is remembered while the feature is off, so that the order of configuration is free. */
void nnh_receive(struct ext_peer *peer, const void *decoded)
{
	nnh_peer(peer)->it_asked = *(const uint64_t *)decoded;
	ext_debug(&nnh_feature, "from %pI4: %s", &peer->id,
		  nnh_peer(peer)->it_asked ? "request" : "withdraw");
	nnh_advertise_review(peer, true);
}
