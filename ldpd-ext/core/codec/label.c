// SPDX-License-Identifier: GPL-2.0-or-later
/* Label messages for FECs that are made of IP prefixes and addresses. */

#include <zebra.h>

#include "ldpd/ext/core/codec/label.h"

#define MAX_ELEMS ((EXT_DECODED_MAX - sizeof(struct ext_label_msg)) / sizeof(struct ext_fec_elem))

/* Type, family, a length in units of so many bits, and the address */
static uint32_t decode_address(struct ext_bytes *bytes, unsigned int unit,
			       struct ext_fec_elem *elem)
{
	unsigned int bits;
	uint32_t error;
	uint8_t family;

	if (bytes->len < FEC_ELM_PREFIX_MIN_LEN)
		return S_BAD_TLV_LEN;
	elem->type = ext_get8(bytes);
	error = ext_decode_family(bytes, &family);
	if (error)
		return error;

	bits = ext_get8(bytes) * unit;
	if (bits > ext_host_bits(family))
		return S_BAD_TLV_VAL;
	if (PSIZE(bits) > bytes->len)
		return S_BAD_TLV_LEN;
	ext_prefix_set(&elem->prefix, family, ext_get_bytes(bytes, PSIZE(bits)).at, bits);
	return 0;
}

uint32_t ext_decode_host_element(struct ext_bytes *bytes, struct ext_fec_elem *elem)
{
	uint32_t error = decode_address(bytes, 8, elem);

	if (!error && !ext_prefix_is_host(&elem->prefix))
		return S_BAD_TLV_VAL;
	return error;
}

/* RFC 5918, 3 and 6 */
static uint32_t decode_typed_wildcard(struct ext_bytes *bytes, struct ext_fec_elem *elem)
{
	if (bytes->len < FEC_ELM_TWCARD_MIN_LEN)
		return S_BAD_TLV_LEN;
	elem->type = ext_get8(bytes);
	if (ext_get8(bytes) != MAP_TYPE_PREFIX)
		return S_UNKNOWN_FEC;
	if (ext_get8(bytes) != sizeof(uint16_t) || bytes->len < sizeof(uint16_t))
		return S_BAD_TLV_LEN;
	return ext_decode_family(bytes, &elem->prefix.family);
}

uint32_t ext_decode_element(struct ext_bytes *bytes, const struct ext_codepoints *cps,
			    struct ext_fec_elem *elem)
{
	switch (bytes->at[0]) {
	case MAP_TYPE_WILDCARD:
		elem->type = ext_get8(bytes);
		return 0;
	case MAP_TYPE_PREFIX:
		return decode_address(bytes, 1, elem);
	case EXT_FEC_HOST:
		return ext_decode_host_element(bytes, elem);
	case MAP_TYPE_TYPED_WCARD:
		return decode_typed_wildcard(bytes, elem);
	default:
		return S_UNKNOWN_FEC;
	}
}

static uint32_t decode_fec(struct ext_bytes bytes, const struct ext_codepoints *cps,
			   const struct ext_label_syntax *syntax, struct ext_label_msg *msg)
{
	if (bytes.len == 0)
		return S_BAD_TLV_LEN;

	while (bytes.len) {
		struct ext_fec_elem *elem = &msg->elems[msg->count];
		uint32_t error;

		/* RFC 5036, 3.4.1: only a mapping may have several elements. */
		if (msg->count && (msg->type != MSG_TYPE_LABELMAPPING || msg->count == MAX_ELEMS))
			return S_BAD_TLV_VAL;

		memset(elem, 0, sizeof(*elem));
		error = syntax->element(&bytes, cps, elem);
		if (error)
			return error;
		if (ext_elem_is_wildcard(elem) && msg->type == MSG_TYPE_LABELMAPPING)
			return S_UNKNOWN_FEC;
		msg->count++;
	}
	return 0;
}

static bool label_suits(uint32_t label, const struct ext_fec_elem *elem)
{
	if (label == MPLS_LABEL_IPV4_EXPLICIT_NULL)
		return elem->prefix.family != AF_INET6;
	return label != MPLS_LABEL_IPV6_EXPLICIT_NULL || elem->prefix.family != AF_INET;
}

uint32_t ext_label_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
			  const struct ext_label_syntax *syntax, struct ext_decoded *out)
{
	struct ext_label_msg *lm = (struct ext_label_msg *)out->data;
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;
	uint32_t error;

	memset(lm, 0, sizeof(*lm));
	lm->type = msg->type;
	lm->id = msg->id;
	lm->label = NO_LABEL;

	if (!ext_tlv_next(&bytes, &tlv))
		return S_BAD_TLV_LEN;
	if (tlv.type != TLV_TYPE_FEC)
		return S_MISS_MSG;
	error = decode_fec(tlv.value, cps, syntax, lm);

	while (!error && ext_tlv_next(&bytes, &tlv)) {
		if (syntax->tlv && ext_tlv_match(&tlv, cps, syntax->tlv)) {
			error = syntax->tlv_value(tlv.value, lm);
		} else if (tlv.type == TLV_TYPE_GENERICLABEL) {
			error = ext_decode_label(&tlv, &lm->label);
		} else if (tlv.type == TLV_TYPE_STATUS) {
			error = ext_decode_status(&tlv, &lm->status);
		} else if (tlv.type == TLV_TYPE_LABELREQUEST) {
			error = ext_decode_u32(&tlv, &lm->request_id);
			lm->has_request_id = true;
		} else {
			error = ext_tlv_unused(&tlv, out);
		}
	}
	if (error)
		return error;
	if (bytes.len)
		return S_BAD_TLV_LEN;
	if (lm->type == MSG_TYPE_LABELMAPPING && lm->label == NO_LABEL)
		return S_MISS_MSG;

	for (size_t i = 0; i < lm->count; i++)
		if (!label_suits(lm->label, &lm->elems[i]))
			return S_BAD_TLV_VAL;

	out->len = sizeof(*lm) + lm->count * sizeof(lm->elems[0]);
	return 0;
}

void ext_label_encode(struct stream *s, const struct ext_label_msg *msg,
		      const struct ext_fec_elem *elem)
{
	const struct ext_prefix *prefix = &elem->prefix;
	size_t mark = ext_tlv_begin(s, TLV_TYPE_FEC);

	stream_putc(s, elem->type);
	if (elem->type == MAP_TYPE_TYPED_WCARD) {
		stream_putc(s, MAP_TYPE_PREFIX);
		stream_putc(s, sizeof(uint16_t));
		ext_encode_family(s, prefix->family);
	} else if (elem->type != MAP_TYPE_WILDCARD) {
		ext_encode_family(s, prefix->family);
		stream_putc(s, elem->type == MAP_TYPE_PREFIX ? prefix->len : prefix->len / 8);
		stream_put(s, prefix->addr, PSIZE(prefix->len));
	}
	ext_tlv_end(s, mark);

	if (msg->label != NO_LABEL)
		ext_encode_u32(s, TLV_TYPE_GENERICLABEL, msg->label);
	if (msg->has_request_id)
		ext_encode_u32(s, TLV_TYPE_LABELREQUEST, msg->request_id);
	if (msg->status.code)
		ext_encode_status(s, msg->type, &msg->status);
}
