// SPDX-License-Identifier: GPL-2.0-or-later
/* Adds our messages to bgpd's session with zebra. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/bgpd/bgpd.h"

DEFINE_HOOK(ext_bgpd_connected, (), ());

static ext_zapi_handler *listeners[EXT_ZAPI_COUNT];
/* bgpd's own handlers, with ours added */
static zclient_handler *handlers[ZEBRA_LDP_EXTENSION + 1];
static void (*base_connected)(struct zclient *session);

void ext_bgpd_listen(enum ext_zapi_type type, ext_zapi_handler *handler)
{
	listeners[type] = handler;
}

void ext_bgpd_send(const void *message)
{
	if (!bgp_zclient || bgp_zclient->sock < 0)
		return;
	ext_zapi_encode(bgp_zclient->obuf, message);
	zclient_send_message(bgp_zclient);
}

static int received(int command, struct zclient *session, uint16_t length, vrf_id_t vrf)
{
	union ext_zapi_message message;

	if (ext_zapi_decode(session->ibuf, &message, "zebra") && listeners[message.type])
		listeners[message.type](&message);
	return 0;
}

static void connected(struct zclient *session)
{
	base_connected(session);
	hook_call(ext_bgpd_connected);
}

static int late_init(struct event_loop *loop)
{
	ext_zapi_extend(bgp_zclient, handlers, received);
	base_connected = bgp_zclient->zebra_connected;
	bgp_zclient->zebra_connected = connected;
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
