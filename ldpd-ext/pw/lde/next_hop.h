// SPDX-License-Identifier: GPL-2.0-or-later
/* The next hops of BGP's routes, and the sessions that pseudowires need with them. */

#ifndef _LDP_EXT_PW_LDE_NEXT_HOP_H
#define _LDP_EXT_PW_LDE_NEXT_HOP_H

#include "ldpd/ext/pw/lde/pw.h"

/* A next hop has come or gone, or has had its time to answer. */
DECLARE_HOOK(pw_next_hop_changed, (), ());

/* These count the routes that have the address. */
extern void pw_next_hop_hold(const struct ext_prefix *address);
extern void pw_next_hop_put(const struct ext_prefix *address);
/* The trusted neighbor with that LSR ID or address, or NULL */
extern struct ext_peer *pw_peer_at(const struct ext_prefix *address);
/* Sets "in_bgp" for each peer. */
extern void pw_next_hops_identify(void);
extern void pw_next_hop_identify(const struct ext_peer *peer);

/* A pseudowire needs a session with it. */
extern void pw_next_hop_need(const struct ext_prefix *address);
/* For one that is not usable: whether a pseudowire should wait for it */
extern bool pw_next_hop_is_awaited(const struct ext_prefix *address);
/* Why there is no session with it */
extern const char *pw_next_hop_obstacle(const struct ext_prefix *address);
extern void pw_next_hops_configure(void);
extern void pw_next_hop_init(void);

#endif /* _LDP_EXT_PW_LDE_NEXT_HOP_H */
