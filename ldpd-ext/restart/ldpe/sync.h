// SPDX-License-Identifier: GPL-2.0-or-later
/* The links that the IGP may go on using while this ldpd recovers, as the earlier one left them. */

#ifndef _LDP_EXT_RESTART_LDPE_SYNC_H
#define _LDP_EXT_RESTART_LDPE_SYNC_H

#include "ldpd/ext/core/ldpe/session.h"

extern bool restart_sync_is_kept(ifindex_t ifindex);
/* Gives the IGP the link's state, unless its timer is about to. */
extern void restart_sync_tell_igp(const struct iface *iface);

/* The course of a recovery: the IGP has restarted too, the Hellos begin, and it is over. */
extern void restart_sync_inherit(void);
extern void restart_sync_open(void);
extern void restart_sync_end(void);
/* Its links have no labels any more. */
extern void restart_sync_session_failed(struct nbr *nbr);

extern void restart_sync_init(void);
extern void restart_sync_fini(void);

#endif /* _LDP_EXT_RESTART_LDPE_SYNC_H */
