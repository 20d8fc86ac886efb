// SPDX-License-Identifier: GPL-2.0-or-later
/* The reservations on a link, on their way to zebra. */

#ifndef _LDP_EXT_CORE_COMMON_BANDWIDTH_H
#define _LDP_EXT_CORE_COMMON_BANDWIDTH_H

#include "ldpd/ext/core/common/zapi.h"

#define EXT_PRIORITIES 8

/* EXT_ZAPI_RESERVED: for each setup priority, the bytes a second that it cannot have */
struct ext_reserved_msg {
	uint32_t type;
	ifindex_t ifindex;
	uint64_t taken[EXT_PRIORITIES];
};

#endif /* _LDP_EXT_CORE_COMMON_BANDWIDTH_H */
