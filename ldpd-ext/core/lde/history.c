// SPDX-License-Identifier: GPL-2.0-or-later
/* An object's time in its state, and its last changes. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/history.h"

DEFINE_MTYPE_STATIC(LDP_EXT, HISTORY, "History");

#define CHANGES_SHOWN 8
#define JOURNAL_SIZE  2048
#define STILL_DOWN    "still-down"

struct ext_change {
	time_t at;
	const char *event;
	char *cause;
};

static struct entry {
	const struct ext_feature *feature;
	const char *event;
	uint32_t at;
	struct in_addr neighbor;
	struct ext_fec_key key;
	char cause[130];
} journal[JOURNAL_SIZE];
static size_t journal_count;

static void drop_change(struct ext_history *history, size_t index)
{
	XFREE(MTYPE_HISTORY, history->changes[index].cause);
	darr_remove(history->changes, index);
}

void ext_history_note(struct ext_history *history, const char *kind, const char *name,
		      const char *reason, const char *way)
{
	const struct ext_change *last = darr_last(history->changes);
	const char *cause = reason ? reason : way;
	struct ext_change change = { monotime(NULL) };

	if (last && history->up == !reason && strmatch(last->cause, cause))
		return;
	if (reason)
		change.event = history->up || !last ? "down" : STILL_DOWN;
	else
		change.event = history->up ? "switchover" : "up";
	if (!last || history->up || !reason)
		history->since = change.at;

	if (reason && history->up && !ext_exiting())
		zlog_notice("%s %s is down: %s", kind, name, reason);
	else if (!reason)
		zlog_notice("%s %s %s %s", kind, name,
			    history->up ? "has switched over, and is" : "is up,", way);
	history->up = !reason;

	/* Attempts that fail must not push out the cause of the outage. */
	if (reason && last && strmatch(last->event, STILL_DOWN))
		drop_change(history, darr_lasti(history->changes));
	else if (darr_len(history->changes) == CHANGES_SHOWN)
		drop_change(history, 0);
	change.cause = XSTRDUP(MTYPE_HISTORY, cause);
	*darr_append_mt(history->changes, MTYPE_HISTORY) = change;
}

void ext_history_free(struct ext_history *history)
{
	while (darr_len(history->changes))
		drop_change(history, 0);
	darr_free(history->changes);
}

static void add_change(json_object *list, time_t at, const char *event, const char *cause)
{
	json_object *item = ext_json_item(list);

	json_object_int_add(item, "age", monotime(NULL) - at);
	json_object_string_add(item, "event", event);
	json_object_string_add(item, "cause", cause);
}

void ext_history_state(const struct ext_history *history, const struct ext_state *state,
		       json_object *row)
{
	json_object *list;

	if (!state->only.len || !history->changes)
		return;
	json_object_int_add(row, "state-age", monotime(NULL) - history->since);
	list = ext_json_array(row, "change");
	for (size_t i = darr_len(history->changes); i-- > 0;)
		add_change(list, history->changes[i].at, history->changes[i].event,
			   history->changes[i].cause);
}

uint32_t ext_journal_note(const struct ext_feature *feature, const struct ext_fec_key *key,
			  struct in_addr neighbor, const char *event, const char *format, ...)
{
	struct entry *entry = &journal[journal_count++ % JOURNAL_SIZE];
	va_list ap;

	*entry = (struct entry){ feature, event, monotime(NULL), neighbor, *key };
	va_start(ap, format);
	vsnprintfrr(entry->cause, sizeof(entry->cause), format, ap);
	va_end(ap);
	return entry->at;
}

void ext_journal_state(const struct ext_feature *feature, const struct ext_fec_key *key,
		       struct in_addr neighbor, uint32_t since, const struct ext_state *state,
		       json_object *row)
{
	json_object *list;

	if (!state->only.len)
		return;
	if (since)
		json_object_int_add(row, "state-age", monotime(NULL) - since);
	list = ext_json_array(row, "change");
	for (size_t back = 1; back <= MIN(journal_count, (size_t)JOURNAL_SIZE) &&
			      json_object_array_length(list) < CHANGES_SHOWN;
	     back++) {
		const struct entry *entry = &journal[(journal_count - back) % JOURNAL_SIZE];

		if (entry->feature == feature && ext_fec_key_cmp(&entry->key, key) == 0 &&
		    IPV4_ADDR_SAME(&entry->neighbor, &neighbor))
			add_change(list, entry->at, entry->event, entry->cause);
	}
}
