// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping and traceroute: RFC 8029, and RFC 5085 for pseudowires. */

#ifndef _LDP_EXT_PING_LDE_PING_H
#define _LDP_EXT_PING_LDE_PING_H

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/ping/codec/codec.h"
#include "ldpd/ext/ping/common/feature.h"
#include "ldpd/ext/ping/common/messages.h"

/* A request, or a reply along a pseudowire, as it arrived */
struct request {
	struct echo_packet packet;
	const struct ext_interface *interface;
	struct echo_msg msg;
	/* The index of the label that is a pseudowire's, or -1 */
	int pseudowire_at;
	struct ext_oam_pseudowire pseudowire;
};

/* ilm.c: the kernel's label table */
/* False if the kernel does not have the label. */
extern bool ilm_get(uint32_t label, struct ext_nexthops *set);
/* It pops the label, and what is beneath it comes round by "lo". */
extern bool ilm_is_local(const struct ext_nexthops *set);
/* Which of so many next hops a packet takes, when its label at this index has come to the top */
extern unsigned int ilm_choice(const struct echo_packet *packet, unsigned int top,
			       unsigned int count);

/* wire.c */
/* The transport address. It has no family if LDP does not run over this one. */
extern struct ext_prefix wire_own_address(int family);
extern struct ext_prefix wire_router_id(void);
extern bool wire_is_unicast(const struct ext_prefix *address);
extern uint64_t wire_timestamp(void);
/* Valid until the next call */
extern struct ext_bytes wire_encode(const struct echo_msg *msg);
/* Gives the packet a pseudowire's labels, whose own has this TTL. */
extern void wire_enter_pseudowire(struct echo_packet *packet, const struct ext_nexthop *nexthop,
				  const struct ext_oam_channel *channel, uint8_t ttl);
/* The parent reports a failure under the handle and sequence number, unless they are 0. */
extern void wire_send(const struct echo_packet *packet, const struct ext_nexthop *nexthop,
		      uint32_t handle, uint32_t sequence);
/* Fills in the address and the MTU. The family is for a next hop that has no address. */
extern void wire_describe(const struct ext_nexthop *nexthop, int family,
			  struct echo_mapping *mapping);

/* permit.c */
struct responder_counters {
	uint32_t answered, malformed, over_limit, refused, relayed, icmp_sent;
};

extern struct responder_counters responder_counters;
/* Whether the sender may have an answer, which is then taken from the bucket */
extern bool responder_permits(const struct ext_prefix *sender, struct ping_bucket *bucket);
/* The same for an echo request, which has buckets of its own */
extern bool responder_permits_request(const struct ext_prefix *sender);
/* The most requests of all routers to answer in a second */
extern uint32_t responder_total_rate(void);

/* channel.c */
/* Fills in the pseudowire. It goes by the label, since the FEC may be another's, or be absent. */
extern void channel_find(struct request *request);
/*
 * Whether it is for a pseudowire, and has expired in the tunnel between two PEs. That happens to
 * the kernel's copy of a request that an S-PE relays, and the answer must come from the next PE.
 */
extern bool channel_is_stray(const struct request *request);
extern void channel_reply(const struct request *request, const struct echo_msg *reply);

/* validate.c: section 4.4. Fills in the reply's codes and TLVs. */
extern void validate(const struct request *request, struct echo_msg *reply);

/* responder.c */
/* Why the parent's sockets are not open, or "" */
extern char responder_obstacle[128];

extern void responder_heard(const struct ping_msg *heard);

/* icmp.c */
extern void icmp_heard(const struct ping_msg *heard, const struct ext_interface *interface);
/* After a change of the configuration, of a link or of a neighbor */
extern void icmp_review(void);

/* session.c */
/* The watch is NULL if the parent has asked for it. Returns false if it cannot start. */
extern bool session_start(uint32_t handle, const struct ping_order *order, struct ext_watch *watch);
extern void session_stop(uint32_t handle);
extern void sessions_stop_all(void);
extern void session_reply(const struct echo_msg *reply, const struct ext_prefix *responder);
/* For a reply that has come along a pseudowire, and so by no socket of the session's */
extern void session_reply_by_channel(const struct echo_msg *reply,
				     const struct echo_packet *packet);
extern void session_not_sent(uint32_t handle, uint32_t sequence, const char *why);

/* monitor.c */
extern void monitoring_init(void);
extern void monitors_set_ports(const uint16_t ports[2]);
extern void monitor_reply(const struct echo_msg *reply, const struct ext_prefix *responder);
extern void monitor_not_sent(uint32_t handle, const char *why);

/* state.c */
extern const struct ext_state_list ping_state[];

#endif /* _LDP_EXT_PING_LDE_PING_H */
