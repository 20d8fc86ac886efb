// SPDX-License-Identifier: GPL-2.0-or-later
/* A commit that touches only a few list entries sends those, and any other sends the whole tree. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/northbound.h"
#include "lib/plist.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/common/handover.h"
#include "ldpd/ext/core/parent/feed.h"

#define MOST_ENTRIES 64

static struct event *send_event;
static bool needs_whole = true;
/* The paths of the list entries that have changed */
static char **entries;

static const struct lyd_node *running_root(void)
{
	return running_config->dnode ? yang_dnode_get(running_config->dnode, EXT_XPATH) : NULL;
}

/* Whether any leaf called "prefix-list" has this value */
static bool names_prefix_list(const struct lyd_node *root, const char *name)
{
	const struct lyd_node *node;

	LYD_TREE_DFS_BEGIN (root, node) {
		if (strmatch(LYD_NAME(node), "prefix-list") && strmatch(lyd_get_value(node), name))
			return true;
		LYD_TREE_DFS_END(root, node);
	}
	return false;
}

static void copy_into(struct lyd_node **tree, const struct lyd_node *node)
{
	struct lyd_node *copy;

	if (lyd_dup_single(node, NULL, LYD_DUP_RECURSIVE | LYD_DUP_WITH_PARENTS, &copy))
		assertf(0, "cannot copy %s", LYD_NAME(node));
	lyd_new_implicit_tree(copy, LYD_IMPLICIT_NO_STATE, NULL);
	while (lyd_parent(copy))
		copy = lyd_parent(copy);
	lyd_merge_siblings(tree, copy, LYD_MERGE_DESTRUCT | LYD_MERGE_DEFAULTS);
}

static void hand_over(const struct lyd_node *root)
{
	char *text = NULL;

	if (root)
		lyd_print_mem(&text, root, LYD_JSON, LYD_PRINT_SHRINK | LYD_PRINT_WD_TRIM);
	ext_handover_write(text);
	free(text);
}

/* Takes the tree. */
static void send_tree(enum ext_ipc_type type, struct lyd_node *tree)
{
	char *text = NULL, *message = NULL, **path;

	lyd_print_mem(&text, lyd_first_sibling(tree), LYD_JSON,
		      LYD_PRINT_WITHSIBLINGS | LYD_PRINT_SHRINK | LYD_PRINT_WD_ALL |
			      LYD_PRINT_KEEPEMPTYCONT);
	assert(text);
	memcpy(darr_append_n(message, strlen(text) + 1), text, strlen(text) + 1);
	darr_foreach_p (entries, path)
		memcpy(darr_append_n(message, strlen(*path) + 1), *path, strlen(*path) + 1);
	ext_ipc_send(PROC_LDE_ENGINE, type, message, darr_len(message));
	darr_free(message);
	free(text);
	lyd_free_all(tree);
}

static void forget_entries(void)
{
	char **path;

	darr_foreach_p (entries, path)
		free(*path);
	darr_free(entries);
}

static void send_whole(const struct lyd_node *root)
{
	const struct lyd_node *list;
	struct lyd_node *tree = NULL;

	forget_entries();
	if (root) {
		copy_into(&tree, root);
		LY_LIST_FOR (lyd_child(yang_dnode_get(running_config->dnode, "/frr-filter:lib")),
			     list)
			if (strmatch(LYD_NAME(list), "prefix-list") &&
			    names_prefix_list(root, yang_dnode_get_string(list, "name")))
				copy_into(&tree, list);
	}
	send_tree(EXT_IPC_CONFIG, tree);
}

static void send_entries(void)
{
	struct lyd_node *tree = NULL, *entry;
	char **path;

	darr_foreach_p (entries, path)
		if (!lyd_find_path(running_config->dnode, *path, false, &entry))
			copy_into(&tree, entry);
	send_tree(EXT_IPC_CONFIG_ENTRIES, tree);
	forget_entries();
}

static void send_config(struct event *event)
{
	const struct lyd_node *root = running_root();

	hand_over(root);
	if (needs_whole || !root)
		send_whole(root);
	else
		send_entries();
	needs_whole = false;
}

void ext_feed_changed(const struct lyd_node *node)
{
	const struct lyd_node *entry = node;
	char *path;

	event_add_event(master, send_config, NULL, 0, &send_event);
	while (entry && !CHECK_FLAG(entry->schema->nodetype, LYS_LIST | LYS_LEAFLIST))
		entry = lyd_parent(entry);
	needs_whole |= !entry || darr_len(entries) == MOST_ENTRIES ||
		       strmatch(LYD_NAME(node), "prefix-list");
	if (needs_whole)
		return;
	path = lyd_path(entry, LYD_PATH_STD, NULL, 0);
	darr_push(entries, path);
}

static void prefix_list_changed(struct prefix_list *list)
{
	const struct lyd_node *root = running_root();

	if (!root || needs_whole || (list && !names_prefix_list(root, prefix_list_name(list))))
		return;
	needs_whole = true;
	event_add_event(master, send_config, NULL, 0, &send_event);
}

void ext_feed_init(void)
{
	ext_prefix_list_init();
	prefix_list_add_hook(prefix_list_changed);
	prefix_list_delete_hook(prefix_list_changed);
}

void ext_feed_fini(void)
{
	prefix_list_add_hook(NULL);
	prefix_list_delete_hook(NULL);
	prefix_list_reset();
	event_cancel(&send_event);
	forget_entries();
	hand_over(NULL);
}
