// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Operational state. A plugin describes its state once, as JSON rows whose
 * names are those of the YANG model. Show commands and YANG both read that.
 */

#ifndef _LDP_EXT_CORE_LDE_STATE_H
#define _LDP_EXT_CORE_LDE_STATE_H

#include "ldpd/ext/core/common/plugin.h"

struct ext_state {
	/* What the show command was given, or "" for everything */
	const char *filter;
	char *text;
};

/* Adds an entry to a list, and frees the row. With a NULL list, the row has the plain leaves. */
extern void ext_state_add(struct ext_state *state, const char *list, json_object *row);

/* Each adds a new member and returns it. */
extern json_object *ext_json_array(json_object *parent, const char *name);
extern json_object *ext_json_item(json_object *array);
/* Leaves NO_LABEL out. */
extern void ext_json_label(json_object *parent, const char *name, uint32_t label);
/* Adds "status", and "reason" unless that is NULL, which means forwarding. */
extern void ext_json_status(json_object *row, const char *reason);

/* Sends the YANG notification of this name, and frees the JSON of its leaves. */
extern void ext_notify(const char *name, json_object *leaves);

/* The parent */

/* Fetches the state of a plugin, or with NULL of the core. Returns NULL if lde is silent. */
extern char *ext_query(const struct ext_plugin *plugin, const char *filter);
/* Calls the plugin's action(). False, with a message, if it fails. */
extern bool ext_query_action(const struct ext_plugin *plugin, const char *name, char *message,
			     size_t size);
extern void ext_query_free(char *reply);
/* Parses the list's next row, or with "" the leaves, and moves the cursor past it. */
extern json_object *ext_query_next(char **cursor, const char *list);

#endif /* _LDP_EXT_CORE_LDE_STATE_H */
