// SPDX-License-Identifier: GPL-2.0-or-later
/* The assembler for BPF, and the system call. */

#include <zebra.h>

#include <linux/rtnetlink.h>
#include <sys/syscall.h>

#include "lib/darr.h"
#include "lib/privs.h"

#include "ldpd/ext/core/zebra/bpf.h"
#include "ldpd/ext/core/zebra/netlink.h"

void ext_bpf_emit(struct ext_bpf *code, uint8_t opcode, int to, int from, int offset, int32_t value)
{
	*darr_append(code->instructions) = (struct bpf_insn){ opcode, to, from, (int16_t)offset,
							      value };
}

void ext_bpf_place(struct ext_bpf *code, int place)
{
	assert(place < (int)array_size(code->places));
	code->places[place] = (int)darr_len(code->instructions);
}

void ext_bpf_return(struct ext_bpf *code, int32_t verdict)
{
	ext_bpf_number(code, BPF_MOV, R0, verdict);
	ext_bpf_emit(code, BPF_JMP | BPF_EXIT, 0, 0, 0, 0);
}

void ext_bpf_redirect(struct ext_bpf *code, int ifindex_register, int32_t flags)
{
	if (ifindex_register != R1)
		ext_bpf_register(code, BPF_MOV, R1, ifindex_register);
	ext_bpf_number(code, BPF_MOV, R2, flags);
	ext_bpf_call(code, BPF_FUNC_redirect);
	ext_bpf_emit(code, BPF_JMP | BPF_EXIT, 0, 0, 0, 0);
}

void ext_bpf_packet(struct ext_bpf *code, int to, int len, int otherwise)
{
	ext_bpf_read(code, BPF_W, to, R6, EXT_BPF_FIELD(data));
	ext_bpf_read(code, BPF_W, R2, R6, EXT_BPF_FIELD(data_end));
	ext_bpf_register(code, BPF_MOV, R1, to);
	ext_bpf_number(code, BPF_ADD, R1, len);
	ext_bpf_emit(code, BPF_JMP | BPF_X | BPF_JGT, R1, R2, otherwise, 0);
}

static void local_address(struct ext_bpf *code, int to, int local)
{
	ext_bpf_register(code, BPF_MOV, to, FRAME);
	ext_bpf_number(code, BPF_ADD, to, local);
}

void ext_bpf_copy(struct ext_bpf *code, bool to_packet, int offset, int local, int len)
{
	ext_bpf_register(code, BPF_MOV, R1, R6);
	ext_bpf_number(code, BPF_MOV, R2, offset);
	local_address(code, R3, local);
	ext_bpf_number(code, BPF_MOV, R4, len);
	ext_bpf_number(code, BPF_MOV, R5, 0);
	ext_bpf_call(code, to_packet ? BPF_FUNC_skb_store_bytes : BPF_FUNC_skb_load_bytes);
}

static void map_address(struct ext_bpf *code, int to, int kind, int map)
{
	/* NOLINTNEXTLINE(misc-redundant-expression): two of the three are 0 */
	ext_bpf_emit(code, BPF_LD | BPF_DW | BPF_IMM, to, kind, 0, map);
	ext_bpf_emit(code, 0, 0, 0, 0, 0);
}

void ext_bpf_lookup(struct ext_bpf *code, int map, int local_key)
{
	map_address(code, R1, BPF_PSEUDO_MAP_FD, map);
	local_address(code, R2, local_key);
	ext_bpf_call(code, BPF_FUNC_map_lookup_elem);
}

void ext_bpf_value(struct ext_bpf *code, int to, int map)
{
	map_address(code, to, BPF_PSEUDO_MAP_VALUE, map);
}

static int privileged(enum bpf_cmd command, union bpf_attr *attributes)
{
	int result = -1, error = 0;

	frr_with_privs (&zserv_privs) {
		result = (int)syscall(SYS_bpf, command, attributes, sizeof(*attributes));
		error = errno;
	}
	errno = error;
	return result;
}

int ext_bpf_load(struct ext_bpf *code, enum bpf_prog_type type, const char *name)
{
	union bpf_attr attributes;
	char log[8192] = "";
	int fd, error;

	for (size_t at = 0; at < darr_len(code->instructions); at++) {
		struct bpf_insn *jump = &code->instructions[at];

		if (BPF_CLASS(jump->code) == BPF_JMP && BPF_OP(jump->code) != BPF_CALL &&
		    BPF_OP(jump->code) != BPF_EXIT)
			jump->off = (int16_t)(code->places[jump->off] - (int)at - 1);
	}

	memset(&attributes, 0, sizeof(attributes));
	attributes.prog_type = type;
	attributes.insn_cnt = darr_len(code->instructions);
	attributes.insns = (uintptr_t)code->instructions;
	attributes.license = (uintptr_t) "GPL";
	strlcpy(attributes.prog_name, name, sizeof(attributes.prog_name));
	fd = privileged(BPF_PROG_LOAD, &attributes);
	error = errno;
	if (fd < 0) {
		attributes.log_level = 1;
		attributes.log_buf = (uintptr_t)log;
		attributes.log_size = sizeof(log);
		fd = privileged(BPF_PROG_LOAD, &attributes);
		zlog_warn("the kernel refuses the BPF program %s: %s %s", name,
			  safe_strerror(error), log);
	}
	darr_free(code->instructions);
	errno = error;
	return fd;
}

int ext_bpf_map(enum bpf_map_type type, const char *name, size_t key, size_t value,
		uint32_t entries)
{
	union bpf_attr attributes;

	memset(&attributes, 0, sizeof(attributes));
	attributes.map_type = type;
	attributes.key_size = key;
	attributes.value_size = value;
	attributes.max_entries = entries;
	attributes.map_flags = type == BPF_MAP_TYPE_ARRAY ? 0 : BPF_F_NO_PREALLOC;
	strlcpy(attributes.map_name, name, sizeof(attributes.map_name));
	return privileged(BPF_MAP_CREATE, &attributes);
}

void ext_bpf_close(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

/* Only older kernels want privileges for this, and raising them costs two more calls. */
static int element(enum bpf_cmd command, int map, const void *key, const void *value)
{
	union bpf_attr attributes;

	memset(&attributes, 0, sizeof(attributes));
	attributes.map_fd = map;
	attributes.key = (uintptr_t)key;
	attributes.value = (uintptr_t)value;
	if (syscall(SYS_bpf, command, &attributes, sizeof(attributes)) == 0)
		return 0;
	return errno == EPERM && privileged(command, &attributes) == 0 ? 0 : errno;
}

int ext_bpf_put(int map, const void *key, const void *value)
{
	return element(value ? BPF_MAP_UPDATE_ELEM : BPF_MAP_DELETE_ELEM, map, key, value);
}

int ext_bpf_get(int map, const void *key, void *value)
{
	return element(BPF_MAP_LOOKUP_ELEM, map, key, value);
}
