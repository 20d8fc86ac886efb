// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetches state from lde for the parent. */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, REPLY, "State from lde");

#define SILENCE_SECONDS 60

PREDECL_DLIST(queries);

struct query {
	struct queries_item item;
	/* It keeps a late reply from answering the next query. */
	uint32_t serial;
	ext_query_done *done;
	void *arg;
	struct event *timer;
};

DECLARE_DLIST(queries, struct query, item);

static struct queries_head queries = INIT_DLIST(queries);

static void finish(struct query *query, struct ext_state_reply *reply)
{
	queries_del(&queries, query);
	event_cancel(&query->timer);
	query->done(query->arg, reply);
	XFREE(MTYPE_REPLY, query);
}

static void reply_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_state_reply *reply = ipc->data;
	struct query *query = queries_first(&queries);

	if (query && query->serial == reply->serial)
		finish(query, memcpy(XMALLOC(MTYPE_REPLY, ipc->len), reply, ipc->len));
}

static void give_up(struct event *event)
{
	finish(EVENT_ARG(event), NULL);
}

static void ask(const struct ext_feature *feature, const char *key, struct ext_state_query *message,
		ext_query_done *done, void *arg)
{
	struct query *query = XMALLOC(MTYPE_REPLY, sizeof(*query));
	static uint32_t serial;

	*query = (struct query){ .serial = ++serial, .done = done, .arg = arg };
	queries_add_tail(&queries, query);
	event_add_timer(master, give_up, query, SILENCE_SECONDS, &query->timer);

	message->serial = serial;
	message->no_zebra = !ext_zclient();
	strlcpy(message->key, key ? key : "", sizeof(message->key));
	ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_STATE_QUERY, 0, feature, message,
			 sizeof(*message));
}

void ext_query(const struct ext_feature *feature, const char *list, const char *key,
	       const struct ext_cursor *from, uint32_t rows, ext_query_done *done, void *arg)
{
	struct ext_state_query query = { .rows = rows };

	strlcpy(query.list, list, sizeof(query.list));
	if (from)
		query.from = *from;
	ask(feature, key, &query, done, arg);
}

void ext_query_action(const struct ext_feature *feature, const char *name, ext_query_done *done,
		      void *arg)
{
	ask(feature, name, &(struct ext_state_query){ .action = true }, done, arg);
}

static void command_done(void *vty, struct ext_state_reply *reply)
{
	const char *error = reply ? reply->text : EXT_NO_ANSWER;

	if (error[0])
		vty_out(vty, "%% %s\n", error);
	vty_resume(vty, error[0] ? CMD_WARNING_CONFIG_FAILED : CMD_SUCCESS);
	ext_query_free(reply);
}

int ext_query_command(struct vty *vty, const struct ext_feature *feature, const char *name)
{
	if (!vty_suspend(vty))
		return CMD_WARNING;
	ext_query_action(feature, name, command_done, vty);
	return CMD_SUCCESS;
}

void ext_query_free(struct ext_state_reply *answer)
{
	XFREE(MTYPE_REPLY, answer);
}

json_object *ext_query_next(char **text)
{
	char *line = *text, *end = strchr(line, '\n');
	json_object *row;

	if (!end)
		return NULL;
	*end = '\0';
	row = json_tokener_parse(line);
	*end = '\n';
	*text = end + 1;
	return row;
}

void ext_query_init(void)
{
	ext_ipc_listen(EXT_IPC_STATE_REPLY, reply_from_lde);
}

void ext_query_fini(void)
{
	while (queries_count(&queries))
		finish(queries_first(&queries), NULL);
}
