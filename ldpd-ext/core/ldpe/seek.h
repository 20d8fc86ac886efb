// SPDX-License-Identifier: GPL-2.0-or-later
/* Targeted Hellos to the routers that lde wants a session with. */

#ifndef _LDP_EXT_CORE_LDPE_SEEK_H
#define _LDP_EXT_CORE_LDPE_SEEK_H

#include "ldpd/ext/core/ldpe/ldpe.h"

/* For events/ */
extern void ext_seek_init(void);

#endif /* _LDP_EXT_CORE_LDPE_SEEK_H */
