// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Customers' ports. customer.c keeps what ldpd and bgpd have said of each name, also while they are
 * away. survey.c finds the steps that follow from that for each interface. screen.c declares them,
 * and they outlast zebra.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_CUSTOMER_CUSTOMER_H
#define _LDP_EXT_CORE_ZEBRA_CUSTOMER_CUSTOMER_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/common/port.h"
#include "ldpd/ext/core/zebra/zebra.h"

PREDECL_RBTREE_UNIQ(ext_customers);
PREDECL_RBTREE_UNIQ(ext_blocks);

struct ext_block {
	struct ext_blocks_item item;
	uint32_t number;
	uint64_t uses[EXT_LABEL_SOURCES][EXT_USES];
	/* The kernel has yet to be given it. */
	bool changed;
};

struct ext_customer {
	struct ext_customers_item item;
	struct ext_port_msg config;
	/* It is new whenever an ldpd names the port for the first time. */
	uint32_t serial;
	struct ext_blocks_head blocks;
	/* Some block has changed. */
	bool blocks_changed;
	/* The ldpd that named it has gone. */
	bool stale;
};

static inline int ext_block_cmp(const struct ext_block *a, const struct ext_block *b)
{
	return numcmp(a->number, b->number);
}

DECLARE_RBTREE_UNIQ(ext_blocks, struct ext_block, item, ext_block_cmp);

/* customer.c */
/* With "complete", no other port need stay closed. */
DECLARE_HOOK(ext_customers_changed, (bool complete), (complete));
/* What all the sources allow together. Returns false if that is nothing. */
extern bool ext_block_uses(const struct ext_customer *customer, const struct ext_block *block,
			   uint64_t uses[EXT_USES]);
/* The kernel has been given the blocks that had changed. */
extern void ext_customer_settle(struct ext_customer *customer);
extern struct ext_customer *ext_customer_find(const char *name);
extern bool ext_has_customers(void);
extern void ext_customers_each(void (*visit)(const struct ext_port_msg *config));
/* Calls the hook. */
extern void ext_customers_look_again(void);

/* For events/ */
extern void ext_customers_ldpd_gone(void);
extern void ext_customers_start(void);
extern void ext_screens_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_CUSTOMER_CUSTOMER_H */
