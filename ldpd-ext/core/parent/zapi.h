// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent's session with zebra. */

#ifndef _LDP_EXT_CORE_PARENT_ZAPI_H
#define _LDP_EXT_CORE_PARENT_ZAPI_H

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/core/parent/parent.h"

/* NULL while there is none */
extern struct zclient *ext_zclient(void);
/* Sends a message of common/zapi.h to the extensions' part in zebra. */
extern void ext_zapi_relay(const void *message);

/* For events/ */
extern void ext_zclient_set(struct zclient *session);
extern void ext_relay_init(void);

#endif /* _LDP_EXT_CORE_PARENT_ZAPI_H */
