// SPDX-License-Identifier: GPL-2.0-or-later
/* State and actions, which the parent asks lde for. */

#ifndef _LDP_EXT_CORE_PARENT_QUERY_H
#define _LDP_EXT_CORE_PARENT_QUERY_H

#include "ldpd/ext/core/parent/parent.h"

#define EXT_NO_ANSWER "The label decision engine does not answer"

/*
 * Fetches a page of a feature's list, or with NULL of the core's. The key and the place may
 * be NULL. Returns NULL if lde is silent.
 */
extern struct ext_state_reply *ext_query(const struct ext_feature *feature, const char *list,
					 const char *key, const struct ext_cursor *from,
					 uint32_t rows);

/* Calls the feature's action() in lde. False, with a message, if it fails. */
extern bool ext_query_action(const struct ext_feature *feature, const char *name, char *message,
			     size_t size);

extern void ext_query_free(struct ext_state_reply *reply);

/* Parses the next row of a reply's text and moves past it. NULL after the last. */
extern json_object *ext_query_next(char **text);

/* For events/ */
extern void ext_query_init(void);

#endif /* _LDP_EXT_CORE_PARENT_QUERY_H */
