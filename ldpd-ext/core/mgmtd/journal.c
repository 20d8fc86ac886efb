// SPDX-License-Identifier: GPL-2.0-or-later
/* Records a file's lines as mgmtd runs them. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "mgmtd/mgmt.h"

#include "ldpd/ext/core/mgmtd/journal.h"

struct ext_line *ext_lines;

static void free_line(struct ext_line *line)
{
	struct ext_change *change;

	darr_foreach_p (line->changes, change) {
		darr_free(change->path);
		darr_free(change->value);
	}
	darr_free(line->changes);
	darr_free(line->text);
	darr_free(line->block);
}

static int forget_lines(void)
{
	struct ext_line *line;

	darr_foreach_p (ext_lines, line)
		free_line(line);
	darr_free(ext_lines);
	return 0;
}

static bool apply(struct nb_config *config, const struct ext_change *change, char *message,
		  size_t size)
{
	struct nb_cfg_change edit = { .operation = change->operation, .value = change->value };
	bool failed;

	strlcpy(edit.xpath, change->path, sizeof(edit.xpath));
	nb_candidate_edit_config_changes(config, &edit, 1, NULL, false, message, (int)size,
					 &failed);
	return !failed;
}

void ext_lines_replay(struct nb_config *candidate)
{
	const struct ext_change *change;
	const struct ext_line *line;
	char message[BUFSIZ];

	nb_config_replace(candidate, running_config, true);
	darr_foreach_p (ext_lines, line)
		if (!line->left_out)
			darr_foreach_p (line->changes, change)
				apply(candidate, change, message, sizeof(message));
}

/* The tree needs some first node, or nothing would lead to what the change creates. */
static bool try_alone(const struct ext_change *change, char *message, size_t size)
{
	struct nb_config trial = {};
	bool good;

	lyd_new_path(NULL, ly_native_ctx, "/frr-interface:lib", NULL, 0, &trial.dnode);
	good = apply(&trial, change, message, size);
	lyd_free_all(trial.dnode);
	return good;
}

/*
 * mgmtd makes a command's other changes when one has a bad value, as a route's without its label.
 */
static bool has_good_values(struct vty *vty, const struct ext_line *line)
{
	const struct ext_change *change;
	char message[BUFSIZ];
	bool good = true;

	if (darr_len(line->changes) < 2)
		return true;
	darr_foreach_p (line->changes, change)
		if (good && change->operation != NB_OP_DESTROY && change->operation != NB_OP_DELETE)
			good = try_alone(change, message, sizeof(message));
	if (!good)
		vty_out(vty, "%s\n", message);
	return good;
}

static int line_queued(struct vty *vty, const char *base)
{
	struct ext_line line = {};
	bool good;

	for (size_t i = 0; i < vty->num_cfg_changes; i++) {
		const struct nb_cfg_change *queued = &vty->cfg_changes[i];
		struct ext_change change = { queued->operation };
		bool relative = queued->xpath[0] == '.';

		darr_in_sprintf(change.path, "%s%s", relative ? base : "",
				queued->xpath + relative);
		if (queued->value)
			change.value = darr_strdup(queued->value);
		darr_push(line.changes, change);
	}

	good = has_good_values(vty, &line);
	if (!good || !vty->pending_allowed) {
		free_line(&line);
		return !good;
	}

	/* This is the first line, and an earlier file may have been broken off. */
	if (vty->type != VTY_FILE && !vty->mgmt_num_pending_setcfg)
		forget_lines();
	line.text = darr_strdup(vty->buf + strspn(vty->buf, " \t"));
	line.text[strcspn(line.text, "\r\n")] = '\0';
	if (vty->xpath_index)
		line.block = darr_strdup(VTY_CURR_XPATH);
	darr_push(ext_lines, line);
	return 0;
}

static int file_done(struct vty *vty, bool committed)
{
	if (!committed)
		vty_out(vty, "%% mgmtd has applied none of this file's lines\n");
	return forget_lines();
}

void ext_lines_init(void)
{
	hook_register(nb_cli_changes, line_queued);
	hook_register(vty_file_done, file_done);
	hook_register(frr_early_fini, forget_lines);
}
