// SPDX-License-Identifier: GPL-2.0-or-later
/* How lde has zebra connect an interface to the label table. */

#ifndef _LDP_EXT_PW_COMMON_MESSAGES_H
#define _LDP_EXT_PW_COMMON_MESSAGES_H

#include "ldpd/ext/core/common/zapi.h"

/* Labelled frames leave the label table by this interface, which zebra makes. */
#define PW_DEVICE "ldp-pw0"

/* What lies between the pseudowire's label and the frame */
enum pw_option {
	PW_CONTROL_WORD = 1 << 0,
	PW_FLOW_LABEL_OUT = 1 << 1,
	PW_FLOW_LABEL_IN = 1 << 2,
};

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

/* "Out" is into the pseudowire. Bytes are those of the customer's frames. */
enum pw_counter {
	PW_OUT_PACKETS,
	PW_OUT_BYTES,
	PW_OUT_DROPS,
	PW_IN_PACKETS,
	PW_IN_BYTES,
	PW_IN_DROPS,
	PW_COUNTERS,
};

/* EXT_ZAPI_CIRCUIT_COUNTS, from zebra: what each has gained since its last one */
struct pw_counts_msg {
	uint32_t type, count;
	struct {
		uint32_t id;
		uint64_t gains[PW_COUNTERS];
	} circuits[32];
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

#endif /* _LDP_EXT_PW_COMMON_MESSAGES_H */
