// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tunnel's destination may cover a neighbor's transport address. A lane keeps LDP's own packets
 * for that address on the link, where TTL security expects them, and leaves all others in the
 * tunnel.
 */

#ifndef _LDP_EXT_CORE_COMMON_LANE_H
#define _LDP_EXT_CORE_COMMON_LANE_H

#include "ldpd/ext/core/common/prefix.h"

/* EXT_ZAPI_LANE. An ifindex of 0 ends it. */
struct ext_lane_msg {
	uint32_t type;
	struct ext_prefix transport, gateway;
	ifindex_t ifindex;
};

#endif /* _LDP_EXT_CORE_COMMON_LANE_H */
