// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Messages between ldpd and its parts in zebra, bgpd and the IGPs. Each is a struct that starts
 * with its type, and has a form that says how it is encoded.
 */

#ifndef _LDP_EXT_CORE_COMMON_ZAPI_H
#define _LDP_EXT_CORE_COMMON_ZAPI_H

#include "lib/zclient.h"

#include "ldpd/ext/core/common/coder.h"

/* An answer has the type of its question. A new type, or a new member of one, goes last. */
enum ext_zapi_type {
	EXT_ZAPI_RESERVE,
	EXT_ZAPI_UNRESERVE,
	EXT_ZAPI_LABEL_OWNER,
	EXT_ZAPI_RESOURCE,
	EXT_ZAPI_RESOURCE_REPORT,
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
	EXT_ZAPI_PORT,
	EXT_ZAPI_PORT_LABELS,
	EXT_ZAPI_PORT_REPORT,
	EXT_ZAPI_TURNS_BACK,
	EXT_ZAPI_AWAITED_LINKS,
	EXT_ZAPI_BRIDGE_LOST,
	EXT_ZAPI_RESTART,
	EXT_ZAPI_METER,
	EXT_ZAPI_TAP,
	EXT_ZAPI_METER_COUNTS,
	EXT_ZAPI_CLASSES,
	EXT_ZAPI_HOLD_PORT,
	EXT_ZAPI_RESERVED,
	EXT_ZAPI_LANE,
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

enum ext_restart_signal {
	/* A new session's first word. Only the second is answered: by one of these, or the last. */
	EXT_RESTART_AFRESH,
	EXT_RESTART_RECOVERING,
	/* With a reconnect time of 0, nothing is to outlast this ldpd. */
	EXT_RESTART_TIMES,
	/* What was left over is to go: from the LSPs that have been sent again, or everywhere. */
	EXT_RESTART_PRUNE,
	EXT_RESTART_SWEEP,
	/* What has been kept is an earlier zebra's, so all of FRR has restarted. */
	EXT_RESTART_INHERITED,
};

/* EXT_ZAPI_RESTART */
struct ext_restart_msg {
	uint32_t type;
	enum ext_restart_signal signal;
	uint32_t reconnect_seconds, recovery_seconds;
};

struct ext_zapi_form {
	const char *name;
	size_t size;
	/* Lists the members that follow the type. */
	void (*code)(struct ext_coder *coder, void *message);
};

extern struct ext_zapi_form ext_zapi_forms[EXT_ZAPI_COUNT];

#define EXT_ZAPI_FORM(type, tag, function)                                                         \
	static void __attribute__((constructor)) register_##type(void)                             \
	{                                                                                          \
		_Static_assert(sizeof(struct tag) <= EXT_ZAPI_MAX, #tag " is too large");          \
		ext_zapi_forms[type] = (struct ext_zapi_form){ #type, sizeof(struct tag),          \
							       function };                         \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

/* Room for any message */
union ext_zapi_message {
	uint32_t type;
	uint64_t room[EXT_ZAPI_MAX / sizeof(uint64_t)];
};

static inline size_t ext_zapi_size(const void *message)
{
	return ext_zapi_forms[*(const uint32_t *)message].size;
}

/* Fills the stream with a whole message of zebra's protocol. */
extern void ext_zapi_encode(struct stream *s, const void *message);
/* Reads what follows zebra's header. It logs why it cannot, with the sender's name. */
extern bool ext_zapi_decode(struct stream *s, union ext_zapi_message *message, const char *sender);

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
