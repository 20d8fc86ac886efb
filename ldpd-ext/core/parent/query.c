// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetches state from lde for the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, REPLY, "State from lde");

#define SILENCE_MS 60000

/* The serial number keeps a late reply from answering the next query. */
static uint32_t awaited;
static struct ext_state_reply *reply;

static void reply_from_lde(const struct ext_ipc *ipc)
{
	if (awaited && memcmp(ipc->data, &awaited, sizeof(awaited)) == 0)
		reply = memcpy(XMALLOC(MTYPE_REPLY, ipc->len), ipc->data, ipc->len);
}

static struct ext_state_reply *ask(const struct ext_feature *feature, const char *key,
				   struct ext_state_query *query)
{
	static uint32_t serial;

	query->serial = ++serial;
	query->no_zebra = !ext_zclient();
	strlcpy(query->key, key ? key : "", sizeof(query->key));
	ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_STATE_QUERY, 0, feature, query, sizeof(*query));

	reply = NULL;
	awaited = query->serial;
	while (!reply && main_imsg_poll(SILENCE_MS) == 0)
		;
	awaited = 0;
	return reply;
}

struct ext_state_reply *ext_query(const struct ext_feature *feature, const char *list,
				  const char *key, const struct ext_cursor *from, uint32_t rows)
{
	struct ext_state_query query = { .rows = rows };

	strlcpy(query.list, list, sizeof(query.list));
	if (from)
		query.from = *from;
	return ask(feature, key, &query);
}

bool ext_query_action(const struct ext_feature *feature, const char *name, char *message,
		      size_t size)
{
	struct ext_state_reply *answer = ask(feature, name,
					     &(struct ext_state_query){ .action = true });

	strlcpy(message, answer ? answer->text : EXT_NO_ANSWER, size);
	ext_query_free(answer);
	return !message[0];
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
