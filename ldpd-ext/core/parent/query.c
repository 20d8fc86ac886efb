// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetches state from lde for the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, REPLY, "State from lde");

#define SILENCE_MS 60000

/* The serial number keeps a late reply from answering the next query. */
static uint32_t awaited;
static char *reply;

static void reply_from_lde(const struct ext_ipc *ipc)
{
	if (awaited && memcmp(ipc->data, &awaited, sizeof(awaited)) == 0)
		reply = XSTRDUP(MTYPE_REPLY, (const char *)ipc->data + sizeof(awaited));
}

static char *ask(const struct ext_feature *feature, const char *filter, bool action)
{
	static uint32_t serial;
	struct ext_state_query query = { .serial = ++serial,
					 .action = action,
					 .no_zebra = !ext_zclient() };

	strlcpy(query.filter, filter ? filter : "", sizeof(query.filter));
	ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_STATE_QUERY, 0, feature, &query, sizeof(query));

	reply = NULL;
	awaited = query.serial;
	while (!reply && main_imsg_poll(SILENCE_MS) == 0)
		;
	awaited = 0;
	return reply;
}

char *ext_query(const struct ext_feature *feature, const char *filter)
{
	return ask(feature, filter, false);
}

bool ext_query_action(const struct ext_feature *feature, const char *name, char *message,
		      size_t size)
{
	char *error = ask(feature, name, true);

	strlcpy(message, error ? error : "The label decision engine does not answer", size);
	ext_query_free(error);
	return !message[0];
}

void ext_query_free(char *text)
{
	XFREE(MTYPE_REPLY, text);
}

json_object *ext_query_next(char **cursor, const char *list)
{
	size_t len = strlen(list);

	while (**cursor) {
		char *line = *cursor, *end = strchr(line, '\n');
		json_object *row;

		*cursor = end + 1;
		if (strncmp(line, list, len) != 0 || line[len] != '\t')
			continue;

		*end = '\0';
		row = json_tokener_parse(line + len + 1);
		*end = '\n';
		return row;
	}
	return NULL;
}

void ext_query_init(void)
{
	ext_ipc_listen(EXT_IPC_STATE_REPLY, reply_from_lde);
}
