// SPDX-License-Identifier: GPL-2.0-or-later
/* The bridge ports that stand for the pseudowires of a VPLS. */

#ifndef _LDP_EXT_PW_ZEBRA_BRIDGE_H
#define _LDP_EXT_PW_ZEBRA_BRIDGE_H

#include "lib/if.h"

/* Split horizon (RFC 4762, 4.4): the bridge passes no frame from one isolated port to another. */
extern void pw_bridge_isolate(ifindex_t port, bool on);
/* The bridge forgets the addresses that it has learned on the port. */
extern void pw_bridge_flush(ifindex_t port);
/* Takes a struct pw_forget_msg. */
extern void pw_bridge_forget(const void *message);

#endif /* _LDP_EXT_PW_ZEBRA_BRIDGE_H */
