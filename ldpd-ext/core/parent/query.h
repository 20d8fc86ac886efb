// SPDX-License-Identifier: GPL-2.0-or-later
/* State and actions, which the parent asks lde for. */

#ifndef _LDP_EXT_CORE_PARENT_QUERY_H
#define _LDP_EXT_CORE_PARENT_QUERY_H

#include "ldpd/ext/core/parent/parent.h"

/* Fetches the state of a feature, or with NULL of the core. Returns NULL if lde is silent. */
extern char *ext_query(const struct ext_feature *feature, const char *filter);

/* Calls the feature's action() in lde. False, with a message, if it fails. */
extern bool ext_query_action(const struct ext_feature *feature, const char *name, char *message,
			     size_t size);

extern void ext_query_free(char *reply);

/* Parses the list's next row, or with "" the leaves, and moves the cursor past it. */
extern json_object *ext_query_next(char **cursor, const char *list);

/* For events/ */
extern void ext_query_init(void);

#endif /* _LDP_EXT_CORE_PARENT_QUERY_H */
