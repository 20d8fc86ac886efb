// SPDX-License-Identifier: GPL-2.0-or-later
/* How lde has zebra connect an interface to the label table. */

#ifndef _LDP_EXT_PW_COMMON_MESSAGES_H
#define _LDP_EXT_PW_COMMON_MESSAGES_H

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/pw/common/maps.h"

/* Labelled frames leave the label table by this interface, which zebra makes. */
#define PW_DEVICE "ldp-pw0"

/* EXT_ZAPI_CIRCUIT, and its answer. With an ID that zebra has, only the options and room change. */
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
	uint32_t options;
	/* The longest frame that can be sent, or 0 while the pseudowire is down */
	uint32_t room;
	/* In an answer: the port is in no bridge. */
	uint32_t stray;
	char obstacle[160];
};

/* EXT_ZAPI_CIRCUIT_COUNTS, from zebra: what each has gained since its last one */
struct pw_counts_msg {
	uint32_t type, count;
	struct {
		uint32_t id;
		uint64_t gains[PW_COUNTERS];
	} circuits[32];
};

/* EXT_ZAPI_HOLD_PORT: whether zebra is to keep the interface down */
struct pw_hold_msg {
	uint32_t type;
	ifindex_t ifindex;
	uint32_t held;
};

/* EXT_ZAPI_BRIDGE_FORGET: a bridge is to forget what it has learned on a port. */
struct pw_forget_msg {
	uint32_t type;
	ifindex_t port;
	/* On each of its other ports instead */
	uint32_t others;
	/* With none, all addresses */
	uint32_t count;
	uint8_t addresses[64][ETH_ALEN];
};

/* EXT_ZAPI_BRIDGE_LOST, from zebra: some of the addresses that a port had when it went down */
struct pw_lost_msg {
	uint32_t type, count;
	char port[IFNAMSIZ];
	uint8_t addresses[640][ETH_ALEN];
};

#endif /* _LDP_EXT_PW_COMMON_MESSAGES_H */
