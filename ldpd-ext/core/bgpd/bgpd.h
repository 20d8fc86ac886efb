// SPDX-License-Identifier: GPL-2.0-or-later
/* bgpd: it exchanges messages with zebra, and through zebra with lde. */

#ifndef _LDP_EXT_CORE_BGPD_BGPD_H
#define _LDP_EXT_CORE_BGPD_BGPD_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_table.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/common/zapi.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "bgpd"

extern void ext_bgpd_listen(enum ext_zapi_type type, ext_zapi_handler *handler);
/* It is dropped if there is no session. */
extern void ext_bgpd_send(const void *message);

/* bgpd has a new session with zebra. */
DECLARE_HOOK(ext_bgpd_connected, (), ());

/* Not every release declares it in a header. */
extern struct zclient *bgp_zclient;

#endif /* _LDP_EXT_CORE_BGPD_BGPD_H */
