// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds what is wrong with a file's candidate, and leaves out the lines that have caused it. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/mgmtd/blame.h"
#include "ldpd/ext/core/mgmtd/mend.h"
#include "ldpd/ext/core/mgmtd/rules.h"

/* A backend's refusal has the node on a line of its own. */
#define PATH_MARK "\n Path: "

/*
 * One kind of fault is mended at a time, in this order, since the others may only follow from it:
 * a label is outside a range that is reversed.
 */
enum fault_kind { INCOMPLETE, BROKEN, CLASHING, REPEATED, FAULT_KINDS };

static void add_fault(struct ext_fault **faults, const char *path, const char *text)
{
	struct ext_fault fault = { darr_strdup(path), darr_strdup(text) };

	darr_push(*faults, fault);
}

static void free_faults(struct ext_fault **faults)
{
	struct ext_fault *fault;

	darr_foreach_p (*faults, fault) {
		darr_free(fault->path);
		darr_free(fault->text);
	}
	darr_free(*faults);
}

/* By the tags of RFC 7950, section 15. A leaf that is missing has none. */
static enum fault_kind kind_of(const struct ly_err_item *error)
{
	if (!error->apptag || strmatch(error->apptag, "missing-choice") ||
	    strmatch(error->apptag, "too-few-elements"))
		return INCOMPLETE;
	return strmatch(error->apptag, "data-not-unique") ? REPEATED : BROKEN;
}

static const struct lysc_node *schema_at(const char *path)
{
	return lys_find_path(ly_native_ctx, NULL, path, 0);
}

static struct ext_fault *find_faults(struct nb_config *candidate)
{
	struct ext_fault *kinds[FAULT_KINDS] = {}, *chosen = NULL;
	struct ext_clash *clashes, *clash;
	char path[XPATH_MAXLEN];

	ly_err_clean(ly_native_ctx, NULL);
	lyd_validate_all(&candidate->dnode, ly_native_ctx,
			 LYD_VALIDATE_NO_STATE | LYD_VALIDATE_MULTI_ERROR, NULL);
	for (const struct ly_err_item *error = ly_err_first(ly_native_ctx); error;
	     error = error->next) {
		enum fault_kind kind = kind_of(error);

		if (error->err == LY_EVALID && error->data_path &&
		    (kind != BROKEN || !kinds[BROKEN] ||
		     schema_at(kinds[BROKEN]->path) == schema_at(error->data_path)))
			add_fault(&kinds[kind], error->data_path, error->msg);
	}
	ly_err_clean(ly_native_ctx, NULL);

	/* Our own words for a clash name the other entry, and libyang's do not. */
	clashes = kinds[INCOMPLETE] || kinds[BROKEN] ? NULL : ext_rules_clashes(candidate->dnode);
	darr_foreach_p (clashes, clash)
		add_fault(&kinds[CLASHING], lyd_path(clash->leaf, LYD_PATH_STD, path, sizeof(path)),
			  clash->text);
	darr_free(clashes);

	for (size_t i = 0; i < array_size(kinds); i++)
		if (chosen)
			free_faults(&kinds[i]);
		else
			chosen = kinds[i];
	return chosen;
}

static struct ext_fault *read_refusal(const char *refusal)
{
	const char *mark = strstr(refusal, PATH_MARK);
	struct ext_fault *faults = NULL;

	if (!mark)
		return NULL;
	add_fault(&faults, mark + strlen(PATH_MARK), refusal);
	faults->text[mark - refusal] = '\0';
	faults->path[strcspn(faults->path, "\n")] = '\0';
	return faults;
}

/* Prints the first lines of the blocks around a node, and returns how many there are. */
static int show_blocks(struct vty *vty, const struct lyd_node *node)
{
	int depth = node ? show_blocks(vty, lyd_parent(node)) : 0;

	if (!node || !ext_cli_is_block(node))
		return depth;
	ext_cli_callbacks(node)->cli_show(vty, node, false);
	return depth + 1;
}

static void leave_out(struct vty *vty, struct ext_line *line, const struct ext_fault *fault)
{
	const struct lyd_node *block = ext_cli_find(vty->candidate_config->dnode, line->block);
	int depth;

	line->left_out = true;
	zlog_err("Left out of the configuration: %s: %s", line->text, fault->text);
	vty_out(vty, "%% %s. This is left out:\n", fault->text);
	depth = show_blocks(vty, block ?: ext_cli_find(running_config->dnode, line->block));
	vty_out(vty, "%*s%s\n", depth, "", line->text);
}

/* What is left may clash with what has come back, so it goes round again. */
int ext_mend(struct vty *vty, const char *refusal)
{
	struct nb_config *candidate = vty->candidate_config;
	struct ext_fault *faults = refusal ? read_refusal(refusal) : find_faults(candidate);
	struct ext_verdict *verdicts, *verdict;
	int total = 0;

	while (faults) {
		verdicts = ext_blame(candidate->dnode, faults);
		darr_foreach_p (verdicts, verdict)
			leave_out(vty, verdict->line, verdict->fault);
		free_faults(&faults);
		if (verdicts) {
			total += (int)darr_len(verdicts);
			ext_lines_replay(candidate);
			faults = find_faults(candidate);
		}
		darr_free(verdicts);
	}
	return total;
}
