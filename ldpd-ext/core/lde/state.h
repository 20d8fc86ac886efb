// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Operational state. A plugin describes its state once, as JSON rows whose
 * names are those of the YANG model. Show commands and YANG both read that.
 */

#ifndef _LDP_EXT_CORE_LDE_STATE_H
#define _LDP_EXT_CORE_LDE_STATE_H

#include "ldpd/ext/core/lde/lde.h"

/* One page of one list */
struct ext_state {
	/* What the keys of the wanted rows start with. One object is shown in more detail. */
	struct ext_cursor only;
	struct ext_cursor from, last, next;
	uint32_t rows, room;
	char *text;
};

/* A plugin's lists end with a NULL name. */
struct ext_state_list {
	/* With "", the one row has the plain leaves. */
	const char *name;
	void (*add_rows)(struct ext_state *state);
	/*
	 * For a list that is sorted by its "name", "prefix" or "lsr-id": reads one. False if it
	 * is not valid.
	 */
	bool (*read_key)(const char *text, struct ext_cursor *key);
};

extern bool ext_state_name(const char *text, struct ext_cursor *key);
extern bool ext_state_prefix(const char *text, struct ext_cursor *key);
extern bool ext_state_id(const char *text, struct ext_cursor *key);

/* Frees the row. */
extern void ext_state_add(struct ext_state *state, json_object *row);

/* A list that may be long goes by a key. This gives the least one that the page may have. */
extern void ext_state_start(const struct ext_state *state, void *key, size_t size);
/* False if the page ends before this key. Rows with the same key stay together. */
extern bool ext_state_takes(struct ext_state *state, const void *key, size_t size);

/* Both, for a tree whose order begins with that field */
#define ext_state_each(state, tree, head, item, field)                                             \
	for ((item) = ({                                                                           \
		     typeof(*(item)) first_ = {};                                                  \
		     ext_state_start(state, &first_.field, sizeof(first_.field));                  \
		     tree##_find_gteq(head, &first_);                                              \
	     });                                                                                   \
	     (item) && ext_state_takes(state, &(item)->field, sizeof((item)->field));              \
	     (item) = tree##_next(head, item))

/*
 * For a list that goes by LSR ID. It takes the IDs in any order and with repeats, and frees that
 * darr.
 */
extern void ext_state_by_id(struct ext_state *state, struct in_addr *ids,
			    void (*add_rows)(struct ext_state *state, struct in_addr id));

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
