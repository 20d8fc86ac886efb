// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Operational state. A plugin describes its state once, as JSON rows whose
 * names are those of the YANG model. Show commands and YANG both read that.
 */

#ifndef _LDP_EXT_CORE_LDE_STATE_H
#define _LDP_EXT_CORE_LDE_STATE_H

#include "ldpd/ext/core/lde/lde.h"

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

/* For events/ */
extern void ext_state_append(struct ext_state *state, const void *data, size_t len);

#endif /* _LDP_EXT_CORE_LDE_STATE_H */
