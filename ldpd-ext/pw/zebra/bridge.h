// SPDX-License-Identifier: GPL-2.0-or-later
/* What the bridge of a VPLS has learned. */

#ifndef _LDP_EXT_PW_ZEBRA_BRIDGE_H
#define _LDP_EXT_PW_ZEBRA_BRIDGE_H

#include "lib/if.h"

/* The bridge forgets the addresses that it has learned on the port. */
extern void pw_bridge_flush(ifindex_t port);
/* Takes a struct pw_forget_msg. */
extern void pw_bridge_forget(const void *message);

#endif /* _LDP_EXT_PW_ZEBRA_BRIDGE_H */
