// SPDX-License-Identifier: GPL-2.0-or-later
/* Between lde, which reads and writes every packet, and the parent, which has the sockets. */

#ifndef _LDP_EXT_PING_COMMON_MESSAGES_H
#define _LDP_EXT_PING_COMMON_MESSAGES_H

#include "ldpd/ext/core/common/prefix.h"

/* The longest packet that is sent or read */
#define PING_MAX_PACKET 16384
/* A probe with a TTL up to this is heard, although it is only passing through. */
#define PING_LOW_TTL 16

enum ping_msg_type {
	/* From the parent */
	PING_START,
	PING_STOP,
	PING_HEARD_LABELLED,
	PING_HEARD_UNLABELLED,
	PING_HEARD_LONG,
	PING_HEARD_REPLY,
	PING_NOT_SENT,
	PING_LISTENING,
	PING_PORTS,
	/* From lde */
	PING_LISTEN,
	/* With a rate of 1, the ports for replies are to stay open. PING_PORTS tells them. */
	PING_MONITORING,
	PING_SEND_LABELLED,
	PING_SEND_UNLABELLED,
	PING_SEND_ROUTED,
	PING_SEND_REPLY,
	PING_LONG_FILTER,
	PING_ROW,
	PING_SUMMARY,
	PING_REFUSAL,
};

enum ping_reply_mode { PING_REPLY_USUAL, PING_REPLY_UDP, PING_REPLY_CHANNEL };

/* The data of PING_START */
struct ping_order {
	bool trace;
	char keyword[24], name[128];
	struct ext_prefix via, source;
	/* Each may be 0, for its default. */
	uint32_t count, size, max_hops, class;
	enum ping_reply_mode reply_mode;
	/* Where replies are heard, by IPv4 and by IPv6 */
	uint16_t ports[2];
};

/* The data of PING_LONG_FILTER: which labelled packets may be too long for their next link */
struct ping_long_filter {
	uint32_t least, count;
	/* These labels' packets fit up to this length. */
	struct ping_room {
		uint32_t label, room;
	} fitting[128];
};

/* The data is a packet, an order, or a string. A row and a summary are JSON. */
struct ping_msg {
	enum ping_msg_type type;
	/* The ping or traceroute, and its probe */
	uint32_t handle, sequence;
	/* PING_LISTEN: how many packets to read in a second, or 0 to close the sockets */
	uint32_t rate;
	ifindex_t ifindex;
	/* A gateway, the sender of a reply, or its two ends */
	struct ext_prefix remote, local;
	uint16_t port;
	uint8_t tos;
	uint32_t len;

	_Alignas(uint64_t) uint8_t data[];
};

/* From its word in a command or an RPC, which may be NULL */
extern enum ping_reply_mode ping_reply_mode(const char *word);

/* To the other process */
extern void ping_send(const struct ping_msg *header, const void *data, size_t len);

/* A token bucket that holds one second's worth. Clear it first. */
struct ping_bucket {
	int64_t empty_at;
};

extern bool ping_bucket_take(struct ping_bucket *bucket, uint32_t rate);

#endif /* _LDP_EXT_PING_COMMON_MESSAGES_H */
