// SPDX-License-Identifier: GPL-2.0-or-later
/* The debug switches: set in the parent, and copied to the children. */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/core/lde/internal.h"

#include "ldpd/ext/core/parent/debug_clippy.c"

#define COMMAND	 "debug mpls ldp extensions"
#define CORE_BIT (1U << EXT_MAX_PLUGINS)

struct debug ext_core_debug = { .conf = COMMAND " core", .desc = "LDP extension core" };

static void switches_from_parent(const struct ext_ipc *ipc)
{
	const uint32_t *switches = ipc->data;

	DEBUG_MODE_SET(&ext_core_debug, DEBUG_MODE_ALL, *switches & CORE_BIT);
	ext_plugin_each (plugin)
		DEBUG_MODE_SET(&plugin->debug, DEBUG_MODE_ALL, *switches & ext_plugin_bit(plugin));
}

static void tell_children(struct event *event)
{
	uint32_t switches = DEBUG_MODE_CHECK(&ext_core_debug, DEBUG_MODE_ALL) ? CORE_BIT : 0;

	ext_plugin_each (plugin)
		if (DEBUG_MODE_CHECK(&plugin->debug, DEBUG_MODE_ALL))
			switches |= ext_plugin_bit(plugin);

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
	ext_plugin_each (plugin) {
		if (feature && !strmatch(feature, plugin->name))
			continue;
		DEBUG_MODE_SET(&plugin->debug, mode, !no);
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
	ext_plugin_each (plugin)
		vector_set(names, XSTRDUP(MTYPE_COMPLETION, plugin->name));
}

void ext_debug_init(void)
{
	static const struct cmd_variable_handler completions[] = {
		{ .tokenname = "LDP_EXTENSION", .completions = complete_feature },
		{},
	};
	static char commands[EXT_MAX_PLUGINS][64];

	if (ldpd_process != PROC_MAIN) {
		ext_ipc_listen(EXT_IPC_DEBUG, switches_from_parent);
		return;
	}

	debug_install(&ext_core_debug);
	ext_plugin_each (plugin) {
		snprintf(commands[plugin->index], sizeof(commands[0]), COMMAND " %s", plugin->name);
		plugin->debug.conf = commands[plugin->index];
		plugin->debug.desc = plugin->title;
		debug_install(&plugin->debug);
	}

	cmd_variable_handler_register(completions);
	install_element(ENABLE_NODE, &debug_extensions_cmd);
	install_element(CONFIG_NODE, &debug_extensions_cmd);
}
