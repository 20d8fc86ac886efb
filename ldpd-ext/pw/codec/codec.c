// SPDX-License-Identifier: GPL-2.0-or-later
/* The encodings of draft-ietf-pwe3-ldp-aii-reachability-03, section 3, and of FEC 129. */

#include <zebra.h>
#include <math.h>

#include "ldpd/ext/pw/codec/codec.h"

#define AII_TYPE	  2
#define AGI_TYPE	  1
#define AGI_WIDE_AS	  0x02
#define AGI_VPLS_ID	  0x0a
#define CONTROL_WORD	  0x8000
#define PARAMETER_MTU	  0x01
#define PARAMETER_VCCV	  0x0c
#define VCCV_ROUTER_ALERT 0x02
#define PARAMETER_FLOW	  0x17
#define FLOW_SENDS	  0x8000
#define FLOW_RECEIVES	  0x4000
#define POINT_ADDRESS	  0x03
#define POINT_AII	  0x06
#define TSPEC_LEN	  32
#define SHORTEST_FRAME	  60
#define LONGEST_FRAME	  9216
#define TSPEC_RATE_AT	  12

static bool is_address_msg(uint16_t type)
{
	return type == MSG_TYPE_ADDR || type == MSG_TYPE_ADDRWITHDRAW;
}

/* RFC 6667 */
static bool is_typed_wildcard(struct ext_bytes fec)
{
	return fec.len >= 2 && fec.at[0] == MAP_TYPE_TYPED_WCARD && fec.at[1] == PW_FEC;
}

bool pw_claims(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	struct ext_status status;
	struct ext_tlv tlv;

	if (is_address_msg(msg->type))
		return ext_tlv_find(msg, TLV_TYPE_ADDRLIST, &tlv) &&
		       tlv.value.len >= sizeof(uint16_t) &&
		       ext_get16(&tlv.value) == cps->value[EXT_CP_AII_ADDRESS_FAMILY];
	if (ext_msg_advisory(msg, &status) && status.msg_type == MSG_TYPE_LABELREQUEST)
		return status.msg_id >= PW_FIRST_MAPPING_ID &&
		       status.msg_id < 2 * PW_FIRST_MAPPING_ID;
	if (ext_msg_advisory(msg, &status) && EXT_STATUS_DATA(status.code) == S_UNKNOWN_FEC)
		return status.msg_id >= PW_FIRST_MAPPING_ID &&
		       status.msg_type == MSG_TYPE_LABELMAPPING;
	if (msg->type == MSG_TYPE_NOTIFICATION
		    ? !ext_msg_advisory(msg, &status)
		    : msg->type < MSG_TYPE_LABELMAPPING || msg->type > MSG_TYPE_LABELABORTREQ)
		return false;
	return ext_msg_fec_type(msg) == PW_FEC ||
	       (ext_tlv_find(msg, TLV_TYPE_FEC, &tlv) && is_typed_wildcard(tlv.value));
}

/* Addresses */

static uint32_t decode_addresses(struct ext_bytes value, struct pw_msg *pw)
{
	if (value.len < sizeof(uint16_t))
		return S_BAD_TLV_LEN;
	ext_get16(&value);
	pw->addresses = value;

	while (value.len) {
		uint8_t len = ext_get8(&value);

		if (!aii_length_is_valid(len))
			return S_BAD_TLV_VAL;
		if (value.len < (size_t)PSIZE(len))
			return S_BAD_TLV_LEN;
		ext_get_bytes(&value, PSIZE(len));
	}
	return 0;
}

bool pw_next_address(struct ext_bytes *addresses, struct aii_prefix *prefix)
{
	uint8_t len;

	if (!addresses->len)
		return false;
	len = ext_get8(addresses);
	*prefix = aii_prefix_of(ext_get_bytes(addresses, PSIZE(len)).at, len);
	return true;
}

size_t pw_encode_addresses(struct stream *s, const struct ext_codepoints *cps,
			   const struct aii_prefix *prefixes, size_t count, size_t room)
{
	size_t end = stream_get_endp(s) + room, mark = ext_tlv_begin(s, TLV_TYPE_ADDRLIST),
	       done = 0;

	stream_putw(s, cps->value[EXT_CP_AII_ADDRESS_FAMILY]);
	for (; done < count && stream_get_endp(s) + 1 + PSIZE(prefixes[done].len) <= end; done++) {
		stream_putc(s, prefixes[done].len);
		stream_put(s, prefixes[done].aii.bytes, PSIZE(prefixes[done].len));
	}
	ext_tlv_end(s, mark);
	return done;
}

/* Pseudowires */

/*
 * A type, a length and a value, of one octet each for the first two. Some lengths
 * count all three.
 */
static bool next_item(struct ext_bytes *bytes, size_t counted, uint8_t *type,
		      struct ext_bytes *value)
{
	if (bytes->len < 2 || bytes->at[1] < counted || bytes->at[1] - counted > bytes->len - 2)
		return false;
	*type = ext_get8(bytes);
	*value = ext_get_bytes(bytes, ext_get8(bytes) - counted);
	return true;
}

static uint32_t decode_typed_wildcard(struct ext_bytes value, struct pw_msg *pw)
{
	if (value.len != FEC_ELM_TWCARD_MIN_LEN + sizeof(uint16_t) ||
	    value.at[2] != sizeof(uint16_t))
		return S_BAD_TLV_LEN;
	ext_get_bytes(&value, FEC_ELM_TWCARD_MIN_LEN);
	pw->pw_type = ext_get16(&value) & ~CONTROL_WORD;
	pw->wildcard = pw->any_group = true;
	return pw->type == MSG_TYPE_LABELMAPPING ? S_UNKNOWN_FEC : 0;
}

static uint32_t decode_fec(struct ext_bytes value, struct pw_msg *pw)
{
	struct aii *aiis[] = { &pw->source, &pw->target };
	struct ext_bytes item;
	uint16_t word;
	uint8_t type;

	pw->fec = value;
	if (is_typed_wildcard(value))
		return decode_typed_wildcard(value, pw);
	if (value.len < 4 || value.at[3] != value.len - 4)
		return S_BAD_TLV_LEN;
	if (ext_get8(&value) != PW_FEC)
		return S_BAD_TLV_VAL;
	word = ext_get16(&value);
	pw->control_word = word & CONTROL_WORD;
	pw->pw_type = word & ~CONTROL_WORD;
	pw->wildcard = ext_get8(&value) == 0;
	if (pw->wildcard)
		return pw->type == MSG_TYPE_LABELMAPPING ? S_BAD_TLV_VAL : 0;

	pw->agi.at = value.at;
	if (!next_item(&value, 0, &type, &item))
		return S_BAD_TLV_VAL;
	pw->agi.len = item.len + 2;

	pw->has_aiis = true;
	for (size_t i = 0; i < array_size(aiis); i++) {
		if (!next_item(&value, 0, &type, &item))
			return S_BAD_TLV_VAL;
		if (type == AII_TYPE && item.len == AII_LEN)
			memcpy(aiis[i], item.at, AII_LEN);
		else
			pw->has_aiis = false;
	}
	return value.len ? S_BAD_TLV_VAL : 0;
}

static bool agi_is_empty(struct ext_bytes agi)
{
	for (size_t i = 2; i < agi.len; i++)
		if (agi.at[i])
			return false;
	return true;
}

/* A VPLS ID (RFC 6074, 3.2.2): an extended community, whose AS number has two octets or four */
void pw_build_agi(uint32_t as, uint32_t number, uint8_t agi[PW_AGI_LEN])
{
	bool wide = as > UINT16_MAX;
	uint64_t value = (uint64_t)as << (wide ? 16 : 32) | number;

	agi[0] = AGI_TYPE;
	agi[1] = PW_AGI_LEN - 2;
	agi[2] = wide ? AGI_WIDE_AS : 0;
	agi[3] = AGI_VPLS_ID;
	for (size_t i = PW_AGI_LEN; i-- > 4; value >>= 8)
		agi[i] = value;
}

/* Some routers write the same two numbers as a route distinguisher. */
bool pw_agi_matches(const struct pw_msg *pw, const uint8_t agi[PW_AGI_LEN])
{
	uint8_t distinguisher[PW_AGI_LEN];

	if (!agi[0] || pw->agi.len != PW_AGI_LEN)
		return !agi[0] && agi_is_empty(pw->agi);
	memcpy(distinguisher, agi, PW_AGI_LEN);
	distinguisher[2] = 0;
	distinguisher[3] = agi[2];
	return memcmp(pw->agi.at, agi, PW_AGI_LEN) == 0 ||
	       memcmp(pw->agi.at, distinguisher, PW_AGI_LEN) == 0;
}

static uint32_t decode_parameters(struct ext_bytes bytes, struct pw_msg *pw)
{
	struct ext_bytes value;
	uint8_t type;

	while (next_item(&bytes, 2, &type, &value)) {
		if ((type == PARAMETER_MTU || type == PARAMETER_VCCV || type == PARAMETER_FLOW) &&
		    value.len != sizeof(uint16_t))
			return S_BAD_TLV_VAL;
		if (type == PARAMETER_MTU)
			pw->mtu = ext_get16(&value);
		if (type == PARAMETER_VCCV)
			pw->vccv = ext_get16(&value);
		if (type == PARAMETER_FLOW) {
			uint16_t bits = ext_get16(&value);

			pw->sends_flow_label = bits & FLOW_SENDS;
			pw->takes_flow_label = bits & FLOW_RECEIVES;
		}
	}
	return bytes.len ? S_BAD_TLV_VAL : 0;
}

static uint32_t decode_switching_point(struct ext_bytes bytes, struct pw_switching_point *point)
{
	struct ext_bytes value;
	uint8_t type;

	memset(point, 0, sizeof(*point));
	while (next_item(&bytes, 0, &type, &value)) {
		if (type == POINT_ADDRESS &&
		    (value.len == IPV4_MAX_BYTELEN || value.len == IPV6_MAX_BYTELEN))
			ext_prefix_set_host(&point->address,
					    value.len == IPV4_MAX_BYTELEN ? AF_INET : AF_INET6,
					    value.at);
		/* RFC 6073 has it without its type and length, and RFC 7267 with them. */
		if (type == POINT_AII && (value.len == AII_LEN || value.len == AII_LEN + 2)) {
			memcpy(&point->aii, value.at + value.len - AII_LEN, AII_LEN);
			point->has_aii = true;
		}
	}
	return bytes.len ? S_BAD_TLV_VAL : 0;
}

bool pw_next_switching_point(struct ext_bytes *tlvs, struct pw_switching_point *point)
{
	struct ext_tlv tlv;

	while (ext_tlv_next(tlvs, &tlv))
		if (tlv.type == PW_TLV_SWITCHING_POINT)
			return decode_switching_point(tlv.value, point) == 0;
	return false;
}

static float rate_of(const uint8_t *tspec)
{
	struct ext_bytes bytes = { tspec + TSPEC_RATE_AT, sizeof(uint32_t) };

	return ext_get_float(&bytes);
}

static uint32_t decode_tlv(const struct ext_tlv *tlv, struct pw_msg *pw, struct ext_decoded *out)
{
	struct pw_switching_point point;

	if (is_address_msg(pw->type))
		return tlv->type == TLV_TYPE_ADDRLIST ? decode_addresses(tlv->value, pw)
						      : ext_tlv_unused(tlv, out);

	switch (tlv->type) {
	case TLV_TYPE_FEC:
		return pw->fec.at ? S_BAD_TLV_VAL : decode_fec(tlv->value, pw);
	case TLV_TYPE_GENERICLABEL:
		if (ext_decode_label(tlv, &pw->label) == S_BAD_TLV_LEN)
			return S_BAD_TLV_LEN;
		return IS_MPLS_UNRESERVED_LABEL(pw->label) ? 0 : S_BAD_TLV_VAL;
	case TLV_TYPE_STATUS:
		return ext_decode_status(tlv, &pw->status);
	case TLV_TYPE_LABELREQUEST:
		return ext_decode_u32(tlv, &pw->request_id);
	case TLV_TYPE(TLV_TYPE_PW_STATUS):
		pw->has_pw_status = true;
		return ext_decode_u32(tlv, &pw->pw_status);
	case TLV_TYPE_PW_IF_PARAM:
		return decode_parameters(tlv->value, pw);
	case TLV_TYPE_PW_GROUP_ID:
		return ext_decode_u32(tlv, &pw->group);
	case PW_TLV_SWITCHING_POINT:
		return decode_switching_point(tlv->value, &point);
	case PW_TLV_BANDWIDTH:
		if (tlv->value.len != 2 * (size_t)TSPEC_LEN)
			return S_BAD_TLV_LEN;
		pw->forward_rate = rate_of(tlv->value.at);
		pw->reverse_rate = rate_of(tlv->value.at + TSPEC_LEN);
		return 0;
	case TLV_TYPE_EXTSTATUS:
	case TLV_TYPE_RETURNEDPDU:
	case TLV_TYPE_RETURNEDMSG:
		return 0;
	default:
		return ext_tlv_unused(tlv, out);
	}
}

uint32_t pw_parse(const struct ext_msg *msg, struct pw_msg *pw, struct ext_decoded *out)
{
	struct ext_bytes bytes = msg->tlvs;
	uint32_t error = 0;
	struct ext_tlv tlv;

	*pw = (struct pw_msg){
		.type = msg->type, .id = msg->id, .tlvs = msg->tlvs, .label = NO_LABEL
	};
	while (!error && ext_tlv_next(&bytes, &tlv))
		error = decode_tlv(&tlv, pw, out);
	if (error)
		return error;
	if (bytes.len)
		return S_BAD_TLV_LEN;

	if (msg->type == MSG_TYPE_LABELMAPPING && pw->label == NO_LABEL)
		return S_MISS_MSG;
	if (msg->type == MSG_TYPE_NOTIFICATION && EXT_STATUS_DATA(pw->status.code) == S_PW_STATUS &&
	    !pw->has_pw_status)
		return S_MISS_MSG;
	return 0;
}

uint32_t pw_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
		   struct ext_decoded *out)
{
	struct pw_msg pw;
	uint32_t error = pw_parse(msg, &pw, out);

	return error ? error : ext_msg_pack(msg, out);
}

struct ext_bytes pw_fec_agi(const uint8_t *fec)
{
	return (struct ext_bytes){ fec + 4, 2 + fec[5] };
}

size_t pw_build_fec(const struct pw_msg *pw, uint8_t value[PW_FEC_MAX])
{
	static const uint8_t no_agi[] = { AGI_TYPE, 0 };
	struct ext_bytes agi = pw->agi.len ? pw->agi : (struct ext_bytes){ no_agi, sizeof(no_agi) };
	const struct aii *aiis[] = { &pw->source, &pw->target };
	uint16_t word = pw->pw_type | (pw->control_word ? CONTROL_WORD : 0);
	uint8_t *at = value + 4 + agi.len;

	memcpy(value + 4, agi.at, agi.len);
	for (size_t i = 0; i < array_size(aiis); i++, at += AII_LEN) {
		*at++ = AII_TYPE;
		*at++ = AII_LEN;
		memcpy(at, aiis[i], AII_LEN);
	}
	value[0] = PW_FEC;
	value[1] = word >> 8;
	value[2] = word;
	value[3] = at - value - 4;
	return at - value;
}

/* RFC 6073, 7.4.2: as they came, but for VCCV by router alert, which cannot cross an S-PE */
static void relay_parameters(struct stream *s, const struct ext_tlv *tlv)
{
	size_t start = stream_get_endp(s) + TLV_HDR_SIZE;
	struct ext_bytes bytes = tlv->value, value;
	uint8_t type;

	ext_encode_tlv(s, tlv);
	while (next_item(&bytes, 2, &type, &value))
		if (type == PARAMETER_VCCV)
			stream_putc_at(s, start + (value.at - tlv->value.at),
				       value.at[0] & ~VCCV_ROUTER_ALERT);
}

static void put_parameter(struct stream *s, uint8_t type, uint16_t value)
{
	stream_putc(s, type);
	stream_putc(s, 2 + sizeof(value));
	stream_putw(s, value);
}

static void encode_parameters(struct stream *s, const struct pw_msg *pw)
{
	size_t mark = ext_tlv_begin(s, TLV_TYPE_PW_IF_PARAM);

	put_parameter(s, PARAMETER_MTU, pw->mtu);
	if (pw->vccv)
		put_parameter(s, PARAMETER_VCCV, pw->vccv);
	if (pw->sends_flow_label || pw->takes_flow_label)
		put_parameter(s, PARAMETER_FLOW,
			      (pw->sends_flow_label ? FLOW_SENDS : 0) |
				      (pw->takes_flow_label ? FLOW_RECEIVES : 0));
	ext_tlv_end(s, mark);
}

static void pass_on(struct stream *s, struct ext_bytes others)
{
	struct ext_tlv tlv;

	while (ext_tlv_next(&others, &tlv))
		if (tlv.type == PW_TLV_SWITCHING_POINT || tlv.type == PW_TLV_BANDWIDTH ||
		    (tlv.flags == FORWARD_FLAG && !ext_tlv_is_basic(tlv.type) &&
		     (tlv.type < TLV_TYPE(TLV_TYPE_PW_STATUS) || tlv.type > PW_TLV_BANDWIDTH)))
			ext_encode_tlv(s, &tlv);
}

/* RFC 2210, 3.1. The bucket holds a tenth of a second, and the peak rate is not limited. */
static void put_tspec(struct stream *s, float rate)
{
	stream_putl(s, 0x00000007);
	stream_putl(s, 0x01000006);
	stream_putl(s, 0x7f000005);
	stream_putf(s, rate);
	stream_putf(s, MAX(rate / 10, (float)LONGEST_FRAME));
	stream_putf(s, INFINITY);
	stream_putl(s, SHORTEST_FRAME);
	stream_putl(s, LONGEST_FRAME);
}

static void encode_bandwidth(struct stream *s, const struct pw_msg *pw)
{
	size_t mark = ext_tlv_begin(s, UNKNOWN_FLAG | PW_TLV_BANDWIDTH);

	put_tspec(s, pw->forward_rate);
	put_tspec(s, pw->reverse_rate);
	ext_tlv_end(s, mark);
}

static void encode_mapping_rest(struct stream *s, const struct pw_msg *pw)
{
	struct ext_msg original = { .tlvs = pw->tlvs };
	struct ext_tlv tlv;

	if (ext_tlv_find(&original, TLV_TYPE_PW_IF_PARAM, &tlv))
		relay_parameters(s, &tlv);
	else if (pw->mtu)
		encode_parameters(s, pw);
	if (pw->has_pw_status)
		ext_encode_u32(s, TLV_TYPE_PW_STATUS, pw->pw_status);
	if (!pw->tlvs.len && (pw->forward_rate > 0 || pw->reverse_rate > 0))
		encode_bandwidth(s, pw);

	pass_on(s, pw->tlvs);
}

void pw_encode(struct stream *s, const struct pw_msg *pw)
{
	if (pw->type == MSG_TYPE_NOTIFICATION) {
		ext_encode_status(s, pw->type, &(struct ext_status){ S_PW_STATUS });
		ext_encode_u32(s, TLV_TYPE_PW_STATUS, pw->pw_status);
	}
	ext_encode_tlv(s, &(struct ext_tlv){ .type = TLV_TYPE_FEC, .value = pw->fec });
	if (pw->type == MSG_TYPE_NOTIFICATION) {
		pass_on(s, pw->tlvs);
		return;
	}

	if (pw->wildcard && !pw->any_group)
		ext_encode_u32(s, TLV_TYPE_PW_GROUP_ID, pw->group);
	if (pw->label != NO_LABEL)
		ext_encode_u32(s, TLV_TYPE_GENERICLABEL, pw->label);
	if (pw->has_request_id)
		ext_encode_u32(s, TLV_TYPE_LABELREQUEST, pw->request_id);
	if (pw->type == MSG_TYPE_LABELMAPPING)
		encode_mapping_rest(s, pw);
	else if (pw->status.code)
		ext_encode_status(s, pw->type, &pw->status);
}

void pw_encode_switching_point(struct stream *s, const struct pw_switching_point *point)
{
	size_t mark = ext_tlv_begin(s, UNKNOWN_FLAG | PW_TLV_SWITCHING_POINT);

	stream_putc(s, POINT_ADDRESS);
	stream_putc(s, PSIZE(point->address.len));
	stream_put(s, point->address.addr, PSIZE(point->address.len));
	stream_putl(s, POINT_AII << 24 | (AII_LEN + 2) << 16 | AII_TYPE << 8 | AII_LEN);
	stream_put(s, &point->aii, AII_LEN);
	ext_tlv_end(s, mark);
}
