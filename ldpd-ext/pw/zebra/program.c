// SPDX-License-Identifier: GPL-2.0-or-later
/* Assembles the programs. The encapsulation is that of RFCs 4448, 4385 and 6391. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/pkt_cls.h>

#include "lib/mpls.h"

#include "ldpd/ext/core/zebra/bpf.h"
#include "ldpd/ext/pw/zebra/program.h"

/* A trie, since it takes no memory in advance */
struct key {
	uint32_t bits, label;
};

struct entry {
	uint64_t counters[PW_COUNTERS];
	uint32_t options, room;
	/* The entry label's stack entry, in network order */
	uint32_t top;
	/* How many words lie between the outer Ethernet header and the frame */
	uint32_t words_out, words_in;
	uint32_t ifindex, redirect_flags;
};

#define ENTRY(field)	((int)offsetof(struct entry, field))
#define COUNTER(number) (ENTRY(counters) + (int)sizeof(uint64_t) * (number))

#define KEY_BITS    32
#define LABEL_SHIFT 12
#define BOTTOM	    0x100
/* Odd, so that no two labels get the same low bits */
#define SCATTER 0x1e3779b1

/* Locals */
enum { KEY = -40, KEY_LABEL = -36, HEADER = -30, WORD_1 = -16, WORD_2 = -12, WORD_3 = -8 };
/* Places */
enum {
	PASS,
	DROP,
	DROP_OUT,
	DROP_IN,
	LEAVING,
	NO_FLOW,
	UNTAGGED,
	SEND,
	ONE_LABEL,
	PAYLOAD,
	FRAME_IN
};

const uint8_t pw_far_mac[ETH_ALEN] = { 0x02, 'L', 'D', 'P', 0, 1 };

static int map = -1;

/* Takes the label from R2, and leaves its entry in R7. */
static void find_entry(struct ext_bpf *code)
{
	ext_bpf_write_number(code, BPF_W, FRAME, KEY, KEY_BITS);
	ext_bpf_write(code, BPF_W, FRAME, KEY_LABEL, R2);
	ext_bpf_lookup(code, map, KEY);
	ext_bpf_jump(code, BPF_JEQ, R0, 0, DROP);
	ext_bpf_register(code, BPF_MOV, R7, R0);
}

/* Jumps unless the mark, less the bits below the shift, is ours. Otherwise clears it. */
static void find_marked(struct ext_bpf *code, int shift, int otherwise)
{
	ext_bpf_register(code, BPF_MOV, R6, R1);
	ext_bpf_read(code, BPF_W, R2, R6, EXT_BPF_FIELD(mark));
	ext_bpf_register(code, BPF_MOV, R1, R2);
	ext_bpf_number(code, BPF_RSH, R1, shift);
	ext_bpf_jump(code, BPF_JNE, R1, PW_MARK >> shift, otherwise);
	ext_bpf_number(code, BPF_MOV, R1, 0);
	ext_bpf_write(code, BPF_W, R6, EXT_BPF_FIELD(mark), R1);
	ext_bpf_number(code, BPF_AND, R2, MPLS_LABEL_MAX);
	find_entry(code);
}

static void unless_option(struct ext_bpf *code, enum pw_option option, int place)
{
	ext_bpf_read(code, BPF_W, R1, R7, ENTRY(options));
	ext_bpf_number(code, BPF_AND, R1, option);
	ext_bpf_jump(code, BPF_JEQ, R1, 0, place);
}

static void call_on_packet(struct ext_bpf *code, enum bpf_func_id helper)
{
	ext_bpf_register(code, BPF_MOV, R1, R6);
	ext_bpf_call(code, helper);
}

static void count_one(struct ext_bpf *code, enum pw_counter counter)
{
	ext_bpf_number(code, BPF_MOV, R1, 1);
	ext_bpf_count(code, R7, COUNTER(counter), R1);
}

/* The hash that a local sender gives a flow changes when it retransmits, so take a new one. */
static void make_flow_label(struct ext_bpf *code, int to)
{
	call_on_packet(code, BPF_FUNC_set_hash_invalid);
	call_on_packet(code, BPF_FUNC_get_hash_recalc);
	ext_bpf_register(code, BPF_MOV, to, R0);
	ext_bpf_number(code, BPF_MOD, to, MPLS_LABEL_MAX + 1 - MPLS_LABEL_UNRESERVED_MIN);
	ext_bpf_number(code, BPF_ADD, to, MPLS_LABEL_UNRESERVED_MIN);
	ext_bpf_number(code, BPF_LSH, to, LABEL_SHIFT);
	ext_bpf_number(code, BPF_OR, to, BOTTOM | 1);
	ext_bpf_swap(code, to);
}

/* R8 has the frame's length, and R9 the flow label's stack entry or 0. */
static void encapsulate(struct ext_bpf *code, ifindex_t far)
{
	uint16_t header[ETH_HLEN / 2] = { [ETH_ALEN] = htons(ETH_P_MPLS_UC) };

	ext_bpf_number(code, BPF_MOV, R9, 0);
	unless_option(code, PW_FLOW_LABEL_OUT, NO_FLOW);
	make_flow_label(code, R9);
	ext_bpf_place(code, NO_FLOW);

	/* A new tag moves the customer's into the frame. The kernel discards one of VLAN 0. */
	ext_bpf_read(code, BPF_W, R1, R6, EXT_BPF_FIELD(vlan_present));
	ext_bpf_jump(code, BPF_JEQ, R1, 0, UNTAGGED);
	ext_bpf_number(code, BPF_MOV, R2, htons(ETH_P_8021Q));
	ext_bpf_number(code, BPF_MOV, R3, 0);
	call_on_packet(code, BPF_FUNC_skb_vlan_push);
	ext_bpf_jump(code, BPF_JNE, R0, 0, DROP_OUT);
	ext_bpf_place(code, UNTAGGED);

	ext_bpf_read(code, BPF_W, R8, R6, EXT_BPF_FIELD(len));
	ext_bpf_read(code, BPF_W, R1, R7, ENTRY(room));
	ext_bpf_emit(code, BPF_JMP | BPF_X | BPF_JGT, R8, R1, DROP_OUT, 0);

	/* The new bytes are zeros, and so is the control word. */
	ext_bpf_read(code, BPF_W, R2, R7, ENTRY(words_out));
	ext_bpf_number(code, BPF_LSH, R2, 2);
	ext_bpf_number(code, BPF_ADD, R2, ETH_HLEN);
	ext_bpf_number(code, BPF_MOV, R3, 0);
	call_on_packet(code, BPF_FUNC_skb_change_head);
	ext_bpf_jump(code, BPF_JNE, R0, 0, DROP_OUT);

	memcpy(header, pw_far_mac, ETH_ALEN);
	for (size_t i = 0; i < array_size(header); i++)
		ext_bpf_write_number(code, BPF_H, FRAME, HEADER + 2 * (int)i, header[i]);
	ext_bpf_read(code, BPF_W, R1, R7, ENTRY(top));
	ext_bpf_write(code, BPF_W, FRAME, WORD_1, R1);
	ext_bpf_copy(code, true, 0, HEADER, ETH_HLEN + 4);
	ext_bpf_jump(code, BPF_JEQ, R9, 0, SEND);
	ext_bpf_write(code, BPF_W, FRAME, WORD_2, R9);
	ext_bpf_copy(code, true, ETH_HLEN + 4, WORD_2, 4);

	ext_bpf_place(code, SEND);
	count_one(code, PW_OUT_PACKETS);
	ext_bpf_count(code, R7, COUNTER(PW_OUT_BYTES), R8);
	ext_bpf_number(code, BPF_MOV, R1, far);
	ext_bpf_redirect(code, R1, BPF_F_INGRESS);
}

static void read_word(struct ext_bpf *code, int to, int local)
{
	ext_bpf_read(code, BPF_W, to, FRAME, local);
	ext_bpf_swap(code, to);
}

/* Leaves the flow label or 0 in R8, and the word after the label stack in R9. */
static void check_labels(struct ext_bpf *code)
{
	read_word(code, R2, WORD_1);
	ext_bpf_number(code, BPF_AND, R2, BOTTOM);
	unless_option(code, PW_FLOW_LABEL_IN, ONE_LABEL);
	ext_bpf_jump(code, BPF_JNE, R2, 0, DROP_IN);
	read_word(code, R8, WORD_2);
	ext_bpf_register(code, BPF_MOV, R2, R8);
	ext_bpf_number(code, BPF_AND, R2, BOTTOM);
	ext_bpf_jump(code, BPF_JEQ, R2, 0, DROP_IN);
	ext_bpf_number(code, BPF_RSH, R8, LABEL_SHIFT);
	ext_bpf_jump(code, BPF_JLT, R8, MPLS_LABEL_UNRESERVED_MIN, DROP_IN);
	read_word(code, R9, WORD_3);
	ext_bpf_jump(code, BPF_JA, 0, 0, PAYLOAD);

	ext_bpf_place(code, ONE_LABEL);
	ext_bpf_jump(code, BPF_JEQ, R2, 0, DROP_IN);
	ext_bpf_number(code, BPF_MOV, R8, 0);
	read_word(code, R9, WORD_2);
	ext_bpf_place(code, PAYLOAD);
}

/* A program cannot shorten a frame at its front, so this one leaves that to the next filter. */
static void admit(struct ext_bpf *code)
{
	/* What is addressed to this device has an entry label. */
	ext_bpf_read(code, BPF_W, R1, R6, EXT_BPF_FIELD(pkt_type));
	ext_bpf_jump(code, BPF_JEQ, R1, PACKET_HOST, PASS);
	ext_bpf_read(code, BPF_W, R1, R6, EXT_BPF_FIELD(protocol));
	ext_bpf_jump(code, BPF_JNE, R1, htons(ETH_P_MPLS_UC), DROP);
	ext_bpf_copy(code, false, ETH_HLEN, WORD_1, 4 * PW_MARK_MOST_WORDS);
	ext_bpf_jump(code, BPF_JNE, R0, 0, DROP);
	read_word(code, R2, WORD_1);
	ext_bpf_number(code, BPF_RSH, R2, LABEL_SHIFT);
	find_entry(code);
	check_labels(code);

	/* Any other first nibble is the associated channel's, or nobody's. */
	unless_option(code, PW_CONTROL_WORD, FRAME_IN);
	ext_bpf_number(code, BPF_RSH, R9, 28);
	ext_bpf_jump(code, BPF_JNE, R9, 0, DROP_IN);
	ext_bpf_place(code, FRAME_IN);

	ext_bpf_read(code, BPF_W, R9, R7, ENTRY(words_in));
	ext_bpf_register(code, BPF_MOV, R1, R9);
	ext_bpf_number(code, BPF_LSH, R1, 2);
	ext_bpf_read(code, BPF_W, R2, R6, EXT_BPF_FIELD(len));
	ext_bpf_register(code, BPF_SUB, R2, R1);
	ext_bpf_number(code, BPF_SUB, R2, ETH_HLEN);
	ext_bpf_jump(code, BPF_JSLT, R2, ETH_HLEN, DROP_IN);
	ext_bpf_count(code, R7, COUNTER(PW_IN_BYTES), R2);
	count_one(code, PW_IN_PACKETS);

	ext_bpf_read(code, BPF_W, R2, FRAME, KEY_LABEL);
	ext_bpf_number(code, BPF_LSH, R9, PW_MARK_WORDS_SHIFT);
	ext_bpf_register(code, BPF_OR, R9, R2);
	ext_bpf_number(code, BPF_OR, R9, PW_MARK);
	ext_bpf_write(code, BPF_W, R6, EXT_BPF_FIELD(mark), R9);

	/* GRO ignores marks, and never merges frames whose hashes differ. */
	ext_bpf_number(code, BPF_MUL, R2, SCATTER);
	ext_bpf_number(code, BPF_LSH, R8, PW_MARK_WORDS_SHIFT);
	ext_bpf_register(code, BPF_ADD, R2, R8);
	call_on_packet(code, BPF_FUNC_set_hash);
}

int pw_program_for_far(ifindex_t far)
{
	struct ext_bpf program = {}, *code = &program;

	find_marked(code, PW_MARK_WORDS_SHIFT, LEAVING);
	encapsulate(code, far);
	ext_bpf_place(code, LEAVING);
	admit(code);
	ext_bpf_place(code, PASS);
	ext_bpf_return(code, TC_ACT_UNSPEC);

	ext_bpf_place(code, DROP_OUT);
	count_one(code, PW_OUT_DROPS);
	ext_bpf_return(code, TC_ACT_SHOT);
	ext_bpf_place(code, DROP_IN);
	count_one(code, PW_IN_DROPS);
	ext_bpf_place(code, DROP);
	ext_bpf_return(code, TC_ACT_SHOT);
	return ext_bpf_load(code, BPF_PROG_TYPE_SCHED_CLS, "ldp_pw_labels");
}

int pw_program_for_near(void)
{
	struct ext_bpf program = {}, *code = &program;

	find_marked(code, PW_MARK_WORDS_SHIFT + 2, DROP);
	call_on_packet(code, BPF_FUNC_set_hash_invalid);
	ext_bpf_read(code, BPF_W, R1, R7, ENTRY(ifindex));
	ext_bpf_read(code, BPF_W, R2, R7, ENTRY(redirect_flags));
	ext_bpf_call(code, BPF_FUNC_redirect);
	ext_bpf_emit(code, BPF_JMP | BPF_EXIT, 0, 0, 0, 0);
	ext_bpf_place(code, DROP);
	ext_bpf_return(code, TC_ACT_SHOT);
	return ext_bpf_load(code, BPF_PROG_TYPE_SCHED_CLS, "ldp_pw_deliver");
}

int pw_map_open(void)
{
	if (map < 0)
		map = ext_bpf_map(BPF_MAP_TYPE_LPM_TRIE, "ldp_pseudowires", sizeof(struct key),
				  sizeof(struct entry), MPLS_LABEL_MAX);
	return map;
}

void pw_map_close(void)
{
	ext_bpf_close(&map);
}

int pw_map_put(const struct pw_circuit_msg *circuit)
{
	bool flow_out = CHECK_FLAG(circuit->options, PW_FLOW_LABEL_OUT);
	uint32_t words = 1 + !!CHECK_FLAG(circuit->options, PW_CONTROL_WORD);
	struct entry entry = {
		.options = circuit->options,
		.room = circuit->room,
		.top = mpls_lse_encode(circuit->entry_label, UINT8_MAX, 0, !flow_out),
		.words_out = words + flow_out,
		.words_in = words + !!CHECK_FLAG(circuit->options, PW_FLOW_LABEL_IN),
		.ifindex = circuit->ifindex,
		.redirect_flags = circuit->bridged ? BPF_F_INGRESS : 0,
	};

	return ext_bpf_put(map, &(struct key){ KEY_BITS, circuit->exit_label }, &entry);
}

void pw_map_delete(const struct pw_circuit_msg *circuit)
{
	ext_bpf_put(map, &(struct key){ KEY_BITS, circuit->exit_label }, NULL);
}

bool pw_map_count(const struct pw_circuit_msg *circuit, uint64_t counters[PW_COUNTERS])
{
	struct entry entry;

	if (ext_bpf_get(map, &(struct key){ KEY_BITS, circuit->exit_label }, &entry))
		return false;
	memcpy(counters, entry.counters, sizeof(entry.counters));
	return true;
}
