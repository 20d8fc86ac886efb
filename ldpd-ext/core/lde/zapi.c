// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to and from the extensions' part in zebra. The parent encodes and decodes them. */

#include <zebra.h>

#include "ldpd/ext/core/lde/zapi.h"

static ext_zapi_handler *listeners[EXT_ZAPI_COUNT];

void ext_zapi_listen(enum ext_zapi_type type, ext_zapi_handler *handler)
{
	listeners[type] = handler;
}

void ext_zapi_send(const void *message)
{
	ext_ipc_send(PROC_MAIN, EXT_IPC_TO_ZEBRA, message, ext_zapi_size(message));
}

static void from_zebra(const struct ext_ipc *ipc)
{
	const uint32_t *type = ipc->data;

	if (listeners[*type])
		listeners[*type](ipc->data);
}

void ext_zapi_init(void)
{
	ext_ipc_listen(EXT_IPC_FROM_ZEBRA, from_zebra);
}
