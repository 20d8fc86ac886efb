// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent's session with zebra, and lde's messages through it. */

#include <zebra.h>

#include "ldpd/ext/core/parent/zapi.h"

static struct zclient *zclient;

struct zclient *ext_zclient(void)
{
	return zclient && zclient->sock >= 0 ? zclient : NULL;
}

void ext_zclient_set(struct zclient *session)
{
	zclient = session;
}

void ext_zapi_relay(const void *message)
{
	if (!ext_zclient())
		return;
	ext_zapi_encode(zclient->obuf, message);
	ldp_zebra_queue();
}

static void message_from_lde(const struct ext_ipc *ipc)
{
	ext_zapi_relay(ipc->data);
}

void ext_relay_init(void)
{
	ext_ipc_listen(EXT_IPC_TO_ZEBRA, message_from_lde);
}
