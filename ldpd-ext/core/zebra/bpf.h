// SPDX-License-Identifier: GPL-2.0-or-later
/* Small BPF programs, which zebra assembles itself, and their maps. */

#ifndef _LDP_EXT_CORE_ZEBRA_BPF_H
#define _LDP_EXT_CORE_ZEBRA_BPF_H

#include <linux/bpf.h>

/* A program that is being written. Clear it first. Jumps name places, which are small numbers. */
struct ext_bpf {
	struct bpf_insn *instructions; /* a darr */
	int places[64];
};

enum ext_bpf_register { R0, R1, R2, R3, R4, R5, R6, R7, R8, R9, FRAME };

extern void ext_bpf_emit(struct ext_bpf *code, uint8_t opcode, int to, int from, int offset,
			 int32_t value);
/* The next instruction is at this place. */
extern void ext_bpf_place(struct ext_bpf *code, int place);

/* An operation such as BPF_MOV or BPF_ADD, with a number or with a register */
static inline void ext_bpf_number(struct ext_bpf *code, int operation, int to, int32_t value)
{
	ext_bpf_emit(code, BPF_ALU64 | BPF_K | operation, to, 0, 0, value);
}

static inline void ext_bpf_register(struct ext_bpf *code, int operation, int to, int from)
{
	ext_bpf_emit(code, BPF_ALU64 | BPF_X | operation, to, from, 0, 0);
}

/* Between network and host order, for 32 bits */
static inline void ext_bpf_swap(struct ext_bpf *code, int value)
{
	ext_bpf_emit(code, BPF_ALU | BPF_END | BPF_TO_BE, value, 0, 0, 32);
}

static inline void ext_bpf_read(struct ext_bpf *code, int size, int to, int base, int offset)
{
	ext_bpf_emit(code, BPF_LDX | BPF_MEM | size, to, base, offset, 0);
}

static inline void ext_bpf_write(struct ext_bpf *code, int size, int base, int offset, int from)
{
	ext_bpf_emit(code, BPF_STX | BPF_MEM | size, base, from, offset, 0);
}

static inline void ext_bpf_write_number(struct ext_bpf *code, int size, int base, int offset,
					int32_t value)
{
	ext_bpf_emit(code, BPF_ST | BPF_MEM | size, base, 0, offset, value);
}

/* Adds to 64 bits in a map, which other CPUs may be doing too. */
static inline void ext_bpf_count(struct ext_bpf *code, int base, int offset, int amount)
{
	ext_bpf_emit(code, BPF_STX | BPF_XADD | BPF_DW, base, amount, offset, 0);
}

/* A test such as BPF_JEQ, against a number. BPF_JA always jumps. */
static inline void ext_bpf_jump(struct ext_bpf *code, int test, int subject, int32_t value,
				int place)
{
	ext_bpf_emit(code, BPF_JMP | BPF_K | test, subject, 0, place, value);
}

static inline void ext_bpf_call(struct ext_bpf *code, enum bpf_func_id helper)
{
	ext_bpf_emit(code, BPF_JMP | BPF_CALL, 0, 0, 0, helper);
}

/* These expect the packet's __sk_buff in R6. Offsets called "local" are from FRAME. */
#define EXT_BPF_FIELD(name) ((int)offsetof(struct __sk_buff, name))

extern void ext_bpf_return(struct ext_bpf *code, int32_t verdict);
/* Returns with the packet sent out of the interface, or with BPF_F_INGRESS into it. */
extern void ext_bpf_redirect(struct ext_bpf *code, int ifindex_register, int32_t flags);
/* Points a register at the packet, or jumps if that does not have so many bytes in one piece. */
extern void ext_bpf_packet(struct ext_bpf *code, int to, int len, int otherwise);
/* Copies between the packet and a local. R0 is then 0 on success. */
extern void ext_bpf_copy(struct ext_bpf *code, bool to_packet, int offset, int local, int len);
/* Leaves the value's address in R0, or 0. */
extern void ext_bpf_lookup(struct ext_bpf *code, int map, int local_key);
/* The address of the value of an array that has only one */
extern void ext_bpf_value(struct ext_bpf *code, int to, int map);

/* Each returns a descriptor, or -1 with errno. The first frees the instructions. */
extern int ext_bpf_load(struct ext_bpf *code, enum bpf_prog_type type, const char *name);
extern int ext_bpf_map(enum bpf_map_type type, const char *name, size_t key, size_t value,
		       uint32_t entries);
extern void ext_bpf_close(int *fd);

/* A value of NULL deletes. These may be called from any thread, and return 0 or an errno. */
extern int ext_bpf_put(int map, const void *key, const void *value);
extern int ext_bpf_get(int map, const void *key, void *value);

#endif /* _LDP_EXT_CORE_ZEBRA_BPF_H */
