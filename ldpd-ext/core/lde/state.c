// SPDX-License-Identifier: GPL-2.0-or-later
/* State as text, a page at a time: a line of JSON for each row. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"

void ext_state_append(struct ext_state *state, const void *data, size_t len)
{
	if (len)
		memcpy(darr_append_n(state->text, len), data, len);
}

void ext_state_add(struct ext_state *state, json_object *row)
{
	size_t len;
	const char *text = json_object_to_json_string_length(row, JSON_C_TO_STRING_PLAIN, &len);

	ext_state_append(state, text, len);
	ext_state_append(state, "\n", 1);
	state->rows++;
	json_object_free(row);
}

bool ext_state_name(const char *text, struct ext_cursor *key)
{
	key->len = MIN(strlcpy((char *)key->key, text, sizeof(key->key)) + 1, sizeof(key->key));
	return key->len < sizeof(key->key);
}

bool ext_state_prefix(const char *text, struct ext_cursor *key)
{
	key->len = sizeof(struct ext_prefix);
	return ext_prefix_parse((struct ext_prefix *)key->key, text);
}

bool ext_state_id(const char *text, struct ext_cursor *key)
{
	key->len = sizeof(struct in_addr);
	return inet_pton(AF_INET, text, key->key) == 1;
}

void ext_state_start(const struct ext_state *state, void *key, size_t size)
{
	assert(size <= sizeof(state->from.key));
	memcpy(key, state->from.len ? state->from.key : state->only.key, size);
}

bool ext_state_takes(struct ext_state *state, const void *key, size_t size)
{
	bool full = state->rows >= state->room && memcmp(state->last.key, key, size) != 0;

	if (state->only.len > size || memcmp(state->only.key, key, state->only.len) != 0)
		return false;
	state->last.len = size;
	memcpy(state->last.key, key, size);
	if (full)
		state->next = state->last;
	return !full;
}

static int id_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct in_addr));
}

void ext_state_by_id(struct ext_state *state, struct in_addr *ids,
		     void (*add_rows)(struct ext_state *state, struct in_addr id))
{
	struct in_addr first, *id;

	ext_state_start(state, &first, sizeof(first));
	if (darr_len(ids))
		qsort(ids, darr_len(ids), sizeof(*ids), id_cmp);
	darr_foreach_p (ids, id) {
		if (id_cmp(id, &first) < 0 || (id > ids && !id_cmp(id, id - 1)))
			continue;
		if (!ext_state_takes(state, id, sizeof(*id)))
			break;
		add_rows(state, *id);
	}
	darr_free(ids);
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

	ext_state_append(&state, name, strlen(name));
	ext_state_append(&state, "\t", 1);
	ext_state_add(&state, leaves);
	ext_state_append(&state, "", 1);
	ext_ipc_send(PROC_MAIN, EXT_IPC_NOTIFY, state.text, darr_len(state.text));
	darr_free(state.text);
}
