// SPDX-License-Identifier: GPL-2.0-or-later
/* Sessions with routers that are in no configuration, and our own address for them. */

#ifndef _LDP_EXT_CORE_LDE_DISCOVERY_H
#define _LDP_EXT_CORE_LDE_DISCOVERY_H

#include "ldpd/ext/core/lde/lde.h"

/* What ldpe has seen of that router so far. Each call of ext_seek() that wants it brings one. */
DECLARE_HOOK(ext_sought, (const struct ext_seek *seen), (seen));

/* Starts or stops targeted Hellos to a transport address. It may be repeated. */
extern void ext_seek(const struct ext_prefix *address, bool wanted);
/* The seconds between two of them */
extern unsigned int ext_seek_interval(int family);
/* Where another router must send its own. It has no family while LDP has none. */
extern struct ext_prefix ext_transport_address(void);

/*
 * Asks whether a router's Hellos come by a link, with or without a session. The hook has the
 * answer.
 */
extern void ext_listen_for(struct in_addr id, ifindex_t ifindex);
DECLARE_HOOK(ext_heard, (const struct ext_hello *hello), (hello));

/* For events/ */
extern void ext_discovery_init(void);

#endif /* _LDP_EXT_CORE_LDE_DISCOVERY_H */
