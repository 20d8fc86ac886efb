// SPDX-License-Identifier: GPL-2.0-or-later
/* The constraints between entries. */

#include <zebra.h>

#include "lib/darr.h"
#include "mgmtd/mgmt.h"
#include "mgmtd/mgmt_ds.h"

#include "ldpd/ext/core/mgmtd/rules.h"

#define MAX_RULES 16

PREDECL_RBTREE_UNIQ(claims);

struct claim {
	struct claims_item item;
	const struct ext_rule *rule;
	const struct lyd_node *leaf;
};

static int claim_cmp(const struct claim *a, const struct claim *b)
{
	int order = strcmp(a->rule->name, b->rule->name);

	return order ? order : strcmp(lyd_get_value(a->leaf), lyd_get_value(b->leaf));
}

DECLARE_RBTREE_UNIQ(claims, struct claim, item, claim_cmp);

static struct {
	const struct ext_rule *rule;
	const struct lysc_node *schema;
} known[MAX_RULES];
static size_t known_count;

void ext_rules_add(const struct ext_rule *rules)
{
	for (; rules->name; rules++) {
		assert(known_count < MAX_RULES);
		known[known_count].rule = rules;
		known[known_count++].schema = ext_cli_node(rules->path)->snode;
	}
}

bool ext_is_running(const struct lyd_node *node)
{
	char path[XPATH_MAXLEN];
	const struct lyd_node *old = ext_cli_find(running_config->dnode,
						  lyd_path(node, LYD_PATH_STD, path, sizeof(path)));

	if (!old)
		return CHECK_FLAG(node->flags, LYD_DEFAULT);
	return lyd_compare_single(node, old, LYD_COMPARE_FULL_RECURSION) == LY_SUCCESS;
}

static const char *entry_name(const struct lyd_node *leaf)
{
	const struct lyd_node *entry = lyd_parent(leaf);

	while (entry->schema->nodetype != LYS_LIST || lyd_child(entry) == leaf)
		entry = lyd_parent(entry);
	return lyd_get_value(lyd_child(entry));
}

static void stake(struct claims_head *claims, struct claim wanted, struct ext_clash **clashes)
{
	struct claim *holder = claims_find(claims, &wanted), earlier;
	struct ext_clash *clash;

	if (!holder) {
		holder = XMALLOC(MTYPE_TMP, sizeof(*holder));
		*holder = wanted;
		claims_add(claims, holder);
		return;
	}
	if (ext_is_running(wanted.leaf)) {
		earlier = *holder;
		holder->rule = wanted.rule;
		holder->leaf = wanted.leaf;
		wanted = earlier;
	}
	clash = darr_append(*clashes);
	clash->leaf = wanted.leaf;
	snprintf(clash->text, sizeof(clash->text), "%s %s %s", lyd_get_value(wanted.leaf),
		 holder->rule->words, entry_name(holder->leaf));
}

struct ext_clash *ext_rules_clashes(const struct lyd_node *tree)
{
	const struct lyd_node *root = ext_cli_find(tree, EXT_ROOT_XPATH), *node;
	struct claims_head claims;
	struct ext_clash *clashes = NULL;
	struct claim *claim;

	if (!root)
		return NULL;
	claims_init(&claims);
	LYD_TREE_DFS_BEGIN (root, node) {
		for (size_t i = 0; i < known_count; i++)
			if (node->schema == known[i].schema)
				stake(&claims,
				      (struct claim){ .rule = known[i].rule, .leaf = node },
				      &clashes);
		LYD_TREE_DFS_END(root, node);
	}
	while ((claim = claims_pop(&claims)))
		XFREE(MTYPE_TMP, claim);
	claims_fini(&claims);
	return clashes;
}

static int check(const struct lyd_node *tree, char *message, size_t size)
{
	struct ext_clash *clashes = ext_rules_clashes(tree);
	bool failed = clashes;
	char path[XPATH_MAXLEN];

	if (failed)
		snprintfrr(message, size, "%s\n Path: %s", clashes->text,
			   lyd_path(clashes->leaf, LYD_PATH_STD, path, sizeof(path)));
	darr_free(clashes);
	return failed;
}

void ext_rules_init(void)
{
	hook_register(mgmt_ds_check, check);
}
