// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent's queries for state, and the actions that it asks for. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/state.h"

static void add_codepoints(struct ext_state *state)
{
	for (int cp = EXT_CP_NONE + 1; cp < EXT_CP_COUNT; cp++) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", ext_codepoint_name(cp));
		json_object_int_add(row, "value", ext_codepoint(cp));
		ext_state_add(state, row);
	}
}

static void add_session(struct ext_state *state, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);
	json_object *row = json_object_new_object();

	json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
	json_object_boolean_add(row, "up", !peer->away);
	ext_state_add(state, row);
}

static void add_sessions(struct ext_state *state)
{
	ext_state_by_id(state, ext_peer_ids(), add_session);
}

/* Only where there have been any, since there may be thousands of neighbors for each feature */
static void add_refusals_of(struct ext_state *state, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);

	ext_feature_each (feature) {
		json_object *row;

		if (!peer->usage[feature->index].refused)
			continue;
		row = json_object_new_object();
		json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
		json_object_string_add(row, "feature", feature->name);
		json_object_int_add(row, "refused", peer->usage[feature->index].refused);
		ext_state_add(state, row);
	}
}

static void add_refusals(struct ext_state *state)
{
	ext_state_by_id(state, ext_peer_ids(), add_refusals_of);
}

static void add_totals(struct ext_state *state)
{
	json_object *row = json_object_new_object();
	uint32_t sessions = 0;

	ext_peer_each (peer)
		sessions += !peer->away;
	json_object_int_add(row, "sessions", sessions);
	ext_state_add(state, row);
}

/* The first three are only for the metrics, and are not in the YANG model. */
static const struct ext_state_list core_state[] = {
	{ "session", add_sessions },
	{ "refusal", add_refusals },
	{ "totals", add_totals },
	{ "neighbor", ext_peers_state, ext_state_id },
	{ "port", ext_ports_state, ext_state_name },
	{ "code-point", add_codepoints },
	{},
};

static void fill(struct ext_state *state, const struct ext_state_list *list,
		 const struct ext_state_query *query)
{
	while (list && list->name && !strmatch(list->name, query->list))
		list++;
	if (list && list->name &&
	    (!query->key[0] || !list->read_key || list->read_key(query->key, &state->only)))
		list->add_rows(state);
}

static void query_from_parent(const struct ext_ipc *ipc)
{
	const struct ext_state_query *query = ipc->data;
	struct ext_state state = { .from = query->from, .room = query->rows };
	struct ext_state_reply reply = { query->serial };
	const char *error = NULL;

	if (query->no_zebra)
		ext_kernel_zebra_lost();
	ext_state_append(&state, &reply, sizeof(reply));
	if (!ipc->feature)
		fill(&state, core_state, query);
	ext_plugin_each (plugin) {
		if (plugin->feature == ipc->feature && query->action)
			error = plugin->action(query->key);
		else if (plugin->feature == ipc->feature)
			fill(&state, plugin->state, query);
	}
	ext_state_append(&state, error ? error : "", error ? strlen(error) + 1 : 1);
	reply.rows = state.rows;
	reply.next = state.next;
	memcpy(state.text, &reply, sizeof(reply));

	ext_ipc_send(PROC_MAIN, EXT_IPC_STATE_REPLY, state.text, darr_len(state.text));
	darr_free(state.text);
}

static void plugin_from_parent(const struct ext_ipc *ipc)
{
	ext_plugin_each (plugin)
		if (plugin->feature == ipc->feature)
			plugin->from_parent(ipc->data);
}

void ext_queries_init(void)
{
	ext_ipc_listen(EXT_IPC_STATE_QUERY, query_from_parent);
	ext_ipc_listen(EXT_IPC_FROM_PLUGIN, plugin_from_parent);
}
