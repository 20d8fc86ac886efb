// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes a file's bad lines out of the candidate. Each goes back to what is running. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/frrstr.h"

#include "ldpd/ext/core/mgmtd/mend.h"
#include "ldpd/ext/core/mgmtd/rules.h"

#define PATH_MARK " Path: "

/* By path, since mending one may free the node of another. Both are darrs. */
struct fault {
	char *path, *text;
	/* The entry lacks a leaf that its command would print. */
	bool incomplete;
};

static void add_fault(struct fault **faults, const char *path, const char *text, bool incomplete)
{
	struct fault fault = { darr_strdup(path), darr_strdup(text), incomplete };

	darr_push(*faults, fault);
}

static void free_faults(struct fault **faults)
{
	struct fault *fault;

	darr_foreach_p (*faults, fault) {
		darr_free(fault->path);
		darr_free(fault->text);
	}
	darr_free(*faults);
}

static const struct lysc_node *schema_at(const char *path)
{
	return lys_find_path(ly_native_ctx, NULL, path, 0);
}

/*
 * One kind of fault at a time, since the others may only follow from it: a label is outside a
 * range that is reversed. Incomplete entries go first. Clashes go last, in our own words.
 */
static struct fault *find_faults(struct nb_config *candidate)
{
	struct fault *incomplete = NULL, *broken = NULL, *clashing = NULL, *repeated = NULL;
	struct fault **kinds[] = { &incomplete, &broken, &clashing, &repeated }, *chosen = NULL;
	struct ext_clash *clashes, *clash;
	char path[XPATH_MAXLEN];

	ly_err_clean(ly_native_ctx, NULL);
	lyd_validate_all(&candidate->dnode, ly_native_ctx,
			 LYD_VALIDATE_NO_STATE | LYD_VALIDATE_MULTI_ERROR, NULL);
	for (const struct ly_err_item *error = ly_err_first(ly_native_ctx); error;
	     error = error->next) {
		if (!error->data_path)
			continue;
		if (frrstr_startswith(error->msg, "Mandatory"))
			add_fault(&incomplete, error->data_path, error->msg, true);
		else if (frrstr_startswith(error->msg, "Unique"))
			add_fault(&repeated, error->data_path, error->msg, false);
		else if (!broken || schema_at(broken->path) == schema_at(error->data_path))
			add_fault(&broken, error->data_path, error->msg, false);
	}
	ly_err_clean(ly_native_ctx, NULL);

	clashes = incomplete || broken ? NULL : ext_rules_clashes(candidate->dnode);
	darr_foreach_p (clashes, clash)
		add_fault(&clashing, lyd_path(clash->leaf, LYD_PATH_STD, path, sizeof(path)),
			  clash->text, false);
	darr_free(clashes);

	for (size_t i = 0; i < array_size(kinds); i++)
		if (chosen)
			free_faults(kinds[i]);
		else
			chosen = *kinds[i];
	return chosen;
}

/* A changed leaf that one of the node's constraints reads, and rather one with its value */
static struct lyd_node *changed_operand(const struct lyd_node *node)
{
	struct lysc_must *musts = lysc_node_musts(node->schema);
	struct lyd_node *found = NULL;
	char path[XPATH_MAXLEN];
	struct ly_set *atoms;

	for (size_t i = 0; i < LY_ARRAY_COUNT(musts); i++) {
		if (lys_find_expr_atoms(node->schema, node->schema->module, musts[i].cond,
					musts[i].prefixes, 0, &atoms))
			continue;
		for (uint32_t k = 0; k < atoms->count; k++) {
			struct lyd_node *leaf = NULL;

			if (atoms->snodes[k]->nodetype == LYS_LEAF)
				leaf = ext_cli_find(node,
						    lysc_path(atoms->snodes[k], LYSC_PATH_DATA,
							      path, sizeof(path)));
			if (leaf && !ext_is_running(leaf) &&
			    (!found || (lyd_get_value(node) &&
					strmatch(lyd_get_value(leaf), lyd_get_value(node)))))
				found = leaf;
		}
		ly_set_free(atoms, NULL);
	}
	return found;
}

static struct nb_callbacks *callbacks(const struct lyd_node *node)
{
	return &((struct nb_node *)node->schema->priv)->cbs;
}

/* The line that has brought a fault about, or NULL if it has been taken out already */
static struct lyd_node *line_at_fault(struct lyd_node *node)
{
	if (node && ext_is_running(node))
		node = changed_operand(node);
	while (node && lyd_parent(node) && !callbacks(node)->cli_show &&
	       node->schema->nodetype != LYS_LIST)
		node = lyd_parent(node);
	return node;
}

static void show_with_blocks(struct vty *vty, const struct lyd_node *node)
{
	if (lyd_parent(node))
		show_with_blocks(vty, lyd_parent(node));
	if (callbacks(node)->cli_show)
		callbacks(node)->cli_show(vty, node, false);
}

static bool mend(struct vty *vty, const struct fault *fault)
{
	struct nb_config *candidate = vty->candidate_config;
	struct lyd_node *line = line_at_fault(ext_cli_find(candidate->dnode, fault->path)), *old,
			*copy;
	char path[XPATH_MAXLEN];

	if (!line)
		return false;
	lyd_path(line, LYD_PATH_STD, path, sizeof(path));
	zlog_err("Left out of the configuration: %s: %s", path, fault->text);
	vty_out(vty, "%% %s. This is left out:\n", fault->text);
	/* Other modules' callbacks count on a valid entry. */
	if (fault->incomplete || !callbacks(line)->cli_show ||
	    !frrstr_startswith(path, EXT_ROOT_XPATH))
		vty_out(vty, " %s\n", path);
	else
		show_with_blocks(vty, line);

	if (line == candidate->dnode)
		candidate->dnode = line->next;
	lyd_free_tree(line);
	old = ext_cli_find(running_config->dnode, path);
	if (old &&
	    lyd_dup_single(old, NULL, LYD_DUP_RECURSIVE | LYD_DUP_WITH_PARENTS | LYD_DUP_WITH_FLAGS,
			   &copy) == LY_SUCCESS) {
		while (lyd_parent(copy))
			copy = lyd_parent(copy);
		lyd_merge_siblings(&candidate->dnode, copy,
				   LYD_MERGE_DESTRUCT | LYD_MERGE_WITH_FLAGS);
	}
	return true;
}

static struct fault *read_refusal(const char *refusal)
{
	const char *mark = strstr(refusal, "\n" PATH_MARK);
	struct fault *faults = NULL;

	if (!mark)
		return NULL;
	add_fault(&faults, mark + 1 + strlen(PATH_MARK), refusal, false);
	faults->text[mark - refusal] = '\0';
	faults->path[strcspn(faults->path, "\n")] = '\0';
	return faults;
}

/* A line that goes back to what it was may clash with another new one, so it goes round again. */
int ext_mend(struct vty *vty, const char *refusal)
{
	struct fault *faults = refusal ? read_refusal(refusal) : find_faults(vty->candidate_config),
		     *fault;
	int total = 0, before;

	while (faults) {
		before = total;
		darr_foreach_p (faults, fault)
			total += mend(vty, fault);
		free_faults(&faults);
		if (total > before)
			faults = find_faults(vty->candidate_config);
	}
	return total;
}
