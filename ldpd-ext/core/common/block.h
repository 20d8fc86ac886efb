// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A block of configuration, described once for both mgmtd and vtysh. They make
 * its CLI node, the command that enters it, the "no" form and its output.
 */

#ifndef _LDP_EXT_CORE_COMMON_BLOCK_H
#define _LDP_EXT_CORE_COMMON_BLOCK_H

#include "lib/command.h"

#define EXPLICIT_PATH_NODE LDP_EXT_2_NODE
#define DYNAMIC_PATH_NODE  LDP_EXT_15_NODE
/* The blocks that have "path" and "destination". vtysh must see these as constants. */
#define TUNNEL_1_NODE LDP_EXT_4_NODE
#define TUNNEL_2_NODE LDP_EXT_6_NODE
/* It has "description" and "shutdown", as those do. */
#define CIRCUIT_NODE LDP_EXT_10_NODE

struct ext_block {
	/* The YANG container or list */
	const char *name;
	/* The words of the command, where they are not that name */
	const char *words;
	/* For a list: its key, and the token that the command takes for it */
	const char *key;
	const char *token;
	const char *help;

	enum node_type node;
	enum node_type parent;

	/* Filled in by the core */
	struct ext_block *next;
	struct cmd_node cmd_node;
	struct cmd_element enter, remove;
	struct cmd_variable_handler completion[2];
	char prompt[64], enter_syntax[96], remove_syntax[96], remove_help[256];
};

extern struct ext_block *ext_blocks;
extern void ext_block_register(struct ext_block *block);

static inline const char *ext_block_words(const struct ext_block *block)
{
	return block->words ? block->words : block->name;
}

#define EXT_BLOCK(variable, ...)                                                                   \
	static struct ext_block variable = { __VA_ARGS__ };                                        \
	static void __attribute__((constructor)) register_##variable(void)                         \
	{                                                                                          \
		ext_block_register(&(variable));                                                   \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

#endif /* _LDP_EXT_CORE_COMMON_BLOCK_H */
