// SPDX-License-Identifier: GPL-2.0-or-later
/* The NLRI of RFC 7267, 4.1.3: a route distinguisher and an AII prefix. */

#ifndef _LDP_EXT_PW_CODEC_NLRI_H
#define _LDP_EXT_PW_CODEC_NLRI_H

#include "ldpd/ext/pw/codec/aii.h"

#define PW_RD_LEN	8
#define PW_RD_TEXT_SIZE 24
#define PW_NLRI_LEN	(PW_RD_LEN + AII_LEN)

struct pw_rd {
	uint8_t bytes[PW_RD_LEN];
};

/* The default route has no room for a distinguisher, and has zeros. */
struct pw_nlri {
	struct pw_rd rd;
	struct aii_prefix prefix;
};

/* As BGP has it: returns the length in bits, and fills all of the bytes. */
extern uint8_t pw_nlri_pack(const struct pw_nlri *nlri, uint8_t bytes[PW_NLRI_LEN]);
/* False if the length is not valid. Only the bytes within it are read. */
extern bool pw_nlri_unpack(struct pw_nlri *nlri, const uint8_t *bytes, unsigned int bits);
/*
 * Takes one from the front of an attribute's list, after the identifier of RFC 7911 unless
 * path_id is NULL. Returns the bytes that it has used, or 0 if it is malformed.
 */
extern size_t pw_nlri_decode(struct pw_nlri *nlri, uint32_t *path_id, const uint8_t *at,
			     size_t len);

/* 65000:1, 4200000000:1 or 192.0.2.1:1 */
extern bool pw_rd_parse(const char *text, struct pw_rd *rd);
extern const char *pw_rd_text(const struct pw_rd *rd, char text[PW_RD_TEXT_SIZE]);

#endif /* _LDP_EXT_PW_CODEC_NLRI_H */
