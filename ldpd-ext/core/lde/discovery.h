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

/* For events/ */
extern void ext_discovery_init(void);

#endif /* _LDP_EXT_CORE_LDE_DISCOVERY_H */
