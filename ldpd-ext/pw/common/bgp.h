// SPDX-License-Identifier: GPL-2.0-or-later
/* The AII routes that lde and bgpd exchange, which zebra passes on. */

#ifndef _LDP_EXT_PW_COMMON_BGP_H
#define _LDP_EXT_PW_COMMON_BGP_H

#include "ldpd/ext/core/common/prefix.h"
#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/pw/codec/nlri.h"

/* What a message says before its routes */
enum pw_bgp_signal {
	PW_BGP_CHANGES,
	/*
	 * The whole table follows, up to a message that is "last". lde's asks for bgpd's in
	 * turn.
	 */
	PW_BGP_TABLE,
	/* From bgpd: it has nothing of lde's, and asks for the table. */
	PW_BGP_HELLO,
	/*
	 * The sender takes no part, and its routes are gone. zebra says so for one that is
	 * absent.
	 */
	PW_BGP_OFF,
	PW_BGP_ABSENT,
};

struct pw_bgp_route {
	struct pw_nlri nlri;
	/* With no family, it is withdrawn. */
	struct ext_prefix next_hop;
};

/* EXT_ZAPI_AII_EXPORT from lde, and EXT_ZAPI_AII_IMPORT from bgpd */
struct pw_bgp_msg {
	uint32_t type;
	uint8_t signal, last, count;
	struct pw_bgp_route routes[50];
};

#endif /* _LDP_EXT_PW_COMMON_BGP_H */
