// SPDX-License-Identifier: GPL-2.0-or-later
/* How lde has zebra connect an interface to the label table. */

#ifndef _LDP_EXT_PW_COMMON_MESSAGES_H
#define _LDP_EXT_PW_COMMON_MESSAGES_H

#include "ldpd/ext/core/common/zapi.h"

/* Labelled frames leave the label table by this interface, which zebra makes. */
#define PW_DEVICE "ldp-pw0"

/* EXT_ZAPI_CIRCUIT, and its answer */
struct pw_circuit_msg {
	uint32_t type, id;
	ifindex_t ifindex; /* 0 removes it */
	/* The interface is a bridge port that stands for the pseudowire, not a circuit. */
	uint32_t bridged;
	/*
	 * Frames enter the label table with the first, and are taken from PW_DEVICE
	 * with the second.
	 */
	uint32_t entry_label, exit_label;
	char obstacle[160];
};

#endif /* _LDP_EXT_PW_COMMON_MESSAGES_H */
