// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to and from ldpd, and to and from other daemons. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/zebra.h"

static struct {
	ext_zapi_handler *handler;
	bool (*may_send)(const struct zserv *client);
} listeners[EXT_ZAPI_COUNT];

void ext_client_listen(enum ext_zapi_type type, ext_zapi_handler *handler,
		       bool (*may_send)(const struct zserv *client))
{
	listeners[type].handler = handler;
	listeners[type].may_send = may_send;
}

static bool is_ldpd(const struct zserv *client)
{
	return client->proto == ZEBRA_ROUTE_LDP;
}

void ext_ldpd_listen(enum ext_zapi_type type, ext_zapi_handler *handler)
{
	ext_client_listen(type, handler, is_ldpd);
}

void ext_client_send(struct zserv *client, const void *message)
{
	struct stream *s;

	if (!client || !client->pthread)
		return;
	/* A text has a count in place of its NUL, and nothing else is longer when encoded. */
	s = stream_new(ZEBRA_HEADER_SIZE + 2 * ext_zapi_size(message));
	ext_zapi_encode(s, message);
	zserv_send_message(client, s);
}

void ext_ldpd_send(const void *message)
{
	if (!zebra_router_in_shutdown())
		ext_client_send(zserv_find_client(ZEBRA_ROUTE_LDP, 0), message);
}

static int received(struct zserv *client, struct stream *s)
{
	const char *sender = zebra_route_string(client->proto);
	union ext_zapi_message message;

	if (!ext_zapi_decode(s, &message, sender))
		return 0;
	if (listeners[message.type].handler && listeners[message.type].may_send(client))
		listeners[message.type].handler(&message);
	else
		zlog_err("%s may not send %s", sender, ext_zapi_forms[message.type].name);
	return 0;
}

void ext_ldpd_init(void)
{
	hook_register(zserv_ldp_extension, received);
}
