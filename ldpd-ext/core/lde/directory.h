// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the peers by an address, in a time that does not grow with their number. */

#ifndef _LDP_EXT_CORE_LDE_DIRECTORY_H
#define _LDP_EXT_CORE_LDE_DIRECTORY_H

#include "ldpd/ext/core/lde/lde.h"

enum ext_listing {
	EXT_BY_ID,
	/* The far end of its TCP connection */
	EXT_BY_TRANSPORT,
	/* Any in its Address messages */
	EXT_BY_ADDRESS,
};

/* After NULL comes the first. It may be a peer that is leaving. */
extern struct ext_peer *ext_directory_next(enum ext_listing listing,
					   const struct ext_prefix *address,
					   const struct ext_peer *after);
#define ext_directory_each(peer, listing, address)                                                 \
	for (struct ext_peer *peer = ext_directory_next(listing, address, NULL); peer;             \
	     peer = ext_directory_next(listing, address, peer))

/* For peer.c and events/ */
extern void ext_directory_set(enum ext_listing listing, const struct ext_prefix *address,
			      const struct ext_peer *peer, bool listed);

#endif /* _LDP_EXT_CORE_LDE_DIRECTORY_H */
