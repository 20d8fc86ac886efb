// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notices that a file's line with a syntax error was meant to open one of our blocks. The block's
 * lines would otherwise be tried further out, where "interface" and "shutdown" mean other things.
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/command_match.h"

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/common/block.h"

static bool has_command(enum node_type node, vector words)
{
	struct cmd_node *block = vector_slot(cmdvec, node);
	const struct cmd_element *command = NULL;
	struct list *arguments = NULL;

	cmd_finalize_node(block);
	command_match(block->cmdgraph, words, &arguments, &command);
	if (arguments)
		list_delete(&arguments);
	return command;
}

/* Indentation settles what the grammar cannot, such as whose "exit" it is. */
static bool is_inside(const struct vty *vty, const char *opening, enum node_type block,
		      vector words)
{
	size_t outer = strspn(opening, " \t"), inner = strspn(vty->buf, " \t");

	if (strmatch(vector_slot(words, 0), "exit"))
		return inner == outer && (inner || vty->node == CONFIG_NODE);
	return inner >= outer && has_command(block, words) &&
	       (inner > outer || !has_command(vty->node, words));
}

/* It sees each line before that is run. */
bool ldp_ext_vtysh_enter_broken_block(struct vty *vty, uint32_t line_number)
{
	static uint32_t undecided;
	const struct vty_error *error = vty->error ? listgetdata(listtail(vty->error)) : NULL;
	struct ext_block *block = NULL;
	vector words;

	if (!error || (error->line_num + 1 != line_number && error->line_num != undecided))
		return false;
	words = cmd_make_strvec(vty->buf);
	/* A comment leaves the question to the next line. */
	undecided = words ? 0 : error->line_num;
	if (!words)
		return false;
	for (block = ext_blocks; block; block = block->next)
		if ((int)block->parent == vty->node &&
		    is_inside(vty, error->error_buf, block->node, words))
			break;
	cmd_free_strvec(words);
	if (block)
		vty->node = block->node;
	return block;
}
