// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Messages between ldpd and its parts in zebra and the IGPs. All are built together, so a
 * message is a plain struct that starts with its type.
 */

#ifndef _LDP_EXT_CORE_COMMON_ZAPI_H
#define _LDP_EXT_CORE_COMMON_ZAPI_H

#include "lib/zclient.h"

/* An answer has the type of its question. */
enum ext_zapi_type {
	EXT_ZAPI_RESERVE,
	EXT_ZAPI_UNRESERVE,
	EXT_ZAPI_LABEL_OWNER,
	EXT_ZAPI_RESOURCE,
	EXT_ZAPI_RESOURCE_SIGNAL,
	EXT_ZAPI_BYPASS,
	EXT_ZAPI_REPAIR,
	EXT_ZAPI_TUNNEL_LABEL,
	EXT_ZAPI_CIRCUIT,
	EXT_ZAPI_CIRCUIT_COUNTS,
	EXT_ZAPI_BRIDGE_FORGET,
	EXT_ZAPI_AII_EXPORT,
	EXT_ZAPI_AII_IMPORT,
	EXT_ZAPI_LSDB_CHANGED,
	EXT_ZAPI_LSDB_REQUEST,
	EXT_ZAPI_LSDB,
	EXT_ZAPI_CONFIRM,
	EXT_ZAPI_LABEL_OUTCOMES,
	EXT_ZAPI_ROUTE_OUTCOMES,
	EXT_ZAPI_COUNT,
};

#define EXT_ZAPI_MAX 4096

/* The first three types */
struct ext_zapi_labels {
	uint32_t type;
	uint32_t id;
	uint32_t low, high;
	/* In an answer: what stands in the way, or "" */
	char obstacle[128];
};

/* EXT_ZAPI_TUNNEL_LABEL, ahead of the LSP: it is no FEC's own, and only uses one. */
struct ext_tunnel_label {
	uint32_t type, label;
	uint32_t starts_here;
};

static inline void ext_zapi_encode(struct stream *s, const void *message, size_t len)
{
	stream_reset(s);
	zclient_create_header(s, ZEBRA_LDP_EXTENSION, VRF_DEFAULT);
	stream_put(s, message, len);
	stream_putw_at(s, 0, stream_get_endp(s));
}

/* A daemon's table of handlers is constant. This gives the session a copy, with ours added. */
static inline void ext_zapi_extend(struct zclient *session,
				   zclient_handler *copy[static ZEBRA_LDP_EXTENSION + 1],
				   zclient_handler *ours)
{
	memcpy(copy, session->handlers, session->n_handlers * sizeof(copy[0]));
	copy[ZEBRA_LDP_EXTENSION] = ours;
	session->handlers = copy;
	session->n_handlers = ZEBRA_LDP_EXTENSION + 1;
}

typedef void ext_zapi_handler(const void *message);

#endif /* _LDP_EXT_CORE_COMMON_ZAPI_H */
