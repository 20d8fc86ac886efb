// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages to and from the extensions' part in zebra. */

#include <zebra.h>

#include "ldpd/ext/core/lde/zapi.h"

static struct {
	size_t size;
	ext_zapi_handler *handler;
} listeners[EXT_ZAPI_COUNT];

void ext_zapi_listen(enum ext_zapi_type type, size_t size, ext_zapi_handler *handler)
{
	listeners[type].size = size;
	listeners[type].handler = handler;
}

void ext_zapi_send(const void *message, size_t len)
{
	ext_ipc_send(PROC_MAIN, EXT_IPC_TO_ZEBRA, message, len);
}

static void from_zebra(const struct ext_ipc *ipc)
{
	const uint32_t *type = ipc->data;

	if (ipc->len >= sizeof(*type) && *type < EXT_ZAPI_COUNT &&
	    listeners[*type].size == ipc->len)
		listeners[*type].handler(ipc->data);
}

void ext_zapi_init(void)
{
	ext_ipc_listen(EXT_IPC_FROM_ZEBRA, from_zebra);
}
