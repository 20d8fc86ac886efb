// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The parts of LDP's encoding that the extensions share.
 *
 * Codecs are pure: they keep no state and act on nothing. A decoder returns 0
 * or an LDP status code, which has its E bit set if the error is fatal.
 */

#ifndef _LDP_EXT_CORE_CODEC_CODEC_H
#define _LDP_EXT_CORE_CODEC_CODEC_H

#include "lib/mpls.h"
#include "lib/stream.h"
#include "ldpd/ldp.h"

#include "ldpd/ext/core/common/codepoint.h"
#include "ldpd/ext/core/common/prefix.h"

#define EXT_TLV_NEEDS_ID	0x3e00 /* from here up, a value starts with the Experiment ID */
#define EXT_FEC_HOST		0x03   /* RFC 3036, 3.4.1 */
#define EXT_STATUS_DATA(status) ((status)&0x3fffffff)

/* Octets yet to be read */
struct ext_bytes {
	const uint8_t *at;
	size_t len;
};

struct ext_msg {
	uint16_t type;
	uint32_t id;
	struct ext_bytes tlvs;
};

struct ext_tlv {
	uint16_t type;
	uint16_t flags; /* the U and F bits */
	struct ext_bytes value;
};

struct ext_status {
	uint32_t code; /* with its E and F bits; 0 for none */
	uint32_t msg_id;
	uint16_t msg_type;
};

/* What a plugin's decoder hands back */
#define EXT_DECODED_MAX 32768
struct ext_decoded {
	struct ext_tlv unknown; /* with S_UNKNOWN_TLV: the one to return to the peer */
	size_t len;
	uint64_t data[EXT_DECODED_MAX / sizeof(uint64_t)];
};

/* Each of these takes from the front of the bytes; the caller has checked their length. */
extern uint8_t ext_get8(struct ext_bytes *bytes);
extern uint16_t ext_get16(struct ext_bytes *bytes);
extern uint32_t ext_get32(struct ext_bytes *bytes);
extern float ext_get_float(struct ext_bytes *bytes);
extern struct ext_bytes ext_get_bytes(struct ext_bytes *bytes, size_t len);

/*
 * A decoder whose result points into the message hands lde the message itself,
 * once it has checked it. lde opens that and decodes it again.
 */
extern uint32_t ext_msg_pack(const struct ext_msg *msg, struct ext_decoded *out);
extern void ext_msg_unpack(struct ext_msg *msg, const void *decoded);
/* The first octet of the message's FEC TLV, or 0 */
extern uint8_t ext_msg_fec_type(const struct ext_msg *msg);
/* False unless it is a Notification with a well-formed, advisory status */
extern bool ext_msg_advisory(const struct ext_msg *msg, struct ext_status *status);

/* Reads a message header, whose length the caller has checked. */
extern void ext_msg_open(struct ext_msg *msg, const void *header);

/* False at the end of the bytes, or at a TLV that overruns them; bytes->len tells which. */
extern bool ext_tlv_next(struct ext_bytes *bytes, struct ext_tlv *tlv);
extern bool ext_tlv_find(const struct ext_msg *msg, uint16_t type, struct ext_tlv *tlv);
/* True if the TLV is that code point's. Its value then has no Experiment ID. */
extern bool ext_tlv_match(struct ext_tlv *tlv, const struct ext_codepoints *cps,
			  enum ext_codepoint cp);
extern bool ext_msg_has_tlv(const struct ext_msg *msg, const struct ext_codepoints *cps,
			    enum ext_codepoint cp);
/* Whether any label message may have it, so that it is never passed on as unknown */
extern bool ext_tlv_is_basic(uint16_t type);
/* RFC 5036, 3.3, for a TLV that the decoder has no use for */
extern uint32_t ext_tlv_unused(const struct ext_tlv *tlv, struct ext_decoded *out);

extern uint32_t ext_decode_u32(const struct ext_tlv *tlv, uint32_t *value);
extern uint32_t ext_decode_label(const struct ext_tlv *tlv, uint32_t *label);
extern uint32_t ext_decode_family(struct ext_bytes *bytes, uint8_t *family);
/* The S bit of a capability whose TLV has been matched */
extern uint32_t ext_decode_capability(const struct ext_tlv *tlv, bool *announced);

extern uint32_t ext_decode_status(const struct ext_tlv *tlv, struct ext_status *status);

/* Each begin returns a mark for ext_tlv_end(), which fills in the length. */
extern size_t ext_tlv_begin(struct stream *s, uint16_t type);
extern size_t ext_tlv_begin_ours(struct stream *s, const struct ext_codepoints *cps,
				 enum ext_codepoint cp, uint16_t flags);
extern void ext_tlv_end(struct stream *s, size_t mark);

extern void ext_encode_tlv(struct stream *s, const struct ext_tlv *tlv);
extern void ext_encode_u32(struct stream *s, uint16_t type, uint32_t value);
extern void ext_encode_family(struct stream *s, uint8_t family);
extern void ext_encode_status(struct stream *s, uint16_t msg_type, const struct ext_status *status);
extern void ext_encode_capability(struct stream *s, const struct ext_codepoints *cps,
				  enum ext_codepoint cp, bool announce);

#endif /* _LDP_EXT_CORE_CODEC_CODEC_H */
