// SPDX-License-Identifier: GPL-2.0-or-later
/* The debug switches: set in the parent, and copied to the children. */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/core/parent/debug.h"

#include "ldpd/ext/core/parent/debug_clippy.c"

#define COMMAND "debug mpls ldp extensions"

static void tell_children(struct event *event)
{
	uint32_t switches = ext_debug_switches();

	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_DEBUG, &switches, sizeof(switches));
	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_DEBUG, &switches, sizeof(switches));
}

/* clang-format off */
DEFPY(debug_extensions, debug_extensions_cmd,
      "[no] debug mpls ldp extensions [LDP_EXTENSION$feature]",
      NO_STR
      DEBUG_STR
      "MPLS information\n"
      "Label Distribution Protocol\n"
      "LDP extensions\n"
      "One feature by the name of its block, or \"core\"\n")
/* clang-format on */
{
	uint32_t mode = DEBUG_NODE2MODE(vty->node);
	bool found = !feature || strmatch(feature, "core");

	if (found)
		DEBUG_MODE_SET(&ext_core_debug, mode, !no);
	ext_feature_each (each) {
		if (feature && !strmatch(feature, each->name))
			continue;
		DEBUG_MODE_SET(&each->debug, mode, !no);
		found = true;
	}

	if (!found) {
		vty_out(vty, "%% There is no LDP extension called %s\n", feature);
		return CMD_WARNING_CONFIG_FAILED;
	}
	event_add_event(master, tell_children, NULL, 0, NULL);
	return CMD_SUCCESS;
}

static void complete_feature(vector names, struct cmd_token *token)
{
	vector_set(names, XSTRDUP(MTYPE_COMPLETION, "core"));
	ext_feature_each (feature)
		vector_set(names, XSTRDUP(MTYPE_COMPLETION, feature->name));
}

void ext_debug_init(void)
{
	static const struct cmd_variable_handler completions[] = {
		{ .tokenname = "LDP_EXTENSION", .completions = complete_feature },
		{},
	};
	static char commands[EXT_MAX_FEATURES][64];

	ext_core_debug.conf = COMMAND " core";
	ext_core_debug.desc = "LDP extension core";
	debug_install(&ext_core_debug);
	ext_feature_each (feature) {
		snprintf(commands[feature->index], sizeof(commands[0]), COMMAND " %s",
			 feature->name);
		feature->debug.conf = commands[feature->index];
		feature->debug.desc = feature->title;
		debug_install(&feature->debug);
	}

	cmd_variable_handler_register(completions);
	install_element(ENABLE_NODE, &debug_extensions_cmd);
	install_element(CONFIG_NODE, &debug_extensions_cmd);
}
