// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * mgmtd as "vtysh -C" starts it: it takes a file's lines on its standard input and answers as a
 * daemon would, but opens no socket or file and commits nothing.
 */

#include <zebra.h>

#include "lib/command_match.h"
#include "lib/buffer.h"
#include "lib/debug.h"
#include "lib/if.h"
#include "lib/libfrr.h"
#include "lib/vrf.h"
#include "mgmtd/mgmt.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/mgmtd/mend.h"

/* Any other command would act at once, as "log file" does. */
static bool only_edits(const struct vty *vty, vector words)
{
	const struct cmd_element *command = NULL;

	for (enum node_type node = vty->node; !command && node >= CONFIG_NODE;
	     node = node_parent(node)) {
		const struct cmd_node *block = vector_slot(cmdvec, node);
		struct list *arguments = NULL;

		cmd_finalize_node((struct cmd_node *)block);
		command_match(block->cmdgraph, words, &arguments, &command);
		if (arguments)
			list_delete(&arguments);
		if (node == CONFIG_NODE)
			break;
	}
	return command && CHECK_FLAG(command->attr, CMD_ATTR_YANG);
}

static int finish(struct vty *vty)
{
	char message[BUFSIZ] = "";
	int mended = ext_mend(vty, NULL);

	if (nb_candidate_validate_yang(vty->candidate_config, true, message, sizeof(message)) ==
	    NB_OK)
		return mended ? CMD_WARNING_CONFIG_FAILED : CMD_SUCCESS;
	vty_out(vty, "%% %s", message);
	return CMD_WARNING_CONFIG_FAILED;
}

static int take_line(struct vty *vty, const char *line)
{
	vector words = cmd_make_strvec(line);
	int status = CMD_SUCCESS;

	strlcpy(vty->buf, line, VTY_BUFSIZ);
	if (strmatch(line, "XFRR_end_configuration"))
		status = finish(vty);
	else if (words && vty->config && only_edits(vty, words))
		status = cmd_execute_command(words, vty, NULL, 0);
	if (words)
		cmd_free_strvec(words);
	return status;
}

static void answer(struct vty *vty, int status)
{
	char *text = buffer_getstr(vty->obuf);

	/* An edit that fails only says so. */
	if (status == CMD_SUCCESS && text[0] == '%')
		status = CMD_WARNING_CONFIG_FAILED;
	printf("%s%c%c%c%c", text, 0, 0, 0, status);
	fflush(stdout);
	XFREE(MTYPE_TMP, text);
	buffer_reset(vty->obuf);
}

int ldp_ext_check_main(struct frr_daemon_info *daemon)
{
	struct event_loop *loop = event_master_create(NULL);
	char *line = NULL;
	struct vty *vty;
	size_t size = 0;

	daemon->cli_mode = FRR_CLI_TRANSACTIONAL;
	zlog_startup_end();
	cmd_init(1);
	vty_init(loop, false);
	debug_init();
	nb_init(loop, daemon->yang_modules, daemon->n_yang_modules, false, false);
	mgmt_master_init(loop, 0);
	vrf_cmd_init(NULL);
	if_cmd_init(NULL);
	mgmt_vty_init();

	vty = vty_new();
	vty->type = VTY_FILE;
	/* Its output waits for the answer. */
	vty->vty_buf_threshold = SIZE_MAX;
	vty_config_enter(vty, false, false, false);
	vty->pending_allowed = true;
	while (getdelim(&line, &size, '\0', stdin) > 0)
		answer(vty, take_line(vty, line));
	free(line);
	return 0;
}
