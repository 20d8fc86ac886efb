// SPDX-License-Identifier: GPL-2.0-or-later
/* The blocks in mgmtd, and the helpers for each feature's commands. */

#include <zebra.h>

#include "lib/northbound.h"

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"

static const struct ext_block *block_by_node(enum node_type node)
{
	const struct ext_block *block = ext_blocks;

	while (block && block->node != node)
		block = block->next;
	return block;
}

static struct nb_node *schema_of(const struct ext_block *block)
{
	char xpath[XPATH_MAXLEN];

	if (block->parent == CONFIG_NODE)
		return nb_node_find(EXT_ROOT_XPATH);
	snprintfrr(xpath, sizeof(xpath), "%s/%s", schema_of(block_by_node(block->parent))->xpath,
		   block->name);
	return nb_node_find(xpath);
}

static void show_block_end(struct vty *vty, const struct lyd_node *dnode);

static bool is_block(const struct lyd_node *dnode)
{
	return ((const struct nb_node *)dnode->schema->priv)->cbs.cli_show_end == show_block_end;
}

void ext_cli_line(struct vty *vty, const struct lyd_node *dnode, const char *format, ...)
{
	va_list ap;
	struct va_format text = { format, &ap };

	for (dnode = lyd_parent(dnode); dnode; dnode = lyd_parent(dnode))
		if (is_block(dnode))
			vty_out(vty, " ");

	va_start(ap, format);
	vty_out(vty, "%pVA", &text);
	va_end(ap);
}

static void show_block(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	const struct ext_block *block = ext_blocks;

	while (!strmatch(block->name, LYD_NAME(dnode)))
		block = block->next;

	ext_cli_line(vty, dnode, "%s", ext_block_words(block));
	if (block->key)
		vty_out(vty, " %s", lyd_get_value(lyd_child(dnode)));
	vty_out(vty, "\n");
}

static void show_block_end(struct vty *vty, const struct lyd_node *dnode)
{
	ext_cli_line(vty, dnode, "exit\n");
}

struct nb_node *ext_cli_node(const char *path)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), EXT_ROOT_XPATH "/%s", path);
	return nb_node_find(xpath);
}

struct lyd_node *ext_cli_find(const struct lyd_node *tree, const char *path)
{
	struct lyd_node *node = NULL;
	uint32_t quiet = 0, *options = ly_temp_log_options(&quiet);
	LY_ERR error = tree && path ? lyd_find_path(tree, path, 0, &node) : LY_ENOTFOUND;

	ly_temp_log_options(options);
	return error ? NULL : node;
}

void ext_cli_show(const char *path, ext_cli_show_fn *show)
{
	ext_cli_node(path)->cbs.cli_show = show;
}

void ext_cli_option(struct vty *vty, const struct lyd_node *dnode, const char *name)
{
	const struct lyd_node *leaf = yang_dnode_get(dnode, name);

	if (leaf && !lyd_is_default(leaf))
		vty_out(vty, " %s %s", name, lyd_get_value(leaf));
}

void ext_cli_show_leaf(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%s %s\n", LYD_NAME(dnode), lyd_get_value(dnode));
}

void ext_cli_show_flag(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%s%s\n", yang_dnode_get_bool(dnode, NULL) ? "" : "no ",
		     LYD_NAME(dnode));
}

void ext_cli_set(struct vty *vty, const char *xpath, const char *value)
{
	nb_cli_enqueue_change(vty, xpath, value ? NB_OP_MODIFY : NB_OP_DESTROY, value);
}

/* YANG's strings are in UTF-8. */
static bool is_text(struct vty *vty, const char *text)
{
	const unsigned char *at = (const unsigned char *)text;
	int due = 0;

	for (; *at && (due ? (*at & 0xc0) == 0x80 : *at < 0x80 || (*at >= 0xc2 && *at <= 0xf4));
	     at++)
		due = due ? due - 1 : (*at >= 0xc2) + (*at >= 0xe0) + (*at >= 0xf0);
	if (*at || due)
		vty_out(vty, "%% %pSQq is not in UTF-8; the file may be in Latin-1\n", text);
	return !*at && !due;
}

int ext_cli_apply_leaf(struct vty *vty, const char *name, bool no, const char *value)
{
	if (!no && value && !is_text(vty, value))
		return CMD_WARNING_CONFIG_FAILED;
	ext_cli_set(vty, ".", no ? NULL : value);
	return nb_cli_apply_changes(vty, "./%s", name);
}

int ext_cli_apply_number(struct vty *vty, const char *name, bool no, const char *text)
{
	unsigned long long value;
	char decimal[24], *end;

	if (no)
		return ext_cli_apply_leaf(vty, name, true, NULL);

	value = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
	if (!isdigit((unsigned char)text[0]) || *end || value > UINT32_MAX) {
		vty_out(vty, "%% %s is not a 32-bit number in decimal or 0x form\n", text);
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintf(decimal, sizeof(decimal), "%llu", value);
	return ext_cli_apply_leaf(vty, name, false, decimal);
}

const char *ext_cli_quote(struct vty *vty, const char *text)
{
	static char literal[80];
	char quote = strchr(text, '\'') ? '"' : '\'';

	if (!is_text(vty, text))
		return NULL;
	if (strchr(text, quote)) {
		vty_out(vty, "%% The name %s has both kinds of quotation mark; it may have one\n",
			text);
		return NULL;
	}
	if (strlen(text) > 63) {
		vty_out(vty, "%% The name %s is longer than 63 bytes\n", text);
		return NULL;
	}
	snprintf(literal, sizeof(literal), "%c%s%c", quote, text, quote);
	return literal;
}

static bool block_xpath(struct vty *vty, const struct ext_block *block, const char *key,
			char xpath[XPATH_MAXLEN])
{
	const char *literal = block->key ? ext_cli_quote(vty, key) : "";

	if (!literal)
		return false;

	if (block->parent == CONFIG_NODE)
		strlcpy(xpath, EXT_ROOT_XPATH, XPATH_MAXLEN);
	else if (block->key)
		snprintfrr(xpath, XPATH_MAXLEN, "%s/%s[%s=%s]", VTY_CURR_XPATH, block->name,
			   block->key, literal);
	else
		snprintfrr(xpath, XPATH_MAXLEN, "%s/%s", VTY_CURR_XPATH, block->name);
	return true;
}

static int enter_block(const struct cmd_element *self, struct vty *vty, int argc,
		       struct cmd_token *argv[])
{
	const struct ext_block *block = container_of(self, struct ext_block, enter);
	char xpath[XPATH_MAXLEN];
	int ret = CMD_SUCCESS;

	if (!block_xpath(vty, block, argv[argc - 1]->arg, xpath))
		return CMD_WARNING_CONFIG_FAILED;

	/* A commit walks the whole tree, even if it changes nothing. */
	if (!ext_cli_find(vty->candidate_config->dnode, xpath)) {
		nb_cli_enqueue_change(vty, xpath, NB_OP_CREATE, NULL);
		ret = nb_cli_apply_changes(vty, NULL);
	}
	if (ret == CMD_SUCCESS)
		VTY_PUSH_XPATH(block->node, xpath);
	return ret;
}

static int remove_block(const struct cmd_element *self, struct vty *vty, int argc,
			struct cmd_token *argv[])
{
	const struct ext_block *block = container_of(self, struct ext_block, remove);
	char xpath[XPATH_MAXLEN];

	if (!block_xpath(vty, block, argv[argc - 1]->arg, xpath))
		return CMD_WARNING_CONFIG_FAILED;

	nb_cli_enqueue_change(vty, xpath, NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, NULL);
}

/* Offers the names in the list of each block whose token this is. */
static void complete_name(vector names, struct cmd_token *token)
{
	const struct ext_block *block = ext_blocks;
	struct ly_set *entries;

	while (!block->token || !strmatch(block->token, token->text))
		block = block->next;
	if (!running_config->dnode ||
	    lyd_find_xpath(running_config->dnode, schema_of(block)->xpath, &entries))
		return;
	for (uint32_t i = 0; i < entries->count; i++)
		vector_set(names,
			   XSTRDUP(MTYPE_COMPLETION, lyd_get_value(lyd_child(entries->dnodes[i]))));
	ly_set_free(entries, NULL);
}

void ext_cli_install_blocks(void)
{
	struct ext_block *block;

	for (block = ext_blocks; block; block = block->next) {
		install_node(&block->cmd_node);
		install_default(block->node);
	}

	for (block = ext_blocks; block; block = block->next) {
		struct nb_node *schema = schema_of(block);

		schema->cbs.cli_show = show_block;
		schema->cbs.cli_show_end = show_block_end;
		if (block->token && isupper((unsigned char)block->token[0])) {
			block->completion[0].tokenname = block->token;
			block->completion[0].completions = complete_name;
			cmd_variable_handler_register(block->completion);
		}
		block->enter.func = enter_block;
		block->remove.func = remove_block;
		_install_element(block->parent, &block->enter);
		_install_element(block->parent, &block->remove);
	}
}
