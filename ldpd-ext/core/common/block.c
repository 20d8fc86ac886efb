// SPDX-License-Identifier: GPL-2.0-or-later
/* The list of configuration blocks, and the outermost one. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"

struct ext_block *ext_blocks;

void ext_block_register(struct ext_block *block)
{
	snprintf(block->prompt, sizeof(block->prompt), "%%s(config-%s)# ", block->name);
	block->cmd_node = (struct cmd_node){
		.name = block->name,
		.node = block->node,
		.parent_node = block->parent,
		.prompt = block->prompt,
	};

	snprintf(block->enter_syntax, sizeof(block->enter_syntax), "%s%s%s", ext_block_words(block),
		 block->key ? " " : "", block->key ? block->token : "");
	block->enter = (struct cmd_element){
		.string = block->enter_syntax,
		.doc = block->help,
		.attr = CMD_ATTR_YANG,
		.name = block->name,
	};

	strlcpy(block->remove_syntax, "no ", sizeof(block->remove_syntax));
	strlcat(block->remove_syntax, block->enter_syntax, sizeof(block->remove_syntax));
	snprintf(block->remove_help, sizeof(block->remove_help), NO_STR "%s", block->help);
	block->remove = block->enter;
	block->remove.string = block->remove_syntax;
	block->remove.doc = block->remove_help;

	block->next = ext_blocks;
	ext_blocks = block;
}

EXT_BLOCK(root_block, .name = "ldp-extensions", .node = LDP_EXT_NODE, .parent = CONFIG_NODE,
	  .help = "Extensions to the Label Distribution Protocol\n");
EXT_BLOCK(path_block, .name = "explicit-path", .node = EXPLICIT_PATH_NODE, .parent = LDP_EXT_NODE,
	  .key = "name", .token = "EXPLICIT_PATH_NAME",
	  .help = "A list of hops, for source routes and CR-LSPs\n"
		  "Name of the path\n");
EXT_BLOCK(dynamic_block, .name = "dynamic-path", .node = DYNAMIC_PATH_NODE, .parent = LDP_EXT_NODE,
	  .key = "name", .token = "DYNAMIC_PATH_NAME",
	  .help = "The best path that keeps some constraints\nName of the path\n");
