// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes and decodes the FT Session TLV. */

#include <zebra.h>

#include "ldpd/ext/restart/codec/codec.h"

#define FT_SESSION	   0x0503
#define LEARN_FROM_NETWORK 0x0001

void restart_encode(struct stream *s, const struct restart_times *times)
{
	size_t mark = ext_tlv_begin(s, FT_SESSION | UNKNOWN_FLAG);

	stream_putw(s, LEARN_FROM_NETWORK);
	stream_putw(s, 0);
	stream_putl(s, times->reconnect_ms);
	stream_putl(s, times->recovery_ms);
	ext_tlv_end(s, mark);
}

/* Without the L flag it offers RFC 3479's fault tolerance, which is another thing. */
uint32_t restart_decode(const struct ext_msg *msg, struct restart_times *times)
{
	struct ext_tlv tlv;

	*times = (struct restart_times){};
	if (!ext_tlv_find(msg, FT_SESSION, &tlv))
		return 0;
	if (tlv.value.len != RESTART_TLV_SIZE - TLV_HDR_SIZE)
		return S_BAD_TLV_LEN;
	if (!CHECK_FLAG(ext_get32(&tlv.value) >> 16, LEARN_FROM_NETWORK))
		return 0;
	times->present = true;
	times->reconnect_ms = ext_get32(&tlv.value);
	times->recovery_ms = ext_get32(&tlv.value);
	return 0;
}
