// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Marks the nodes that each fault rests on, and then looks up every change of the file once. A
 * line is blamed for writing to a marked node of the candidate, or for removing a marked one of
 * the running configuration.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/mgmtd/blame.h"
#include "ldpd/ext/core/mgmtd/rules.h"

/* A node's private pointer is one of these. */
struct mark {
	struct lyd_node *node;
	const struct ext_fault *fault;
	/* The mark holds for the nodes beneath it too. */
	bool subtree;
	/* A leaf's value is that of the last line which has written it. */
	bool spent;
};

static void mark(struct mark ***marks, struct lyd_node *node, const struct ext_fault *fault,
		 bool subtree)
{
	struct mark *added;

	if (node->priv) {
		((struct mark *)node->priv)->subtree |= subtree;
		return;
	}
	added = XMALLOC(MTYPE_TMP, sizeof(*added));
	*added = (struct mark){ node, fault, subtree };
	node->priv = added;
	darr_push(*marks, added);
}

/*
 * No line may remove this running node, nor what it stands in, as far out as a block or the root.
 */
static void keep(struct mark ***marks, struct lyd_node *node, const struct ext_fault *fault,
		 bool to_root)
{
	if (node)
		mark(marks, node, fault, true);
	while (node && (node = lyd_parent(node)) && (to_root || !ext_cli_is_block(node)))
		mark(marks, node, fault, false);
}

static struct lyd_node *twin_in(const struct lyd_node *tree, const struct lyd_node *node)
{
	char path[XPATH_MAXLEN];

	return ext_cli_find(tree, lyd_path(node, LYD_PATH_STD, path, sizeof(path)));
}

/*
 * A leaf that one of the node's constraints reads, and that the other tree lacks or has with
 * another value. One with the node's own value is preferred.
 */
static struct lyd_node *differing_operand(const struct lyd_node *node, const struct lyd_node *other)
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
			if (leaf && !CHECK_FLAG(leaf->flags, LYD_DEFAULT) &&
			    lyd_compare_single(leaf, twin_in(other, leaf), 0) != LY_SUCCESS &&
			    (!found || (lyd_get_value(node) &&
					strmatch(lyd_get_value(leaf), lyd_get_value(node)))))
				found = leaf;
		}
		ly_set_free(atoms, NULL);
	}
	return found;
}

/* The entry that is printed as the node's line */
static const struct lyd_node *entry_of(const struct lyd_node *node)
{
	while (!ext_cli_callbacks(node)->cli_show && lyd_parent(node) &&
	       !ext_cli_is_block(lyd_parent(node)))
		node = lyd_parent(node);
	return node;
}

static void mark_fault(struct mark ***marks, const struct lyd_node *candidate,
		       const struct ext_fault *fault)
{
	struct lyd_node *node = ext_cli_find(candidate, fault->path);
	struct lyd_node *old = ext_cli_find(running_config->dnode, fault->path);

	/* The node was right before, so the fault has come from elsewhere. */
	if (node && ext_is_running(node)) {
		node = differing_operand(node, running_config->dnode);
		old = !node && old ? differing_operand(old, candidate) : NULL;
	}
	if (!node) {
		keep(marks, old, fault, true);
		return;
	}

	if (lysc_is_key(node->schema) || CHECK_FLAG(node->flags, LYD_DEFAULT))
		node = lyd_parent(node) ?: node;
	mark(marks, node, fault, true);
	/* An entry that is running stays as it was, even if the file first removes it. */
	keep(marks, twin_in(running_config->dnode, entry_of(node)), fault, false);
}

static const struct ext_fault *fault_of(const struct lyd_node *candidate,
					const struct ext_change *change)
{
	bool removes = change->operation == NB_OP_DESTROY || change->operation == NB_OP_DELETE;
	const struct lyd_node *changed = ext_cli_find(removes ? running_config->dnode : candidate,
						      change->path);

	for (const struct lyd_node *node = changed; node; node = lyd_parent(node)) {
		struct mark *found = node->priv;

		if (!found || found->spent || (node != changed && !found->subtree))
			continue;
		found->spent = !removes && node->schema->nodetype == LYS_LEAF;
		return found->fault;
	}
	return NULL;
}

struct ext_verdict *ext_blame(const struct lyd_node *candidate, const struct ext_fault *faults)
{
	struct ext_verdict *verdicts = NULL;
	struct mark **marks = NULL, **each;
	const struct ext_change *change;
	const struct ext_fault *fault;

	darr_foreach_p (faults, fault)
		mark_fault(&marks, candidate, fault);

	for (size_t i = darr_len(ext_lines); i--;) {
		struct ext_verdict verdict = { &ext_lines[i] };

		darr_foreach_p (verdict.line->changes, change)
			if (!verdict.fault && !verdict.line->left_out)
				verdict.fault = fault_of(candidate, change);
		if (verdict.fault)
			darr_push(verdicts, verdict);
	}
	for (size_t i = 0, count = darr_len(verdicts); i < count / 2; i++) {
		struct ext_verdict first = verdicts[i];

		verdicts[i] = verdicts[count - 1 - i];
		verdicts[count - 1 - i] = first;
	}

	darr_foreach_p (marks, each) {
		(*each)->node->priv = NULL;
		XFREE(MTYPE_TMP, *each);
	}
	darr_free(marks);
	return verdicts;
}
