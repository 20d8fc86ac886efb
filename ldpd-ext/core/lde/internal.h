// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the core share with each other, and not with plugins. */

#ifndef _LDP_EXT_CORE_LDE_INTERNAL_H
#define _LDP_EXT_CORE_LDE_INTERNAL_H

#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/peer.h"

/* EXT_IPC_WIRE_CONFIG */
struct ext_wire_config {
	struct ext_codepoints cps;
	uint32_t enabled; /* a bit for each plugin */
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

/* EXT_IPC_FIB: an LSP, or with no label a route. No nexthops means a delete. */
struct ext_fib_entry {
	uint32_t label;
	struct ext_prefix prefix;
	uint8_t kind, distance;
	uint16_t count;
	struct ext_nexthop nexthops[];
};

/* EXT_IPC_WATCH and EXT_IPC_BGP_ROUTE */
struct ext_prefix_event {
	struct ext_prefix prefix;
	bool add;
};

/* EXT_IPC_WATCH_UPDATE */
struct ext_watch_update {
	struct ext_prefix prefix;
	uint8_t route_type;
	bool exact;
	uint16_t count;
	struct ext_nexthop nexthops[];
};

/* EXT_IPC_STATE_QUERY, and the first octets of the reply */
struct ext_state_query {
	uint32_t serial;
	bool action;
	char filter[128];
};

/* The configuration that the core itself uses in lde */
struct ext_neighbor_config {
	bool assume_capable;
	bool untrusted;
	uint32_t limit;
};

extern uint32_t ext_config_enabled(void);
extern void ext_config_neighbor(struct in_addr id, struct ext_neighbor_config *config);

/* Tells the plugins of any change in what the peers may send and be sent. */
extern void ext_peers_update(void);
extern void ext_peers_forget_capabilities(uint32_t plugins);
extern void ext_peers_state(struct ext_state *state);
extern void ext_rib_replay(void);
extern void ext_labels_replay(void);
extern void ext_paths_read(const struct lyd_node *root);

/* The parent's session with zebra, or NULL while it has none */
extern struct zclient *ext_zclient(void);
extern void ext_interface_report(struct interface *ifp);
extern void ext_ted_session_up(void);
extern void ext_ted_received(struct stream *s);
/* For a node of the candidate. False, with a message, if it claims labels that are in use. */
extern bool ext_labels_validate(const struct lyd_node *node, char *message, size_t size);

extern void ext_config_init(void);
extern void ext_config_fini(void);
extern void ext_debug_init(void);
extern void ext_events_init(void);
extern void ext_fib_init(void);
extern void ext_interface_init(void);
extern void ext_interface_fini(void);
extern void ext_labels_init(void);
extern void ext_ted_export_init(void);
extern void ext_ted_export_fini(void);
extern void ext_ted_init(void);
extern void ext_ted_fini(void);
extern void ext_view_init(void);
extern void ext_view_fini(void);
extern void ext_zapi_init(void);
extern void ext_ipc_init(void);
extern void ext_ipc_fini(void);
extern void ext_northbound_init(void);
extern void ext_northbound_fini(void);
extern void ext_oper_bind(struct nb_node *node);
extern void ext_oper_fini(void);
extern void ext_peer_init(void);
extern void ext_peer_fini(void);
extern void ext_query_init(void);
extern void ext_rib_init(void);
extern void ext_session_init(void);
extern void ext_session_fini(void);
extern void ext_show_init(void);
extern void ext_state_init(void);
extern void ext_zebra_init(void);

#endif /* _LDP_EXT_CORE_LDE_INTERNAL_H */
