// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of LDP's encoding that the extensions share. */

#include <zebra.h>

#include "ldpd/ext/core/codec/codec.h"

#define TLV_F_BIT 0x4000

float ext_get_float(struct ext_bytes *bytes)
{
	uint32_t bits = ext_get32(bytes);
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

struct ext_bytes ext_get_bytes(struct ext_bytes *bytes, size_t len)
{
	struct ext_bytes taken = { bytes->at, len };

	assert(len <= bytes->len);
	bytes->at += len;
	bytes->len -= len;
	return taken;
}

uint8_t ext_get8(struct ext_bytes *bytes)
{
	return *ext_get_bytes(bytes, 1).at;
}

uint16_t ext_get16(struct ext_bytes *bytes)
{
	const uint8_t *at = ext_get_bytes(bytes, 2).at;

	return at[0] << 8 | at[1];
}

uint32_t ext_get32(struct ext_bytes *bytes)
{
	uint32_t high = ext_get16(bytes);

	return high << 16 | ext_get16(bytes);
}

void ext_msg_open(struct ext_msg *msg, const void *header)
{
	struct ext_bytes bytes = { header, LDP_MSG_SIZE };

	msg->type = MSG_TYPE(ext_get16(&bytes));
	msg->tlvs.len = ext_get16(&bytes) - LDP_MSG_LEN;
	msg->id = ext_get32(&bytes);
	msg->tlvs.at = bytes.at;
}

bool ext_tlv_next(struct ext_bytes *bytes, struct ext_tlv *tlv)
{
	struct ext_bytes rest = *bytes;
	uint16_t type, len;

	if (rest.len < TLV_HDR_SIZE)
		return false;
	type = ext_get16(&rest);
	len = ext_get16(&rest);
	if (len > rest.len)
		return false;

	tlv->type = TLV_TYPE(type);
	tlv->flags = type - tlv->type;
	tlv->value = ext_get_bytes(&rest, len);
	*bytes = rest;
	return true;
}

bool ext_tlv_find(const struct ext_msg *msg, uint16_t type, struct ext_tlv *tlv)
{
	struct ext_bytes bytes = msg->tlvs;

	while (ext_tlv_next(&bytes, tlv))
		if (tlv->type == type)
			return true;
	return false;
}

bool ext_tlv_match(struct ext_tlv *tlv, const struct ext_codepoints *cps, enum ext_codepoint cp)
{
	struct ext_bytes value = tlv->value;

	if (tlv->type != cps->value[cp])
		return false;
	if (tlv->type < EXT_TLV_NEEDS_ID)
		return true;

	/* RFC 5036, 3.6.2: our type with another ID is somebody else's TLV. */
	if (value.len < sizeof(uint32_t) || ext_get32(&value) != cps->value[EXT_CP_EXPERIMENT_ID])
		return false;
	tlv->value = value;
	return true;
}

bool ext_msg_has_tlv(const struct ext_msg *msg, const struct ext_codepoints *cps,
		     enum ext_codepoint cp)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;

	while (ext_tlv_next(&bytes, &tlv))
		if (ext_tlv_match(&tlv, cps, cp))
			return true;
	return false;
}

bool ext_tlv_is_basic(uint16_t type)
{
	return type == TLV_TYPE_FEC || type == TLV_TYPE_HOPCOUNT || type == TLV_TYPE_PATHVECTOR ||
	       type == TLV_TYPE_LABELREQUEST ||
	       (type >= TLV_TYPE_GENERICLABEL && type <= TLV_TYPE_FRLABEL) ||
	       (type >= TLV_TYPE_STATUS && type <= TLV_TYPE(TLV_TYPE_RETURNED_TLVS));
}

uint32_t ext_tlv_unused(const struct ext_tlv *tlv, struct ext_decoded *out)
{
	switch (tlv->type) {
	case TLV_TYPE_HOPCOUNT:
	case TLV_TYPE_PATHVECTOR:
	case TLV_TYPE_EXTSTATUS:
	case TLV_TYPE_RETURNEDPDU:
	case TLV_TYPE_RETURNEDMSG:
	case TLV_TYPE(TLV_TYPE_RETURNED_TLVS):
	case TLV_TYPE_LABELREQUEST:
		return 0;
	case TLV_TYPE_ATMLABEL:
	case TLV_TYPE_FRLABEL:
		return S_BAD_TLV_VAL;
	default:
		if (CHECK_FLAG(tlv->flags, UNKNOWN_FLAG))
			return 0;
		out->unknown = *tlv;
		return S_UNKNOWN_TLV;
	}
}

uint32_t ext_decode_u32(const struct ext_tlv *tlv, uint32_t *value)
{
	struct ext_bytes bytes = tlv->value;

	if (bytes.len != sizeof(*value))
		return S_BAD_TLV_LEN;
	*value = ext_get32(&bytes);
	return 0;
}

uint32_t ext_decode_label(const struct ext_tlv *tlv, uint32_t *label)
{
	uint32_t error = ext_decode_u32(tlv, label);

	if (error)
		return error;
	if (IS_MPLS_UNRESERVED_LABEL(*label) || *label == MPLS_LABEL_IMPLICIT_NULL ||
	    *label == MPLS_LABEL_IPV4_EXPLICIT_NULL || *label == MPLS_LABEL_IPV6_EXPLICIT_NULL)
		return 0;
	return S_BAD_TLV_VAL;
}

uint32_t ext_decode_family(struct ext_bytes *bytes, uint8_t *family)
{
	switch (ext_get16(bytes)) {
	case AF_IPV4:
		*family = AF_INET;
		return 0;
	case AF_IPV6:
		*family = AF_INET6;
		return 0;
	default:
		return S_UNSUP_ADDR;
	}
}

uint32_t ext_decode_capability(const struct ext_tlv *tlv, bool *announced)
{
	if (tlv->value.len == 0)
		return S_BAD_TLV_LEN;
	*announced = CHECK_FLAG(tlv->value.at[0], STATE_BIT);
	return 0;
}

uint32_t ext_decode_status(const struct ext_tlv *tlv, struct ext_status *status)
{
	struct ext_bytes bytes = tlv->value;

	if (bytes.len != STATUS_TLV_LEN)
		return S_BAD_TLV_LEN;
	status->code = ext_get32(&bytes);
	status->msg_id = ext_get32(&bytes);
	status->msg_type = ext_get16(&bytes);
	return 0;
}

size_t ext_tlv_begin(struct stream *s, uint16_t type)
{
	stream_putw(s, type);
	stream_putw(s, 0);
	return stream_get_endp(s);
}

size_t ext_tlv_begin_ours(struct stream *s, const struct ext_codepoints *cps, enum ext_codepoint cp,
			  uint16_t flags)
{
	size_t mark = ext_tlv_begin(s, cps->value[cp] | flags);

	if (cps->value[cp] >= EXT_TLV_NEEDS_ID)
		stream_putl(s, cps->value[EXT_CP_EXPERIMENT_ID]);
	return mark;
}

void ext_tlv_end(struct stream *s, size_t mark)
{
	stream_putw_at(s, mark - sizeof(uint16_t), stream_get_endp(s) - mark);
}

void ext_encode_u32(struct stream *s, uint16_t type, uint32_t value)
{
	stream_putw(s, type);
	stream_putw(s, sizeof(value));
	stream_putl(s, value);
}

void ext_encode_family(struct stream *s, uint8_t family)
{
	stream_putw(s, family == AF_INET ? AF_IPV4 : AF_IPV6);
}

/* RFC 5036, 3.4.6: U is clear in a Notification alone, and F repeats the code's. */
void ext_encode_status(struct stream *s, uint16_t msg_type, const struct ext_status *status)
{
	uint16_t type = TLV_TYPE_STATUS;

	if (msg_type != MSG_TYPE_NOTIFICATION)
		type |= UNKNOWN_FLAG;
	if (CHECK_FLAG(status->code, STATUS_FORWARD))
		type |= TLV_F_BIT;

	stream_putw(s, type);
	stream_putw(s, STATUS_TLV_LEN);
	stream_putl(s, status->code);
	stream_putl(s, status->msg_id);
	stream_putw(s, status->msg_type);
}

void ext_encode_capability(struct stream *s, const struct ext_codepoints *cps,
			   enum ext_codepoint cp, bool announce)
{
	size_t mark = ext_tlv_begin_ours(s, cps, cp, UNKNOWN_FLAG);

	stream_putl(s, announce ? (uint32_t)STATE_BIT << 24 : 0);
	ext_tlv_end(s, mark);
}

void ext_encode_tlv(struct stream *s, const struct ext_tlv *tlv)
{
	stream_putw(s, tlv->type | tlv->flags);
	stream_putw(s, tlv->value.len);
	stream_put(s, tlv->value.at, tlv->value.len);
}

uint32_t ext_msg_pack(const struct ext_msg *msg, struct ext_decoded *out)
{
	struct ext_msg *copy = (struct ext_msg *)out->data;

	if (sizeof(*copy) + msg->tlvs.len > sizeof(out->data))
		return S_BAD_MSG_LEN;
	*copy = (struct ext_msg){ msg->type, msg->id, { NULL, msg->tlvs.len } };
	memcpy(copy + 1, msg->tlvs.at, msg->tlvs.len);
	out->len = sizeof(*copy) + msg->tlvs.len;
	return 0;
}

void ext_msg_unpack(struct ext_msg *msg, const void *decoded)
{
	*msg = *(const struct ext_msg *)decoded;
	msg->tlvs.at = (const uint8_t *)decoded + sizeof(*msg);
}

uint8_t ext_msg_fec_type(const struct ext_msg *msg)
{
	struct ext_tlv tlv;

	return ext_tlv_find(msg, TLV_TYPE_FEC, &tlv) && tlv.value.len ? tlv.value.at[0] : 0;
}

bool ext_msg_advisory(const struct ext_msg *msg, struct ext_status *status)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;

	return msg->type == MSG_TYPE_NOTIFICATION && ext_tlv_next(&bytes, &tlv) &&
	       tlv.type == TLV_TYPE_STATUS && !ext_decode_status(&tlv, status) &&
	       !CHECK_FLAG(status->code, STATUS_FATAL);
}
