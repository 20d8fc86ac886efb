// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages between ldpd's three processes. */

#ifndef _LDP_EXT_CORE_COMMON_IPC_H
#define _LDP_EXT_CORE_COMMON_IPC_H

#include "ldpd/ldpd.h"

#include "ldpd/ext/core/common/feature.h"

/* Each type has one sender, and so one route. */
enum ext_ipc_type {
	/* the parent to both children */
	EXT_IPC_DEBUG = 1, /* imsg puts its own value in place of a 0 */
	/* the parent to ldpe */
	EXT_IPC_RECORD_FOUND,
	/* the parent to lde */
	EXT_IPC_FOLDERS,
	EXT_IPC_CONFIG,
	/* The list entries that there are now, and the paths of all that have changed */
	EXT_IPC_CONFIG_ENTRIES,
	EXT_IPC_FILE_LOADED,
	EXT_IPC_STATE_QUERY,
	EXT_IPC_ZEBRA_UP,
	EXT_IPC_NHT_UPDATE,
	EXT_IPC_DEFAULT_ROUTE,
	EXT_IPC_BGP_ROUTE,
	EXT_IPC_INTERFACE,
	EXT_IPC_FROM_ZEBRA,
	EXT_IPC_FROM_PLUGIN,
	/* lde to the parent */
	EXT_IPC_STATE_REPLY,
	EXT_IPC_FIB,
	EXT_IPC_NHT,
	EXT_IPC_WANT_BGP,
	EXT_IPC_TO_ZEBRA,
	EXT_IPC_TO_PLUGIN,
	EXT_IPC_NOTIFY,
	/* lde to ldpe */
	EXT_IPC_WIRE_CONFIG,
	EXT_IPC_SEND,
	EXT_IPC_SHUTDOWN,
	EXT_IPC_RENEW,
	EXT_IPC_SEEK,
	EXT_IPC_LISTEN,
	EXT_IPC_RESTART_CONFIG,
	EXT_IPC_RESTART_LINK,
	EXT_IPC_RESTART_OVER,
	/* ldpe to lde */
	EXT_IPC_PEER,
	EXT_IPC_RECEIVED,
	EXT_IPC_ANNOTATION,
	EXT_IPC_SOUGHT,
	EXT_IPC_HEARD,
	EXT_IPC_ON_LINK,
	EXT_IPC_RESTART_SESSION,
	EXT_IPC_COUNT,
};

struct ext_ipc {
	uint32_t peerid;
	struct ext_feature *feature;
	const void *data; /* aligned for any struct */
	size_t len;
};

typedef void ext_ipc_handler(const struct ext_ipc *ipc);

extern void ext_ipc_listen(enum ext_ipc_type type, ext_ipc_handler *handler);

/* The data may be of any length. A peerid travels only between the two children. */
extern void ext_ipc_send_for(enum ldpd_process to, enum ext_ipc_type type, uint32_t peerid,
			     const struct ext_feature *feature, const void *data, size_t len);

static inline void ext_ipc_send(enum ldpd_process to, enum ext_ipc_type type, const void *data,
				size_t len)
{
	ext_ipc_send_for(to, type, 0, NULL, data, len);
}

/* How this process sends one imsg of type IMSG_EXTENSION, with the tag as its pid */
typedef void ext_ipc_sender(enum ldpd_process to, uint32_t peerid, pid_t tag, void *data,
			    uint16_t len);

extern void ext_ipc_init(ext_ipc_sender *sender);
extern void ext_ipc_fini(void);

#endif /* _LDP_EXT_CORE_COMMON_IPC_H */
