// SPDX-License-Identifier: GPL-2.0-or-later
/* How ldpd has zebra keep a customer's port to its own service. */

#ifndef _LDP_EXT_CORE_COMMON_PORT_H
#define _LDP_EXT_CORE_COMMON_PORT_H

#include "ldpd/ext/core/common/screens.h"
#include "ldpd/ext/core/common/zapi.h"

enum ext_role {
	/* A pseudowire's */
	EXT_ROLE_CIRCUIT = 1 << 0,
	/* Of a VPLS: its bridge, a member, and the port that stands for one of its pseudowires */
	EXT_ROLE_BRIDGE = 1 << 1,
	EXT_ROLE_MEMBER = 1 << 2,
	EXT_ROLE_WIRE = 1 << 3,
	/* A soft permanent LSP starts or ends there. */
	EXT_ROLE_ORIGIN = 1 << 4,
	EXT_ROLE_EXIT = 1 << 5,
	/* It has an untrusted neighbor. */
	EXT_ROLE_BORDER = 1 << 6,
};

#define EXT_PORT_NEIGHBORS 16

/* EXT_ZAPI_PORT, which zebra passes on to bgpd. With no name: ldpd has named all of its ports. */
struct ext_port_msg {
	uint32_t type;
	char name[IFNAMSIZ];
	uint32_t roles; /* 0 removes it */
	bool takes_ip;
	/* The rest is for a border. These labels are refused wherever they are. */
	uint32_t forbidden_low, forbidden_high;
	/* The LSR IDs of its untrusted neighbors, and the addresses of the others on the link */
	uint32_t untrusted_count, trusted_count;
	struct in_addr untrusted[EXT_PORT_NEIGHBORS];
	struct ext_prefix trusted[EXT_PORT_NEIGHBORS];
};

enum ext_label_source { EXT_FROM_CONFIG, EXT_FROM_LDP, EXT_FROM_BGP, EXT_LABEL_SOURCES };

/* EXT_ZAPI_PORT_LABELS: blocks that have changed. With no name, bgpd asks for the borders. */
struct ext_port_labels_msg {
	uint32_t type;
	char name[IFNAMSIZ];
	uint32_t source, count;
	struct ext_label_block {
		uint32_t number;
		uint64_t uses[EXT_USES];
	} blocks[64];
};

/* EXT_ZAPI_PORT_REPORT, from zebra. It has the other ports of a VPLS's bridge too. */
struct ext_port_report_msg {
	uint32_t type;
	char name[IFNAMSIZ];
	uint32_t roles; /* 0 once it has gone */
	/* It is a bridge that the operator has given an address or a VRF. */
	bool routed;
	uint64_t counters[EXT_REFUSAL_COUNTERS];
	char obstacle[160];
};

#endif /* _LDP_EXT_CORE_COMMON_PORT_H */
