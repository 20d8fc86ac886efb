// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent's queries for state, and the actions that it asks for. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/state.h"

static void act(struct ext_state *state, const struct ext_lde_plugin *plugin)
{
	const char *error = plugin->action(state->filter);

	ext_state_append(state, error, error ? strlen(error) : 0);
}

static void core_state(struct ext_state *state)
{
	ext_peers_state(state);

	for (int cp = EXT_CP_NONE + 1; cp < EXT_CP_COUNT; cp++) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", ext_codepoint_name(cp));
		json_object_int_add(row, "value", ext_codepoint(cp));
		ext_state_add(state, "code-point", row);
	}
}

static void query_from_parent(const struct ext_ipc *ipc)
{
	const struct ext_state_query *query = ipc->data;
	struct ext_state state = { .filter = query->filter };

	if (query->no_zebra)
		ext_kernel_zebra_lost();
	ext_state_append(&state, &query->serial, sizeof(query->serial));
	if (!ipc->feature)
		core_state(&state);
	ext_plugin_each (plugin) {
		if (plugin->feature != ipc->feature)
			continue;
		if (query->action)
			act(&state, plugin);
		else if (plugin->state)
			plugin->state(&state);
	}
	ext_state_append(&state, "", 1);

	ext_ipc_send(PROC_MAIN, EXT_IPC_STATE_REPLY, state.text, darr_len(state.text));
	darr_free(state.text);
}

void ext_queries_init(void)
{
	ext_ipc_listen(EXT_IPC_STATE_QUERY, query_from_parent);
}
