// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: what all of ldpd's processes know of it. */

#ifndef _LDP_EXT_RESTART_COMMON_FEATURE_H
#define _LDP_EXT_RESTART_COMMON_FEATURE_H

#include "ldpd/ext/core/common/feature.h"
#include "ldpd/ext/restart/codec/codec.h"

/* lde's record of its neighbors, which exists only while it means to restart gracefully */
#define RESTART_RECORD "ldpd.neighbors"

/* EXT_IPC_RESTART_CONFIG */
struct restart_wire_config {
	uint32_t reconnect_seconds, recovery_seconds;
	/*
	 * A recovery is under way, and must end within so long. Until that is known, no Hello
	 * passes.
	 */
	bool recovering;
	uint32_t remaining_ms;
	/* zebra has restarted too, and the kernel has kept the labels. */
	bool inherited;
};

/* EXT_IPC_RESTART_SESSION, ahead of ldpd's own word that the session has begun or ended */
struct restart_session {
	struct in_addr id;
	/* What the peer's Initialization had, if ours had the TLV too */
	struct restart_times times;
	/* It has ended, and neither end has said that it was meant to. */
	bool interrupted;
};

extern struct ext_feature restart_feature;

#endif /* _LDP_EXT_RESTART_COMMON_FEATURE_H */
