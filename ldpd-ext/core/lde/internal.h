// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the core share with each other, and not with plugins. */

#ifndef _LDP_EXT_CORE_LDE_INTERNAL_H
#define _LDP_EXT_CORE_LDE_INTERNAL_H

#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/peer.h"

/* The configuration that the core itself uses in lde */
struct ext_neighbor_config {
	bool assume_capable;
	bool untrusted;
	uint32_t limit;
};

extern uint32_t ext_config_enabled(void);
extern void ext_config_neighbor(struct in_addr id, struct ext_neighbor_config *config);

/* Tells the plugins of any change in what the peers may send and be sent. */
extern void ext_peers_update(void);
extern void ext_peers_forget_capabilities(uint32_t plugins);
extern void ext_peers_state(struct ext_state *state);
extern void ext_rib_replay(void);
extern void ext_labels_replay(void);
extern void ext_paths_read(const struct lyd_node *root);

extern void ext_config_init(void);
extern void ext_config_fini(void);
extern void ext_events_init(void);
extern void ext_fib_init(void);
extern void ext_interface_init(void);
extern void ext_interface_fini(void);
extern void ext_labels_init(void);
extern void ext_ted_init(void);
extern void ext_ted_fini(void);
extern void ext_fec_init(void);
extern void ext_fec_fini(void);
extern void ext_peer_init(void);
extern void ext_peer_fini(void);
extern void ext_rib_init(void);
extern void ext_state_init(void);

#endif /* _LDP_EXT_CORE_LDE_INTERNAL_H */
