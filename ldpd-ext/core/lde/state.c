// SPDX-License-Identifier: GPL-2.0-or-later
/* State as text: a line for each row, as "list<tab>JSON". */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"

void ext_state_append(struct ext_state *state, const void *data, size_t len)
{
	if (len)
		memcpy(darr_append_n(state->text, len), data, len);
}

void ext_state_add(struct ext_state *state, const char *list, json_object *row)
{
	size_t len;
	const char *text = json_object_to_json_string_length(row, JSON_C_TO_STRING_PLAIN, &len);

	ext_state_append(state, list, list ? strlen(list) : 0);
	ext_state_append(state, "\t", 1);
	ext_state_append(state, text, len);
	ext_state_append(state, "\n", 1);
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
	ext_state_append(&state, "", 1);
	ext_ipc_send(PROC_MAIN, EXT_IPC_NOTIFY, state.text, darr_len(state.text));
	darr_free(state.text);
}
