// SPDX-License-Identifier: GPL-2.0-or-later
/* Socket filters that pass only what may need an answer, so that the kernel keeps the rest. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "lib/darr.h"
#include "lib/mpls.h"

#include "ldpd/ext/ping/codec/packet.h"
#include "ldpd/ext/ping/parent/ping.h"

#define LOOPBACK_NET 127
#define IPV6_HEADER  40
/* An associated channel header, without its reserved bits and the low octet of its type */
#define CHANNEL	     0x10000000U
#define CHANNEL_MASK 0xff00ff00U

/* Jumps name these places. */
enum place { NEXT, WALK, PAYLOAD, IP, IPV6, NO_OPTIONS, PORTS, ACCEPT, DROP, PLACES };

struct program {
	struct sock_filter *code;
	size_t places[PLACES];
};

static void emit(struct program *filter, uint16_t opcode, uint32_t value)
{
	*darr_append_mt(filter->code, MTYPE_LSP_PING) = (struct sock_filter)BPF_STMT(opcode, value);
}

static void jump(struct program *filter, uint16_t test, uint32_t value, enum place yes,
		 enum place no)
{
	*darr_append_mt(filter->code, MTYPE_LSP_PING) =
		(struct sock_filter)BPF_JUMP(BPF_JMP | test, value, yes, no);
}

static void place(struct program *filter, enum place here)
{
	filter->places[here] = darr_len(filter->code);
}

/* From where X points */
static void load(struct program *filter, uint16_t size, uint32_t offset)
{
	emit(filter, BPF_LD | BPF_IND | size, offset);
}

static void test_shifted(struct program *filter, uint32_t offset, uint32_t shift, uint32_t value,
			 enum place yes, enum place no)
{
	load(filter, BPF_W, offset);
	emit(filter, BPF_ALU | BPF_RSH, shift);
	jump(filter, BPF_JEQ, value, yes, no);
}

static void test_channel(struct program *filter, uint32_t offset, enum place yes, enum place no)
{
	load(filter, BPF_W, offset);
	emit(filter, BPF_ALU | BPF_AND, CHANNEL_MASK);
	jump(filter, BPF_JEQ, CHANNEL, yes, no);
}

/* Leaves X at the IP header, for a packet whose TTL is low or that is flagged for the router. */
static void skip_labels(struct program *filter)
{
	load(filter, BPF_B, 3);
	jump(filter, BPF_JGT, 1, NEXT, ACCEPT);
	jump(filter, BPF_JGT, PING_LOW_TTL, NEXT, WALK);
	test_shifted(filter, 0, MPLS_LS_LABEL_SHIFT, MPLS_LABEL_ROUTER_ALERT, WALK, NEXT);
	test_channel(filter, 4, WALK, NEXT);
	test_channel(filter, 8, WALK, DROP);

	place(filter, WALK);
	for (uint32_t end = 4; end <= 4 * ECHO_MAX_LABELS; end += 4) {
		emit(filter, BPF_LDX | BPF_IMM, end);
		emit(filter, BPF_LD | BPF_ABS | BPF_B, end - 2);
		jump(filter, BPF_JSET, 1, PAYLOAD, end == 4 * ECHO_MAX_LABELS ? DROP : NEXT);
	}

	place(filter, PAYLOAD);
	test_channel(filter, 0, NEXT, IP);
	emit(filter, BPF_MISC | BPF_TXA, 0);
	emit(filter, BPF_ALU | BPF_ADD, 4);
	emit(filter, BPF_MISC | BPF_TAX, 0);
}

/* Adds A to X, and goes on at that place. */
static void advance(struct program *filter, enum place then)
{
	emit(filter, BPF_ALU | BPF_ADD | BPF_X, 0);
	emit(filter, BPF_MISC | BPF_TAX, 0);
	jump(filter, BPF_JEQ, 0, then, then);
}

static void test_value(struct program *filter, uint16_t size, uint32_t offset, uint32_t value,
		       enum place yes, enum place no)
{
	load(filter, size, offset);
	jump(filter, BPF_JEQ, value, yes, no);
}

/*
 * A request is for a loopback address, and a reply along a pseudowire for any. Each of these two
 * goes on to PORTS with X at the UDP header.
 */
static void test_ipv4(struct program *filter, bool labelled)
{
	if (!labelled)
		test_value(filter, BPF_B, 16, LOOPBACK_NET, NEXT, DROP);
	test_value(filter, BPF_B, 9, IPPROTO_UDP, NEXT, DROP);
	load(filter, BPF_B, 0);
	emit(filter, BPF_ALU | BPF_AND, 0xf);
	emit(filter, BPF_ALU | BPF_LSH, 2);
	advance(filter, PORTS);
}

static void test_ipv6(struct program *filter, bool labelled)
{
	if (!labelled) {
		test_value(filter, BPF_W, 33, 0xffff00 | LOOPBACK_NET, ACCEPT, NEXT);
		for (uint32_t at = 24; at <= 36; at += 4)
			test_value(filter, BPF_W, at, at == 36, NEXT, DROP);
	}
	test_value(filter, BPF_B, 6, IPPROTO_UDP, NO_OPTIONS, NEXT);
	test_value(filter, BPF_B, 6, IPPROTO_HOPOPTS, NEXT, DROP);
	test_value(filter, BPF_B, IPV6_HEADER, IPPROTO_UDP, NEXT, DROP);
	load(filter, BPF_B, IPV6_HEADER + 1);
	emit(filter, BPF_ALU | BPF_LSH, 3);
	emit(filter, BPF_ALU | BPF_ADD, IPV6_HEADER + 8);
	advance(filter, PORTS);

	place(filter, NO_OPTIONS);
	emit(filter, BPF_LD | BPF_IMM, IPV6_HEADER);
	advance(filter, PORTS);
}

struct sock_filter *filter_for(uint16_t protocol)
{
	struct program whole = {}, *filter = &whole;

	emit(filter, BPF_LD | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE);
	jump(filter, BPF_JEQ, PACKET_HOST, NEXT, DROP);
	emit(filter, BPF_LDX | BPF_IMM, 0);
	if (protocol == ETH_P_MPLS_UC)
		skip_labels(filter);

	place(filter, IP);
	test_shifted(filter, 0, 28, 4, NEXT, IPV6);
	test_ipv4(filter, protocol == ETH_P_MPLS_UC);
	place(filter, IPV6);
	test_ipv6(filter, protocol == ETH_P_MPLS_UC);
	place(filter, PORTS);
	if (protocol == ETH_P_MPLS_UC)
		test_value(filter, BPF_H, 0, ECHO_PORT, ACCEPT, NEXT);
	test_value(filter, BPF_H, 2, ECHO_PORT, ACCEPT, DROP);
	place(filter, ACCEPT);
	emit(filter, BPF_RET, UINT16_MAX);
	place(filter, DROP);
	emit(filter, BPF_RET, 0);

	for (size_t at = 0; at < darr_len(filter->code); at++) {
		struct sock_filter *each = &filter->code[at];

		each->jt = each->jt ? filter->places[each->jt] - at - 1 : 0;
		each->jf = each->jf ? filter->places[each->jf] - at - 1 : 0;
	}
	return filter->code;
}

static void add(struct sock_filter **code, struct sock_filter instruction)
{
	*darr_append_mt(*code, MTYPE_LSP_PING) = instruction;
}

/* X has the length, and A then the top label. */
struct sock_filter *filter_for_long(const struct ping_long_filter *wanted)
{
	const struct sock_filter drop = BPF_STMT(BPF_RET, 0),
				 accept = BPF_STMT(BPF_RET, UINT16_MAX);
	const struct sock_filter start[] = {
		BPF_STMT(BPF_LD | BPF_LEN, 0),
		BPF_JUMP(BPF_JMP | BPF_JGT, wanted->least, 0, 3),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_ABS, SKF_AD_OFF + SKF_AD_PKTTYPE),
		BPF_JUMP(BPF_JMP | BPF_JEQ, PACKET_HOST, 1, 0),
		drop,
		BPF_STMT(BPF_LD | BPF_ABS, 0),
		BPF_STMT(BPF_ALU | BPF_RSH, MPLS_LS_LABEL_SHIFT),
	};
	struct sock_filter *code = NULL;

	for (size_t i = 0; i < array_size(start); i++)
		add(&code, start[i]);
	for (const struct ping_room *each = wanted->fitting; each < wanted->fitting + wanted->count;
	     each++) {
		add(&code, (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ, each->label, 0, 4));
		add(&code, (struct sock_filter)BPF_STMT(BPF_MISC | BPF_TXA, 0));
		add(&code, (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JGT, each->room, 0, 1));
		add(&code, accept);
		add(&code, drop);
	}
	add(&code, accept);
	return code;
}
