// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages between ldpd's three processes, carried in one imsg or several. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/ipc.h"

DEFINE_MTYPE_STATIC(LDP_EXT, IPC, "Partial internal message");

#define CHUNK_MAX (MAX_IMSGSIZE - IMSG_HEADER_SIZE)

/* The imsg's pid field holds the type, the feature's index plus one, and this flag. */
#define FEATURE_SHIFT 8
#define MORE_FOLLOWS  0x10000

static ext_ipc_sender *send_chunk;
static ext_ipc_handler *handlers[EXT_IPC_COUNT];
static uint8_t *partial[EXT_IPC_COUNT];

void ext_ipc_listen(enum ext_ipc_type type, ext_ipc_handler *handler)
{
	handlers[type] = handler;
}

void ext_ipc_send_for(enum ldpd_process to, enum ext_ipc_type type, uint32_t peerid,
		      const struct ext_feature *feature, const void *data, size_t len)
{
	pid_t tag = (pid_t)(type | (feature ? feature->index + 1 : 0) << FEATURE_SHIFT);
	uint8_t *at = (uint8_t *)data;

	for (; len > CHUNK_MAX; at += CHUNK_MAX, len -= CHUNK_MAX)
		send_chunk(to, peerid, tag | MORE_FOLLOWS, at, CHUNK_MAX);
	send_chunk(to, peerid, tag, at, len);
}

static int received(const struct imsg *imsg)
{
	uint8_t type = imsg->hdr.pid, feature = imsg->hdr.pid >> FEATURE_SHIFT;
	bool more = CHECK_FLAG(imsg->hdr.pid, MORE_FOLLOWS);
	uint8_t *whole = NULL;
	struct ext_ipc ipc = {
		.peerid = imsg->hdr.peerid,
		.data = imsg->data,
		.len = imsg->hdr.len - IMSG_HEADER_SIZE,
	};

	assert(type < EXT_IPC_COUNT && handlers[type] && feature <= EXT_MAX_FEATURES);
	ipc.feature = feature ? ext_features[feature - 1] : NULL;

	if (more || partial[type]) {
		memcpy(darr_append_n_mt(partial[type], ipc.len, MTYPE_IPC), ipc.data, ipc.len);
		if (more)
			return 0;
		whole = partial[type];
		partial[type] = NULL;
		ipc.data = whole;
		ipc.len = darr_len(whole);
	}

	handlers[type](&ipc);
	darr_free(whole);
	return 0;
}

static void debug_from_parent(const struct ext_ipc *ipc)
{
	ext_debug_set_switches(*(const uint32_t *)ipc->data);
}

void ext_ipc_init(ext_ipc_sender *sender)
{
	send_chunk = sender;
	ext_ipc_listen(EXT_IPC_DEBUG, debug_from_parent);
	hook_register(ldp_imsg_received, received);
}

void ext_ipc_fini(void)
{
	for (size_t type = 0; type < array_size(partial); type++)
		darr_free(partial[type]);
}
