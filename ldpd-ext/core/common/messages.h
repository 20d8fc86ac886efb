// SPDX-License-Identifier: GPL-2.0-or-later
/* What ldpd's three processes say to each other, by the types of ipc.h. */

#ifndef _LDP_EXT_CORE_COMMON_MESSAGES_H
#define _LDP_EXT_CORE_COMMON_MESSAGES_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/common/nexthop.h"

/* A link adjacency, with the source address of its Hellos */
struct ext_link {
	ifindex_t ifindex;
	struct ext_prefix gateway;
};

/* EXT_IPC_FOLDERS. A child is not told the name of its pathspace. */
struct ext_folders {
	char run[256], lib[256];
};

/* EXT_IPC_WIRE_CONFIG */
struct ext_wire_config {
	struct ext_codepoints cps;
	uint32_t enabled; /* a bit for each feature */
	uint32_t renumbered;
	uint32_t untrusted_count;
	struct in_addr untrusted[];
};

/* EXT_IPC_SEND */
struct ext_send {
	uint32_t id;
	uint16_t type;
	uint8_t tlvs[];
};

/* EXT_IPC_PEER */
struct ext_peer_status {
	uint32_t announced;
	uint32_t renewed; /* announced by the message that caused this report */
	uint16_t max_pdu_len;
	bool targeted;
	struct in_addr router_id;
	struct ext_prefix local, remote;
	uint32_t link_count;
	struct ext_link links[];
};

/* EXT_IPC_SEEK, and its answer EXT_IPC_SOUGHT */
struct ext_seek {
	struct ext_prefix address;
	bool wanted;
	/* In the answer: Hellos go out, and Hellos have come back. */
	bool sending, answered;
};

/*
 * EXT_IPC_LISTEN, and its answer EXT_IPC_HEARD. EXT_IPC_ON_LINK has some link of a neighbor's, or
 * none.
 */
struct ext_hello {
	struct in_addr id;
	ifindex_t ifindex;
	/*
	 * In the answer, if its Hellos come by that link: its transport address, and their source
	 */
	struct ext_prefix transport, gateway;
};

/* EXT_IPC_FIB: an LSP, or with no label a route. No nexthops means a delete. */
struct ext_fib_entry {
	uint32_t label;
	struct ext_prefix prefix;
	uint8_t kind, distance; /* for an LSP, the kind is whether it starts a tunnel */
	uint16_t count;
	struct ext_nexthop nexthops[];
};

/* EXT_IPC_NHT and EXT_IPC_BGP_ROUTE */
struct ext_prefix_event {
	struct ext_prefix prefix;
	bool add;
};

/* EXT_IPC_NHT_UPDATE and EXT_IPC_DEFAULT_ROUTE */
struct ext_nht_update {
	struct ext_prefix prefix;
	uint8_t route_type;
	bool exact;
	uint16_t count;
	/* Which nexthops have a label. Implicit null counts here, and is not among their labels. */
	bool labelled[MULTIPATH_NUM];
	struct ext_nexthop nexthops[];
};

/* A place in a list of state: the key of the next row. With no length, the start or the end. */
struct ext_cursor {
	uint8_t len;
	uint8_t key[79];
};

/* EXT_IPC_STATE_QUERY */
struct ext_state_query {
	uint32_t serial;
	bool action;
	/* Nothing else tells lde that the session has ended. */
	bool no_zebra;
	char list[32];
	/* The name or prefix of the rows that are wanted, or "" for all */
	char key[128];
	/* A page may end a few rows past this many. */
	uint32_t rows;
	struct ext_cursor from;
};

/* EXT_IPC_STATE_REPLY */
struct ext_state_reply {
	uint32_t serial;
	uint32_t rows;
	struct ext_cursor next;
	/* A line of JSON for each row, or an action's error */
	char text[];
};

#define EXT_UNLIMITED UINT64_MAX

PREDECL_RBTREE_UNIQ(ext_interfaces);
PREDECL_RBTREE_UNIQ(ext_ifindexes);

/* EXT_IPC_INTERFACE. One that has been deleted stays, and is down. */
struct ext_interface {
	struct ext_interfaces_item item;
	struct ext_ifindexes_item index_item;
	char name[IFNAMSIZ];
	ifindex_t ifindex;
	bool up;
	/* In lde: as it was before this report */
	bool was_up;
	uint32_t mtu;
	/* From link-params; in bytes a second */
	uint64_t reservable;
	uint32_t admin_groups;
	uint32_t address_count;
	struct ext_address {
		struct ext_prefix host, subnet;
	} addresses[];
};

#endif /* _LDP_EXT_CORE_COMMON_MESSAGES_H */
