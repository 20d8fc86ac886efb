// SPDX-License-Identifier: GPL-2.0-or-later
/* Sends the messages, and limits their rate. */

#include <zebra.h>

#include "lib/monotime.h"

#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/ping/common/feature.h"
#include "ldpd/ext/ping/common/messages.h"

#define SECOND 1000000000LL

enum ping_reply_mode ping_reply_mode(const char *word)
{
	if (!word || !word[0])
		return PING_REPLY_USUAL;
	return strmatch(word, "udp") ? PING_REPLY_UDP : PING_REPLY_CHANNEL;
}

void ping_send(const struct ping_msg *header, const void *data, size_t len)
{
	struct ping_msg *msg = XMALLOC(MTYPE_LSP_PING, sizeof(*msg) + len);
	bool to_lde = header->type < PING_LISTEN;

	*msg = *header;
	msg->len = len;
	if (len)
		memcpy(msg->data, data, len);
	ext_ipc_send_for(to_lde ? PROC_LDE_ENGINE : PROC_MAIN,
			 to_lde ? EXT_IPC_FROM_PLUGIN : EXT_IPC_TO_PLUGIN, 0, &ping_feature, msg,
			 sizeof(*msg) + len);
	XFREE(MTYPE_LSP_PING, msg);
}

bool ping_bucket_take(struct ping_bucket *bucket, uint32_t rate)
{
	struct timeval time;
	int64_t now, next;

	monotime(&time);
	now = time.tv_sec * SECOND + time.tv_usec * 1000LL;
	next = MAX(bucket->empty_at, now - SECOND) + SECOND / rate;
	if (next > now)
		return false;
	bucket->empty_at = next;
	return true;
}
