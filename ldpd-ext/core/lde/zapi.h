// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages between lde and the extensions' part in zebra, which the parent passes on. */

#ifndef _LDP_EXT_CORE_LDE_ZAPI_H
#define _LDP_EXT_CORE_LDE_ZAPI_H

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/core/lde/lde.h"

extern void ext_zapi_listen(enum ext_zapi_type type, ext_zapi_handler *handler);
extern void ext_zapi_send(const void *message);

/* For events/ */
extern void ext_zapi_init(void);

#endif /* _LDP_EXT_CORE_LDE_ZAPI_H */
