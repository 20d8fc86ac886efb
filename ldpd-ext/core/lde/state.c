// SPDX-License-Identifier: GPL-2.0-or-later
/* Answers the parent's queries for state: a line for each row, as "list<tab>JSON". */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/internal.h"
#include "ldpd/ext/core/lde/state.h"

static void append(struct ext_state *state, const void *data, size_t len)
{
	if (len)
		memcpy(darr_append_n(state->text, len), data, len);
}

void ext_state_add(struct ext_state *state, const char *list, json_object *row)
{
	size_t len;
	const char *text = json_object_to_json_string_length(row, JSON_C_TO_STRING_PLAIN, &len);

	append(state, list, list ? strlen(list) : 0);
	append(state, "\t", 1);
	append(state, text, len);
	append(state, "\n", 1);
	json_object_free(row);
}

json_object *ext_json_array(json_object *parent, const char *name)
{
	json_object *array = json_object_new_array();

	json_object_object_add(parent, name, array);
	return array;
}

json_object *ext_json_item(json_object *array)
{
	json_object *item = json_object_new_object();

	json_object_array_add(array, item);
	return item;
}

void ext_json_label(json_object *parent, const char *name, uint32_t label)
{
	if (label != NO_LABEL)
		json_object_int_add(parent, name, label);
}

void ext_json_status(json_object *row, const char *reason)
{
	json_object_string_add(row, "status", reason ? "not-forwarding" : "forwarding");
	if (reason)
		json_object_string_add(row, "reason", reason);
}

void ext_notify(const char *name, json_object *leaves)
{
	struct ext_state state = {};

	ext_state_add(&state, name, leaves);
	append(&state, "", 1);
	ext_ipc_send(PROC_MAIN, EXT_IPC_NOTIFY, state.text, darr_len(state.text));
	darr_free(state.text);
}

static void act(struct ext_state *state, const struct ext_lde_plugin *plugin)
{
	const char *error = plugin->action(state->filter);

	append(state, error, error ? strlen(error) : 0);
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

	append(&state, &query->serial, sizeof(query->serial));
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
	append(&state, "", 1);

	ext_ipc_send(PROC_MAIN, EXT_IPC_STATE_REPLY, state.text, darr_len(state.text));
	darr_free(state.text);
}

void ext_state_init(void)
{
	ext_ipc_listen(EXT_IPC_STATE_QUERY, query_from_parent);
}
