// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When a neighbor replaces a label, our Release tells it that no packet of ours has the
 * old one any more (LMp.10a). So that Release waits until the kernel has the new one.
 */

#ifndef _LDP_EXT_CORE_LDE_RELEASE_H
#define _LDP_EXT_CORE_LDE_RELEASE_H

#include "ldpd/ext/core/lde/peer.h"

/* Takes the place of ext_peer_send(). */
extern void ext_release_send(const struct ext_peer *peer, const struct ext_feature *feature,
			     const struct stream *tlvs);
/* Sends the peer's at once, since it has withdrawn a label, and may give an old one again. */
extern void ext_releases_hurry(const struct ext_peer *peer);

/* For events/ */

/* The peer's, or with NULL all */
extern void ext_releases_drop(const struct ext_peer *peer);

#endif /* _LDP_EXT_CORE_LDE_RELEASE_H */
