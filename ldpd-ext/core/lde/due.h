// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Releases that peers owe us, for labels that we have withdrawn or replaced. Each keeps its
 * label from a new meaning. A key names the FEC, and a feature of NULL stands for ldpd's own FECs.
 */

#ifndef _LDP_EXT_CORE_LDE_DUE_H
#define _LDP_EXT_CORE_LDE_DUE_H

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/peer.h"

/* For a Release that names no FEC, or many */
#define EXT_ANY_KEY 0

extern void ext_due_add(struct ext_peer *peer, const struct ext_feature *feature, uint64_t key,
			uint32_t label);
/*
 * Takes a Release, whose label may be NO_LABEL. Returns true if it answers a Withdraw or a new
 * label, and so says nothing of the mapping that the peer may hold now.
 */
extern bool ext_due_settle(struct ext_peer *peer, const struct ext_feature *feature, uint64_t key,
			   uint32_t label);
extern bool ext_due_exists(const struct ext_peer *peer, const struct ext_feature *feature,
			   uint64_t key);
/* The peer will not send those of this feature. */
extern void ext_dues_forgive(struct ext_peer *peer, const struct ext_feature *feature);
/* Calls back with the labels of ldpd's own FECs. */
extern void ext_dues_each(const struct ext_peer *peer, void (*each)(uint32_t label, void *arg),
			  void *arg);

/* For events/ */
/* Its session has ended. */
extern void ext_dues_end(struct ext_peer *peer);
extern void ext_dues_fini(void);

#endif /* _LDP_EXT_CORE_LDE_DUE_H */
