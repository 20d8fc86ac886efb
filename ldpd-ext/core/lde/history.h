// SPDX-License-Identifier: GPL-2.0-or-later
/* An object's time in its state, and its last changes. */

#ifndef _LDP_EXT_CORE_LDE_HISTORY_H
#define _LDP_EXT_CORE_LDE_HISTORY_H

#include "ldpd/ext/core/lde/observer.h"
#include "ldpd/ext/core/lde/state.h"

/* Of an object that has a name. Clear it before its first use. */
struct ext_history {
	bool up;
	time_t since;
	struct ext_change *changes; /* a darr, the newest last */
};

/*
 * Takes the object's state, which may be as before: why it is down, or with NULL the way
 * that it takes. Logs each up, down and switchover.
 */
extern void ext_history_note(struct ext_history *history, const char *kind, const char *name,
			     const char *reason, const char *way);
extern void ext_history_free(struct ext_history *history);
/* Adds "state-age" and "change" to a row, if it is the one object that is asked for. */
extern void ext_history_state(const struct ext_history *history, const struct ext_state *state,
			      json_object *row);

/*
 * FECs are too many for that, and share a journal of the latest changes. The event is a
 * constant, and the neighbor may be 0. Returns the time.
 */
extern uint32_t ext_journal_note(const struct ext_feature *feature, const struct ext_fec_key *key,
				 struct in_addr neighbor, const char *event, const char *format,
				 ...) PRINTFRR(5, 6);
extern void ext_journal_state(const struct ext_feature *feature, const struct ext_fec_key *key,
			      struct in_addr neighbor, uint32_t since,
			      const struct ext_state *state, json_object *row);

#endif /* _LDP_EXT_CORE_LDE_HISTORY_H */
