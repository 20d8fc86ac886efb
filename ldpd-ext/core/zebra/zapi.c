// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to and from ldpd: zebra's side. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/zebra/zebra.h"

DEFINE_HOOK(ext_zebra_init, (), ());
DEFINE_HOOK(ext_zebra_client_gone, (), ());

static struct {
	size_t size;
	ext_zapi_handler *handler;
} listeners[EXT_ZAPI_COUNT];

/* The session of the message in hand */
static struct zserv *asking;

void ext_zapi_listen(enum ext_zapi_type type, size_t size, ext_zapi_handler *handler)
{
	assert(size <= EXT_ZAPI_MAX);
	listeners[type].size = size;
	listeners[type].handler = handler;
}

void ext_zapi_send(const void *message, size_t len)
{
	struct zserv *client = asking ? asking : zserv_find_client(ZEBRA_ROUTE_LDP, 0);
	struct stream *s;

	if (!client || !client->pthread)
		return;
	s = stream_new(ZEBRA_HEADER_SIZE + len);
	ext_zapi_encode(s, message, len);
	zserv_send_message(client, s);
}

static int received(struct zserv *client, struct stream *s)
{
	size_t len = STREAM_READABLE(s);
	union {
		uint32_t type;
		uint64_t room[EXT_ZAPI_MAX / sizeof(uint64_t)];
	} message;

	if (client->proto != ZEBRA_ROUTE_LDP || len < sizeof(message.type) || len > sizeof(message))
		return 0;
	stream_get(&message, s, len);
	if (message.type >= EXT_ZAPI_COUNT || listeners[message.type].size != len)
		return 0;

	asking = client;
	listeners[message.type].handler(&message);
	asking = NULL;
	return 0;
}

/* zebra itself removes only the routes of instance 0. */
static int client_closed(struct zserv *client)
{
	if (client->proto != ZEBRA_ROUTE_LDP || client->session_id)
		return 0;
	hook_call(ext_zebra_client_gone);
	for (int kind = EXT_ROUTE_PLAIN + 1; kind < EXT_ROUTE_KINDS; kind++)
		rib_score_proto(ZEBRA_ROUTE_LDP, kind);
	return 0;
}

static int late_init(struct event_loop *loop)
{
	hook_register(zserv_ldp_extension, received);
	hook_register(zserv_client_close, client_closed);
	hook_call(ext_zebra_init);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
