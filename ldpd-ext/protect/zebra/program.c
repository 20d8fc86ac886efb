// SPDX-License-Identifier: GPL-2.0-or-later
/* Assembles the programs. */

#include <zebra.h>

#include <linux/if_packet.h>
#include <linux/pkt_cls.h>

#include "ldpd/ext/core/zebra/bpf.h"
#include "ldpd/ext/protect/zebra/program.h"

/* A trie, since it takes no memory in advance, and only an open gate looks at it */
struct trie_key {
	uint32_t bits;
	struct program_key key;
};

#define KEY_BITS (8 * sizeof(struct program_key))

#define LABEL_SHIFT 12
#define BOTTOM	    0x100
#define TTL	    0xff
#define TOP	    ETH_HLEN
#define SECOND	    (ETH_HLEN + 4)

#define BACKUP(field) ((int)offsetof(struct program_backup, field))

/* Locals */
enum { KEY = -12, KEY_SLOT = -8, KEY_LABEL = -4, ENTRIES = -24, HEADER = -40 };

const uint8_t program_mac[ETH_ALEN] = { 0x02, 'L', 'D', 'P', 0, 2 };

static int state_map = -1, backup_map = -1, arrivals = -1;

/* Leaves in R1 a stack entry in network order, with the label in R2 and the rest of another. */
static void relabel(struct ext_bpf *code, int entry, int32_t kept)
{
	ext_bpf_register(code, BPF_MOV, R1, entry);
	ext_bpf_number(code, BPF_AND, R1, kept);
	ext_bpf_number(code, BPF_LSH, R2, LABEL_SHIFT);
	ext_bpf_register(code, BPF_OR, R1, R2);
	ext_bpf_swap(code, R1);
}

static void key_label(struct ext_bpf *code, int entry)
{
	ext_bpf_register(code, BPF_MOV, R1, entry);
	ext_bpf_number(code, BPF_RSH, R1, LABEL_SHIFT);
	ext_bpf_write(code, BPF_W, FRAME, KEY_LABEL, R1);
}

/* The kernel reads the longer frame afresh as it comes in by the gate's device. */
static void push_and_redirect(struct ext_bpf *code, int top, int backup, int on_error)
{
	uint16_t header[ETH_HLEN / 2] = { [ETH_ALEN] = htons(ETH_P_MPLS_UC) };

	memcpy(header, program_mac, ETH_ALEN);
	for (size_t i = 0; i < array_size(header); i++)
		ext_bpf_write_number(code, BPF_H, FRAME, HEADER + 2 + 2 * (int)i, header[i]);
	ext_bpf_read(code, BPF_W, R2, backup, BACKUP(entry));
	relabel(code, top, 0xfff & ~BOTTOM);
	ext_bpf_write(code, BPF_W, FRAME, ENTRIES, R1);
	/* The kernel lowers only the TTL of the top label. */
	ext_bpf_number(code, BPF_SUB, top, 1);
	ext_bpf_read(code, BPF_W, R2, backup, BACKUP(merge));
	relabel(code, top, 0xfff);
	ext_bpf_write(code, BPF_W, FRAME, ENTRIES + 4, R1);

	ext_bpf_register(code, BPF_MOV, R1, R6);
	ext_bpf_number(code, BPF_MOV, R2, 4);
	ext_bpf_number(code, BPF_MOV, R3, 0);
	ext_bpf_call(code, BPF_FUNC_skb_change_head);
	ext_bpf_jump(code, BPF_JNE, R0, 0, on_error);
	ext_bpf_copy(code, true, 0, HEADER + 2, ETH_HLEN + 8);
	ext_bpf_read(code, BPF_W, R1, backup, BACKUP(device));
	ext_bpf_redirect(code, R1, BPF_F_INGRESS);
}

/* R7 has the state and then the backup, and R8 the top entry. */
static int load_arrivals(void)
{
	enum { PASS, FOUND, PUSH };
	struct ext_bpf program = {}, *code = &program;

	ext_bpf_value(code, R7, state_map);
	ext_bpf_read(code, BPF_W, R2, R7, 0);
	ext_bpf_jump(code, BPF_JEQ, R2, 0, PASS);

	ext_bpf_register(code, BPF_MOV, R6, R1);
	ext_bpf_read(code, BPF_W, R2, R6, EXT_BPF_FIELD(pkt_type));
	ext_bpf_jump(code, BPF_JNE, R2, PACKET_HOST, PASS);
	ext_bpf_copy(code, false, TOP, ENTRIES, 4);
	ext_bpf_jump(code, BPF_JNE, R0, 0, PASS);
	ext_bpf_read(code, BPF_W, R8, FRAME, ENTRIES);
	ext_bpf_swap(code, R8);
	ext_bpf_register(code, BPF_MOV, R2, R8);
	ext_bpf_number(code, BPF_AND, R2, TTL);
	ext_bpf_jump(code, BPF_JLE, R2, 1, PASS);

	ext_bpf_write_number(code, BPF_W, FRAME, KEY, KEY_BITS);
	key_label(code, R8);
	for (int i = 0; i < PROGRAM_TRANSITS; i++) {
		ext_bpf_read(code, BPF_W, R2, R7, 4 * i);
		ext_bpf_jump(code, BPF_JEQ, R2, 0, PASS);
		ext_bpf_write(code, BPF_W, FRAME, KEY_SLOT, R2);
		ext_bpf_lookup(code, backup_map, KEY);
		ext_bpf_jump(code, BPF_JNE, R0, 0, FOUND);
	}
	ext_bpf_return(code, TC_ACT_UNSPEC);

	ext_bpf_place(code, FOUND);
	ext_bpf_register(code, BPF_MOV, R7, R0);
	ext_bpf_read(code, BPF_W, R2, R7, BACKUP(merge));
	ext_bpf_jump(code, BPF_JNE, R2, MPLS_LABEL_IMPLICIT_NULL, PUSH);
	ext_bpf_read(code, BPF_W, R2, R7, BACKUP(entry));
	relabel(code, R8, 0xfff);
	ext_bpf_write(code, BPF_W, FRAME, ENTRIES, R1);
	ext_bpf_copy(code, true, TOP, ENTRIES, 4);
	ext_bpf_return(code, TC_ACT_UNSPEC);

	ext_bpf_place(code, PUSH);
	push_and_redirect(code, R8, R7, PASS);
	ext_bpf_place(code, PASS);
	ext_bpf_return(code, TC_ACT_UNSPEC);
	return ext_bpf_load(code, BPF_PROG_TYPE_SCHED_CLS, "ldp_transit");
}

/*
 * R7 has the packet, R8 the top entry and R9 the second. The top label is the gate's own,
 * and the second is the neighbor's, if it has given one.
 */
static void steer(struct ext_bpf *code, uint32_t slot, mpls_label_t first_label, int done)
{
	enum { FOR_LINK = 8, ENTER, NO_MERGE_LABEL };

	ext_bpf_read(code, BPF_W, R8, R7, TOP);
	ext_bpf_swap(code, R8);
	ext_bpf_register(code, BPF_MOV, R2, R8);
	ext_bpf_number(code, BPF_RSH, R2, LABEL_SHIFT);
	ext_bpf_number(code, BPF_SUB, R2, (int32_t)first_label);
	ext_bpf_jump(code, BPF_JGT, R2, LABEL_IPV6, done);

	ext_bpf_write_number(code, BPF_W, FRAME, KEY, KEY_BITS);
	ext_bpf_write_number(code, BPF_W, FRAME, KEY_SLOT, (int32_t)(slot | PROGRAM_NEIGHBORS));
	ext_bpf_jump(code, BPF_JSET, R8, BOTTOM, FOR_LINK);
	ext_bpf_read(code, BPF_W, R9, R7, SECOND);
	ext_bpf_swap(code, R9);
	key_label(code, R9);
	ext_bpf_lookup(code, backup_map, KEY);
	ext_bpf_jump(code, BPF_JEQ, R0, 0, FOR_LINK);
	ext_bpf_read(code, BPF_W, R2, R0, BACKUP(merge));
	ext_bpf_jump(code, BPF_JEQ, R2, MPLS_LABEL_IMPLICIT_NULL, NO_MERGE_LABEL);
	relabel(code, R9, 0xfff);
	ext_bpf_write(code, BPF_W, R7, SECOND, R1);
	ext_bpf_jump(code, BPF_JA, 0, 0, ENTER);

	/* A program cannot shorten the stack, so the label table does. */
	ext_bpf_place(code, NO_MERGE_LABEL);
	ext_bpf_read(code, BPF_W, R2, R0, BACKUP(entry));
	relabel(code, R9, 0xfff);
	ext_bpf_write(code, BPF_W, R7, SECOND, R1);
	ext_bpf_number(code, BPF_MOV, R2, (int32_t)first_label + LABEL_AGAIN);
	relabel(code, R8, 0xfff);
	ext_bpf_write(code, BPF_W, R7, TOP, R1);
	ext_bpf_jump(code, BPF_JA, 0, 0, done);

	ext_bpf_place(code, FOR_LINK);
	ext_bpf_write_number(code, BPF_W, FRAME, KEY_LABEL, MPLS_LABEL_IMPLICIT_NULL);
	ext_bpf_lookup(code, backup_map, KEY);
	ext_bpf_jump(code, BPF_JEQ, R0, 0, done);
	ext_bpf_place(code, ENTER);
	ext_bpf_read(code, BPF_W, R2, R0, BACKUP(entry));
	relabel(code, R8, 0xfff);
	ext_bpf_write(code, BPF_W, R7, TOP, R1);
}

int program_for_device(uint32_t slot, ifindex_t device, mpls_label_t first_label)
{
	enum { DROP, HAS_TTL, DONE };
	struct ext_bpf program = {}, *code = &program;

	ext_bpf_register(code, BPF_MOV, R6, R1);
	ext_bpf_packet(code, R7, SECOND + 4, DROP);
	/* This extra pass through the label table is no hop. */
	ext_bpf_read(code, BPF_B, R2, R7, TOP + 3);
	ext_bpf_jump(code, BPF_JEQ, R2, TTL, HAS_TTL);
	ext_bpf_number(code, BPF_ADD, R2, 1);
	ext_bpf_write(code, BPF_B, R7, TOP + 3, R2);
	ext_bpf_place(code, HAS_TTL);

	ext_bpf_value(code, R2, state_map);
	ext_bpf_read(code, BPF_B, R2, R2, (int)(offsetof(struct program_state, open) + slot));
	ext_bpf_jump(code, BPF_JEQ, R2, 0, DONE);
	steer(code, slot, first_label, DONE);

	ext_bpf_place(code, DONE);
	ext_bpf_number(code, BPF_MOV, R1, device);
	ext_bpf_redirect(code, R1, BPF_F_INGRESS);
	ext_bpf_place(code, DROP);
	ext_bpf_return(code, TC_ACT_SHOT);
	return ext_bpf_load(code, BPF_PROG_TYPE_SCHED_CLS, "ldp_gate");
}

int program_start(void)
{
	if (state_map < 0)
		state_map = ext_bpf_map(BPF_MAP_TYPE_ARRAY, "ldp_gates", sizeof(uint32_t),
					sizeof(struct program_state), 1);
	if (state_map >= 0 && backup_map < 0)
		backup_map = ext_bpf_map(BPF_MAP_TYPE_LPM_TRIE, "ldp_backups",
					 sizeof(struct trie_key), sizeof(struct program_backup),
					 INT32_MAX);
	if (backup_map >= 0 && arrivals < 0)
		arrivals = load_arrivals();
	return arrivals;
}

void program_stop(void)
{
	ext_bpf_close(&arrivals);
	ext_bpf_close(&backup_map);
	ext_bpf_close(&state_map);
}

void program_set_state(const struct program_state *state)
{
	static const uint32_t only;

	ext_bpf_put(state_map, &only, state);
}

int program_put(const struct program_key *key, const struct program_backup *backup)
{
	return ext_bpf_put(backup_map, &(struct trie_key){ KEY_BITS, *key }, backup);
}
