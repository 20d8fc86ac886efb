// SPDX-License-Identifier: GPL-2.0-or-later
/* State and actions, which the parent asks lde for. It goes on working meanwhile. */

#ifndef _LDP_EXT_CORE_PARENT_QUERY_H
#define _LDP_EXT_CORE_PARENT_QUERY_H

#include "ldpd/ext/core/parent/parent.h"

#define EXT_NO_ANSWER "The label decision engine does not answer"

/* The reply is NULL if lde stays silent, and is otherwise the callee's to free. */
typedef void ext_query_done(void *arg, struct ext_state_reply *reply);

/*
 * Asks for a page of a feature's list, or with NULL of the core's. The key and the place may
 * be NULL. The replies come in the order of their queries.
 */
extern void ext_query(const struct ext_feature *feature, const char *list, const char *key,
		      const struct ext_cursor *from, uint32_t rows, ext_query_done *done,
		      void *arg);
/* Calls the feature's action() in lde. The reply's text is empty, or says why it has failed. */
extern void ext_query_action(const struct ext_feature *feature, const char *name,
			     ext_query_done *done, void *arg);
/* The same, as the whole of a command */
extern int ext_query_command(struct vty *vty, const struct ext_feature *feature, const char *name);

extern void ext_query_free(struct ext_state_reply *reply);

/* Parses the next row of a reply's text and moves past it. NULL after the last. */
extern json_object *ext_query_next(char **text);

/* For events/ */
extern void ext_query_init(void);
extern void ext_query_fini(void);

#endif /* _LDP_EXT_CORE_PARENT_QUERY_H */
