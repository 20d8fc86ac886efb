// SPDX-License-Identifier: GPL-2.0-or-later
/* The Next-Nexthop Label TLV, and the notifications that ask for it. */

#ifndef _LDP_EXT_NNH_CODEC_CODEC_H
#define _LDP_EXT_NNH_CODEC_CODEC_H

#include "ldpd/ext/core/codec/codec.h"

struct nnh_tuple {
	uint32_t label;
	struct in_addr router;
};

struct nnh_tuples {
	uint32_t count;
	struct nnh_tuple at[];
};

enum nnh_notice { NNH_WITHDRAW, NNH_REQUEST, NNH_REFUSAL };

extern bool nnh_claims(const struct ext_msg *msg, const struct ext_codepoints *cps);
/* Leaves one word, an enum nnh_notice. */
extern uint32_t nnh_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);
/* Leaves a struct nnh_tuples. */
extern uint32_t nnh_decode_tuples(struct ext_bytes value, struct ext_decoded *out);
extern void nnh_encode_tuples(struct stream *s, const struct ext_codepoints *cps,
			      const struct nnh_tuple *tuples, size_t count);

#endif /* _LDP_EXT_NNH_CODEC_CODEC_H */
