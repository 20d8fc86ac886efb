// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to and from ldpd, and to and from other daemons. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/zebra.h"

static struct {
	size_t size;
	ext_zapi_handler *handler;
	bool (*may_send)(const struct zserv *client);
} listeners[EXT_ZAPI_COUNT];

/* ldpd's session, if the message in hand came on one */
static struct zserv *asking;

void ext_client_listen(enum ext_zapi_type type, size_t size, ext_zapi_handler *handler,
		       bool (*may_send)(const struct zserv *client))
{
	assert(size <= EXT_ZAPI_MAX);
	listeners[type].size = size;
	listeners[type].handler = handler;
	listeners[type].may_send = may_send;
}

static bool is_ldpd(const struct zserv *client)
{
	return client->proto == ZEBRA_ROUTE_LDP;
}

void ext_ldpd_listen(enum ext_zapi_type type, size_t size, ext_zapi_handler *handler)
{
	ext_client_listen(type, size, handler, is_ldpd);
}

void ext_client_send(struct zserv *client, const void *message, size_t len)
{
	struct stream *s;

	if (!client || !client->pthread)
		return;
	s = stream_new(ZEBRA_HEADER_SIZE + len);
	ext_zapi_encode(s, message, len);
	zserv_send_message(client, s);
}

void ext_ldpd_send(const void *message, size_t len)
{
	ext_client_send(asking ? asking : zserv_find_client(ZEBRA_ROUTE_LDP, 0), message, len);
}

static int received(struct zserv *client, struct stream *s)
{
	size_t len = STREAM_READABLE(s);
	union {
		uint32_t type;
		uint64_t room[EXT_ZAPI_MAX / sizeof(uint64_t)];
	} message;

	if (len < sizeof(message.type) || len > sizeof(message))
		return 0;
	stream_get(&message, s, len);
	if (message.type >= EXT_ZAPI_COUNT || listeners[message.type].size != len)
		return 0;

	if (!listeners[message.type].may_send(client))
		return 0;

	asking = is_ldpd(client) ? client : NULL;
	listeners[message.type].handler(&message);
	asking = NULL;
	return 0;
}

void ext_ldpd_init(void)
{
	hook_register(zserv_ldp_extension, received);
}
