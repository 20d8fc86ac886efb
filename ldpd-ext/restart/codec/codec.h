// SPDX-License-Identifier: GPL-2.0-or-later
/* The FT Session TLV: RFC 3479, 8.2, as RFC 3478 uses it. */

#ifndef _LDP_EXT_RESTART_CODEC_CODEC_H
#define _LDP_EXT_RESTART_CODEC_CODEC_H

#include "ldpd/ext/core/codec/codec.h"

#define RESTART_TLV_SIZE 16

/* What an FT Session TLV says */
struct restart_times {
	bool present;
	uint32_t reconnect_ms, recovery_ms;
};

extern void restart_encode(struct stream *s, const struct restart_times *times);
/* Reads it from an Initialization. Returns 0 or a status. */
extern uint32_t restart_decode(const struct ext_msg *msg, struct restart_times *times);

#endif /* _LDP_EXT_RESTART_CODEC_CODEC_H */
