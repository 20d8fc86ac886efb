// SPDX-License-Identifier: GPL-2.0-or-later
/* A tree of blocks, each with a bit for each of its labels. */

#include <zebra.h>

#include "ldpd/ext/core/common/label_set.h"

DEFINE_MTYPE_STATIC(LIB, EXT_LABEL_SET, "LDP labels of a port");

struct block {
	struct ext_label_set_item item;
	struct ext_label_block now;
	uint64_t sent[EXT_USES];
};

static int block_cmp(const struct block *a, const struct block *b)
{
	return numcmp(a->now.number, b->now.number);
}

DECLARE_RBTREE_UNIQ(ext_label_set, struct block, item, block_cmp);

void ext_label_set_allow(struct ext_label_set_head *set, uint32_t low, uint32_t high,
			 unsigned int uses)
{
	for (uint32_t last; low <= high; low = last + 1) {
		struct block key = { .now.number = low / EXT_BLOCK_LABELS };
		struct block *block = ext_label_set_find(set, &key);
		uint64_t bits;

		if (!block) {
			block = memcpy(XMALLOC(MTYPE_EXT_LABEL_SET, sizeof(key)), &key,
				       sizeof(key));
			ext_label_set_add(set, block);
		}
		last = MIN(high, low | (EXT_BLOCK_LABELS - 1));
		bits = UINT64_MAX >> (EXT_BLOCK_LABELS - 1 - (last - low))
					     << low % EXT_BLOCK_LABELS;
		for (size_t use = 0; use < EXT_USES; use++)
			block->now.uses[use] |= CHECK_FLAG(uses, 1U << use) ? bits : 0;
	}
}

void ext_label_set_clear(struct ext_label_set_head *set)
{
	struct block *block;

	frr_each (ext_label_set, set, block)
		memset(block->now.uses, 0, sizeof(block->now.uses));
}

void ext_label_set_send(struct ext_label_set_head *set, const char *port,
			enum ext_label_source source, bool afresh,
			void (*send)(const void *message))
{
	struct ext_port_labels_msg message = { EXT_ZAPI_PORT_LABELS, .source = source };
	static const uint64_t none[EXT_USES];
	struct block *block;

	strlcpy(message.name, port, sizeof(message.name));
	frr_each_safe (ext_label_set, set, block) {
		if (afresh || memcmp(block->now.uses, block->sent, sizeof(none)) != 0)
			message.blocks[message.count++] = block->now;
		memcpy(block->sent, block->now.uses, sizeof(none));
		if (memcmp(block->sent, none, sizeof(none)) == 0) {
			ext_label_set_del(set, block);
			XFREE(MTYPE_EXT_LABEL_SET, block);
		}
		if (message.count == array_size(message.blocks)) {
			send(&message);
			message.count = 0;
		}
	}
	if (message.count)
		send(&message);
}

void ext_label_set_free(struct ext_label_set_head *set)
{
	struct block *block;

	while ((block = ext_label_set_pop(set)))
		XFREE(MTYPE_EXT_LABEL_SET, block);
}
