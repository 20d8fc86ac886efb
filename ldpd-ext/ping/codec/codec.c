// SPDX-License-Identifier: GPL-2.0-or-later
/* The header and the TLVs of an echo message. */

#include <zebra.h>

#include "ldpd/ext/ping/codec/codec.h"

#define VERSION_1      1
#define OPTIONAL_TYPES 0x8000
#define PAD_DROP       1
#define PAD_COPY       2
#define BOTTOM	       0x100U

enum {
	TLV_FECS = 1,
	TLV_OLD_MAPPING,
	TLV_PAD,
	TLV_VENDOR = 5,
	TLV_ARRIVAL = 7,
	TLV_ERRORED = 9,
	TLV_TOS,
	TLV_MAPPING = 20
};
enum { SUB_MULTIPATH = 1, SUB_LABELS, SUB_FEC_CHANGE };
enum { CHANGE_PUSH = 1, CHANGE_POP };
enum { IPV4_NUMBERED = 1, IPV4_UNNUMBERED, IPV6_NUMBERED, IPV6_UNNUMBERED };
enum { MULTIPATH_NONE, MULTIPATH_LIST = 2, MULTIPATH_RANGES = 4, MULTIPATH_MASK = 8 };

static size_t padding(size_t len)
{
	return -len % 4;
}

/* The last one may lack its padding. */
static bool next_tlv(struct ext_bytes *bytes, uint16_t *type, struct ext_bytes *value)
{
	size_t len;

	if (bytes->len < 4 || (size_t)(bytes->at[2] << 8 | bytes->at[3]) > bytes->len - 4)
		return false;
	*type = ext_get16(bytes);
	len = ext_get16(bytes);
	*value = ext_get_bytes(bytes, len);
	ext_get_bytes(bytes, MIN(padding(len), bytes->len));
	return true;
}

/* Mappings */

static uint32_t get_low_bits(struct ext_bytes *bytes, size_t address_len)
{
	ext_get_bytes(bytes, address_len - 4);
	return ext_get32(bytes);
}

/* Section 3.4.1.1.1 lets a router look at only some. These are the first 256. */
static bool decode_addresses(uint8_t type, struct ext_bytes info, struct echo_mapping *mapping)
{
	size_t len = PSIZE(mapping->address.len), each = type == MULTIPATH_RANGES ? 2 * len : len;
	struct echo_addresses *set = &mapping->addresses;

	mapping->has_addresses = true;
	if (!info.len ||
	    (type != MULTIPATH_LIST && type != MULTIPATH_RANGES && type != MULTIPATH_MASK))
		return true;
	if (info.len < each || (type != MULTIPATH_MASK && info.len % each))
		return false;
	if (type == MULTIPATH_MASK) {
		set->base = get_low_bits(&info, len);
		set->len = MIN(info.len, sizeof(set->mask)) & ~3U;
		memcpy(set->mask, info.at, set->len);
		return true;
	}

	while (info.len) {
		uint32_t low = get_low_bits(&info, len),
			 high = type == MULTIPATH_RANGES ? get_low_bits(&info, len) : low;

		if (!set->len)
			*set = (struct echo_addresses){ low & ~0xffU, sizeof(set->mask) };
		for (uint32_t offset = low - set->base; offset <= MIN(high - set->base, 0xffU);
		     offset++)
			echo_addresses_add(set, offset);
	}
	return true;
}

static bool decode_labels(struct ext_bytes value, struct echo_mapping *mapping)
{
	if (value.len % 4 || value.len / 4 > ECHO_MAX_LABELS)
		return false;
	for (mapping->label_count = 0; value.len; mapping->label_count++) {
		uint32_t word = ext_get32(&value);

		mapping->labels[mapping->label_count] = ECHO_LABEL(word);
		mapping->protocols[mapping->label_count] = word;
	}
	return true;
}

/* Its length is at this offset of its first four octets. */
static bool decode_multipath(struct ext_bytes *value, size_t at, struct echo_mapping *mapping)
{
	const uint8_t *head = value->at;
	size_t len = value->len < 4 ? 0 : head[at] << 8 | head[at + 1];

	if (value->len < 4 + len)
		return false;
	ext_get32(value);
	return decode_addresses(head[0], ext_get_bytes(value, len), mapping);
}

/* These two return what echo_decode() gives as its error. */

static uint8_t decode_sub_tlv(uint16_t type, struct ext_bytes value, struct echo_mapping *mapping)
{
	switch (type) {
	case SUB_MULTIPATH:
		return decode_multipath(&value, 1, mapping) ? 0 : ECHO_MALFORMED;
	case SUB_LABELS:
		return decode_labels(value, mapping) ? 0 : ECHO_MALFORMED;
	case SUB_FEC_CHANGE:
		if (value.len < 4)
			return ECHO_MALFORMED;
		mapping->pushes += value.at[0] == CHANGE_PUSH;
		mapping->pops += value.at[0] == CHANGE_POP;
		return 0;
	default:
		return type & OPTIONAL_TYPES ? 0 : ECHO_NOT_UNDERSTOOD;
	}
}

static uint8_t decode_mapping(struct ext_bytes value, bool old, struct echo_mapping *mapping)
{
	uint8_t type = value.len < 4 ? 0 : value.at[2];
	int family = type < IPV6_NUMBERED ? AF_INET : AF_INET6;
	size_t len = PSIZE(ext_host_bits(family));
	bool numbered = type % 2;
	struct ext_bytes sub;
	uint16_t sub_type;
	uint8_t error = 0;

	memset(mapping, 0, sizeof(*mapping));
	if (!type || type > IPV6_UNNUMBERED || value.len < 8 + len + (numbered ? len : 4))
		return ECHO_MALFORMED;
	mapping->mtu = ext_get16(&value);
	mapping->flags = ext_get16(&value);
	ext_prefix_set_host(&mapping->address, family, ext_get_bytes(&value, len).at);
	if (numbered)
		ext_prefix_set_host(&mapping->interface, family, ext_get_bytes(&value, len).at);
	else
		mapping->ifindex = ext_get32(&value);
	if (old)
		return decode_multipath(&value, 2, mapping) && decode_labels(value, mapping)
			       ? 0
			       : ECHO_MALFORMED;

	mapping->code = ext_get8(&value);
	mapping->subcode = ext_get8(&value);
	len = ext_get16(&value);
	if (len != value.len)
		return ECHO_MALFORMED;
	while (error != ECHO_MALFORMED && next_tlv(&value, &sub_type, &sub)) {
		uint8_t own = decode_sub_tlv(sub_type, sub, mapping);

		error = own ? own : error;
	}
	return value.len ? ECHO_MALFORMED : error;
}

/* Messages */

/* An optional sub-TLV that is not known is stepped over, unless that leaves no FEC. */
static uint8_t decode_fecs(struct ext_bytes bytes, const struct ext_codepoints *cps,
			   struct echo_msg *msg)
{
	uint8_t error = 0, own;
	struct ext_bytes value;
	uint16_t type;

	if (msg->fec_count)
		return ECHO_MALFORMED;
	while (next_tlv(&bytes, &type, &value)) {
		own = msg->fec_count == array_size(msg->fecs)
			      ? ECHO_MALFORMED
			      : echo_fec_decode(type, value, cps, &msg->fecs[msg->fec_count]);
		if (own == ECHO_MALFORMED)
			return own;
		if (own && (type & OPTIONAL_TYPES) && (msg->fec_count || bytes.len))
			continue;
		msg->fec_count++;
		error |= own;
	}
	return bytes.len ? ECHO_MALFORMED : error;
}

static uint8_t decode_tlv(uint16_t type, struct ext_bytes value, const struct ext_codepoints *cps,
			  struct echo_msg *msg)
{
	switch (type) {
	case TLV_FECS:
		return decode_fecs(value, cps, msg);
	case TLV_OLD_MAPPING:
	case TLV_MAPPING:
		if (msg->mapping_count ==
		    (msg->type == ECHO_REQUEST ? 1 : array_size(msg->mappings)))
			return msg->type == ECHO_REQUEST ? ECHO_MALFORMED : 0;
		msg->old_mappings = type == TLV_OLD_MAPPING;
		return decode_mapping(value, msg->old_mappings,
				      &msg->mappings[msg->mapping_count++]);
	case TLV_PAD:
		if (value.len && value.at[0] == PAD_COPY)
			msg->pad = value;
		return value.len ? 0 : ECHO_MALFORMED;
	case TLV_TOS:
		msg->tos = value.len ? value.at[0] : 0;
		return value.len == 4 ? 0 : ECHO_MALFORMED;
	case TLV_VENDOR:
	case TLV_ARRIVAL:
	case TLV_ERRORED:
		return 0;
	default:
		return type & OPTIONAL_TYPES ? 0 : ECHO_NOT_UNDERSTOOD;
	}
}

static uint64_t get64(struct ext_bytes *bytes)
{
	uint64_t high = ext_get32(bytes);

	return high << 32 | ext_get32(bytes);
}

bool echo_decode(struct ext_bytes bytes, const struct ext_codepoints *cps, struct echo_msg *msg,
		 uint8_t *error)
{
	struct ext_bytes value;
	uint16_t type;

	memset(msg, 0, sizeof(*msg));
	if (bytes.len < ECHO_HEADER_LEN)
		return false;
	*error = ext_get16(&bytes) == VERSION_1 ? 0 : ECHO_MALFORMED;
	msg->flags = ext_get16(&bytes);
	msg->type = ext_get8(&bytes);
	msg->mode = ext_get8(&bytes);
	msg->code = ext_get8(&bytes);
	msg->subcode = ext_get8(&bytes);
	msg->handle = ext_get32(&bytes);
	msg->sequence = ext_get32(&bytes);
	msg->sent = get64(&bytes);
	msg->received = get64(&bytes);

	while (*error != ECHO_MALFORMED && next_tlv(&bytes, &type, &value)) {
		uint8_t own = decode_tlv(type, value, cps, msg);

		if (own == ECHO_NOT_UNDERSTOOD && msg->errored_count < array_size(msg->errored))
			msg->errored[msg->errored_count++] = (struct ext_bytes){ value.at - 4,
										 value.len + 4 };
		*error = own ? own : *error;
	}
	if (bytes.len || (msg->type == ECHO_REQUEST && !msg->fec_count))
		*error = ECHO_MALFORMED;
	return true;
}

/* Encoding */

static size_t tlv_begin(struct stream *s, uint16_t type)
{
	stream_putl(s, (uint32_t)type << 16);
	return stream_get_endp(s);
}

static void put_zeros(struct stream *s, size_t count)
{
	stream_put(s, NULL, count);
}

static void tlv_end(struct stream *s, size_t mark)
{
	size_t len = stream_get_endp(s) - mark;

	stream_putw_at(s, mark - 2, len);
	put_zeros(s, padding(len));
}

static uint8_t address_type(const struct echo_mapping *mapping)
{
	return (mapping->address.family == AF_INET ? IPV4_NUMBERED : IPV6_NUMBERED) +
	       !mapping->interface.family;
}

static void put_link(struct stream *s, const struct echo_mapping *mapping)
{
	stream_put(s, mapping->address.addr, PSIZE(mapping->address.len));
	if (mapping->interface.family)
		stream_put(s, mapping->interface.addr, PSIZE(mapping->interface.len));
	else
		stream_putl(s, mapping->ifindex);
}

static void put_multipath(struct stream *s, const struct echo_mapping *mapping, bool old)
{
	const struct echo_addresses *set = &mapping->addresses;
	struct ext_prefix base = echo_destination(mapping->address.family, set->base);
	uint32_t len = set->len ? PSIZE(base.len) + set->len : 0;

	stream_putl(s, (uint32_t)(len ? MULTIPATH_MASK : MULTIPATH_NONE) << 24 |
			       (old ? len : len << 8));
	if (!len)
		return;
	stream_put(s, base.addr, PSIZE(base.len));
	stream_put(s, set->mask, set->len);
}

static void put_labels(struct stream *s, const struct echo_mapping *mapping)
{
	for (size_t i = 0; i < mapping->label_count; i++)
		stream_putl(s, mapping->labels[i] << MPLS_LS_LABEL_SHIFT | mapping->protocols[i] |
				       (i + 1 == mapping->label_count ? BOTTOM : 0));
}

static void encode_mapping(struct stream *s, const struct echo_mapping *mapping, bool old)
{
	size_t mark = tlv_begin(s, old ? TLV_OLD_MAPPING : TLV_MAPPING), subs, sub;

	stream_putw(s, mapping->mtu);
	stream_putc(s, address_type(mapping));
	stream_putc(s, mapping->flags);
	put_link(s, mapping);
	if (old) {
		put_multipath(s, mapping, true);
		put_labels(s, mapping);
		tlv_end(s, mark);
		return;
	}

	subs = tlv_begin(s, mapping->code << 8 | mapping->subcode);
	if (mapping->label_count) {
		sub = tlv_begin(s, SUB_LABELS);
		put_labels(s, mapping);
		tlv_end(s, sub);
	}
	if (mapping->has_addresses) {
		sub = tlv_begin(s, SUB_MULTIPATH);
		put_multipath(s, mapping, false);
		tlv_end(s, sub);
	}
	tlv_end(s, subs);
	tlv_end(s, mark);
}

static void encode_fecs(struct stream *s, const struct ext_codepoints *cps,
			const struct echo_msg *msg)
{
	size_t mark = tlv_begin(s, TLV_FECS);

	for (size_t i = 0; i < msg->fec_count; i++) {
		size_t sub = tlv_begin(s, 0);

		stream_putw_at(s, sub - 4, echo_fec_encode(s, cps, &msg->fecs[i]));
		tlv_end(s, sub);
	}
	tlv_end(s, mark);
}

static void encode_rest(struct stream *s, const struct echo_msg *msg, size_t start)
{
	size_t mark;

	if (msg->arrived) {
		mark = tlv_begin(s, TLV_ARRIVAL);
		stream_putl(s, (uint32_t)address_type(&msg->arrival) << 24);
		put_link(s, &msg->arrival);
		for (size_t i = 0; i < msg->arrived->label_count; i++)
			stream_putl(s, msg->arrived->entries[i]);
		tlv_end(s, mark);
	}
	if (msg->errored_count) {
		mark = tlv_begin(s, TLV_ERRORED);
		for (size_t i = 0; i < msg->errored_count; i++) {
			stream_put(s, msg->errored[i].at, msg->errored[i].len);
			put_zeros(s, padding(msg->errored[i].len));
		}
		tlv_end(s, mark);
	}

	if (msg->pad.len) {
		mark = tlv_begin(s, TLV_PAD);
		stream_put(s, msg->pad.at, msg->pad.len);
		tlv_end(s, mark);
	} else if (msg->size > stream_get_endp(s) - start + 4) {
		/* This one is not aligned, so that it can make up any size. */
		size_t len = msg->size - (stream_get_endp(s) - start + 4);

		stream_putl(s, TLV_PAD << 16 | len);
		stream_putc(s, PAD_DROP);
		put_zeros(s, len - 1);
	}
}

void echo_encode(struct stream *s, const struct ext_codepoints *cps, const struct echo_msg *msg)
{
	size_t start = stream_get_endp(s);

	stream_putw(s, VERSION_1);
	stream_putw(s, msg->flags);
	stream_putc(s, msg->type);
	stream_putc(s, msg->mode);
	stream_putc(s, msg->code);
	stream_putc(s, msg->subcode);
	stream_putl(s, msg->handle);
	stream_putl(s, msg->sequence);
	stream_putq(s, msg->sent);
	stream_putq(s, msg->received);
	if (msg->fec_count)
		encode_fecs(s, cps, msg);
	for (size_t i = 0; i < msg->mapping_count; i++)
		encode_mapping(s, &msg->mappings[i], msg->old_mappings);
	encode_rest(s, msg, start);
}
