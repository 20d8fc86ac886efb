// SPDX-License-Identifier: GPL-2.0-or-later
/* Sends each LSP and labelled route to zebra when it has changed. */

#include <zebra.h>

#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/state.h"

DEFINE_MTYPE_STATIC(LDP_EXT, HELD_ENTRY, "Entry for after a recovery");

PREDECL_RBTREE_UNIQ(held_entries);

/* An EXT_IPC_FIB message follows it. */
struct held_entry {
	struct held_entries_item item;
	size_t size;
};

static int held_entry_cmp(const struct held_entry *a, const struct held_entry *b)
{
	const struct ext_fib_entry *one = (const void *)(a + 1), *other = (const void *)(b + 1);

	if (one->label != NO_LABEL || other->label != NO_LABEL)
		return numcmp(one->label, other->label);
	return numcmp(one->kind, other->kind) ?: ext_prefix_cmp(&one->prefix, &other->prefix);
}

DECLARE_RBTREE_UNIQ(held_entries, struct held_entry, item, held_entry_cmp);

static struct held_entries_head held_entries = INIT_RBTREE_UNIQ(held_entries);

/* Only the last word counts. A delete is left to zebra's sweep. */
static void hold(const struct ext_fib_entry *entry, size_t size)
{
	struct held_entry *held = XMALLOC(MTYPE_HELD_ENTRY, sizeof(*held) + size), *before;

	held->size = size;
	memcpy(held + 1, entry, size);
	before = held_entries_find(&held_entries, held);
	if (before)
		held_entries_del(&held_entries, before);
	XFREE(MTYPE_HELD_ENTRY, before);
	if (entry->count)
		held_entries_add(&held_entries, held);
	else
		XFREE(MTYPE_HELD_ENTRY, held);
}

void ext_fib_release(void)
{
	struct held_entry *held;

	while ((held = held_entries_pop(&held_entries))) {
		ext_kernel_batch();
		ext_ipc_send(PROC_MAIN, EXT_IPC_FIB, held + 1, held->size);
		XFREE(MTYPE_HELD_ENTRY, held);
	}
}

static size_t used_size(const struct ext_nexthop *nexthop)
{
	return offsetof(struct ext_nexthop, labels) + nexthop->label_count * sizeof(mpls_label_t);
}

void ext_nexthops_add(struct ext_nexthops *set, const struct ext_nexthop *nexthop, uint32_t label)
{
	struct ext_nexthop *added = &set->at[set->count];

	if (set->count == array_size(set->at))
		return;
	*added = *nexthop;
	if (!ext_nexthop_add_label(added, label))
		return;

	for (size_t i = 0; i < set->count; i++)
		if (memcmp(&set->at[i], added, used_size(added)) == 0)
			return;
	set->count++;
}

void ext_nexthops_state(const struct ext_nexthops *set, json_object *row)
{
	json_object *list = ext_json_array(row, "nexthop");

	for (size_t i = 0; i < set->count; i++) {
		const struct ext_nexthop *nexthop = &set->at[i];
		json_object *item = ext_json_item(list), *labels;

		if (nexthop->gateway.family)
			json_object_string_addf(item, "address", "%pLA", &nexthop->gateway);
		labels = ext_json_array(item, "labels");
		for (size_t l = 0; l < MAX(nexthop->label_count, 1U); l++)
			json_object_array_add(labels, json_object_new_int64(
							      nexthop->label_count
								      ? nexthop->labels[l]
								      : MPLS_LABEL_IMPLICIT_NULL));
	}
}

/* A digest, because keeping the nexthops themselves would be most of a FEC's memory. */
static uint64_t digest(const struct ext_nexthops *set)
{
	uint64_t hash = EXT_DIGEST_START;

	for (size_t i = 0; i < set->count; i++)
		hash = ext_digest(hash, &set->at[i], used_size(&set->at[i]));
	return hash;
}

bool ext_fib_note(uint64_t *sent, const struct ext_nexthops *set, uint32_t more)
{
	uint64_t wanted = set && set->count
				  ? (ext_digest(digest(set), &more, sizeof(more)) | 1ULL << 63) &
					    ~(uint64_t)EXT_BATCH_MASK
				  : 0;
	uint32_t batch;

	if (wanted ? wanted == (*sent & ~(uint64_t)EXT_BATCH_MASK) : !*sent)
		return false;
	batch = ext_kernel_batch();
	*sent = wanted ? wanted | batch : 0;
	return true;
}

static void send_entry(uint64_t *sent, uint32_t label, enum ext_route_kind kind, uint8_t distance,
		       const struct ext_prefix *prefix, const struct ext_nexthops *set)
{
	static union {
		struct ext_fib_entry entry;
		uint8_t room[sizeof(struct ext_fib_entry) + sizeof(struct ext_nexthops)];
	} buf;
	bool wanted = set && set->count;
	size_t size = wanted ? set->count * sizeof(set->at[0]) : 0;

	if (!ext_fib_note(sent, set, distance))
		return;

	buf.entry.label = label;
	buf.entry.kind = kind;
	buf.entry.distance = distance;
	buf.entry.prefix = *prefix;
	buf.entry.count = wanted ? set->count : 0;
	if (wanted)
		memcpy(buf.entry.nexthops, set->at, size);
	if (ext_recovery == EXT_LISTENING)
		hold(&buf.entry, sizeof(buf.entry) + size);
	else
		ext_ipc_send(PROC_MAIN, EXT_IPC_FIB, &buf, sizeof(buf.entry) + size);
}

void ext_fib_lsp(uint64_t *sent, uint32_t label, const struct ext_nexthops *set)
{
	static const struct ext_prefix none;

	send_entry(sent, label, EXT_ROUTE_PLAIN, 0, &none, set);
}

void ext_fib_tunnel(uint64_t *sent, uint32_t label, const struct ext_nexthops *set)
{
	static const struct ext_prefix none;

	send_entry(sent, label, EXT_ROUTE_SOURCE_ROUTED, 0, &none, set);
}

void ext_fib_route(uint64_t *sent, enum ext_route_kind kind, uint8_t distance,
		   const struct ext_prefix *prefix, const struct ext_nexthops *set)
{
	send_entry(sent, NO_LABEL, kind, distance, prefix, set);
}

void ext_fib_pop(uint64_t *sent, uint32_t label)
{
	static const struct ext_nexthops here = { .count = 1 };

	ext_fib_lsp(sent, label, &here);
}
