// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A filter of the operator's that lets a frame pass, as a policer does, ends the list before our
 * program. So while a port has any ahead of ours, or cannot have ours, a catcher runs the program
 * at another place. For a frame that leaves, that is a root qdisc. For one that arrives, it is a
 * bridge whose only port this is, or XDP if the program only screens. This is for the dataplane
 * thread.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_CATCHER_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_CATCHER_H

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/core/zebra/keeper/tc.h"

struct ext_catcher {
	ifindex_t port;
	bool egress;
	const struct ext_loaded *program;
	/* What the kernel may have of it */
	struct ext_device_state bridge;
	bool rooted, screens;
};

/* It takes over what an earlier zebra has left on the port. */
extern void ext_catcher_init(struct ext_catcher *catcher, const struct ext_kernel_link *port,
			     bool egress);
/* Returns NULL, or the obstacle. */
extern const char *ext_catcher_mend(struct ext_catcher *catcher, struct ext_program constants);
extern void ext_catcher_remove(struct ext_catcher *catcher);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_CATCHER_H */
