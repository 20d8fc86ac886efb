// SPDX-License-Identifier: GPL-2.0-or-later
/* What the codecs' unit tests and fuzz targets share. */

#include <zebra.h>

#include "ldpd/ext/tests/harness.h"

const struct ext_codepoints default_cps = { {
	[EXT_CP_EXPERIMENT_ID] = 0xf0465252,
	[EXT_CP_RESOLUTION_NEXTHOP_TLV] = 0x3f01,
	[EXT_CP_NEXT_NEXTHOP_TLV] = 0x3f02,
	[EXT_CP_AII_CAPABILITY] = 0x3f03,
	[EXT_CP_LM_ADDRESS_FEC] = 192,
	[EXT_CP_AII_ADDRESS_FAMILY] = 65534,
	[EXT_CP_MISSING_FEC_TLV] = 0x3f000003,
	[EXT_CP_NEXT_NEXTHOP_REQUEST] = 0x3f000006,
	[EXT_CP_NEXT_NEXTHOP_WITHDRAW] = 0x3f000007,
	[EXT_CP_PING_EXTERNAL_FEC] = 31740,
	[EXT_CP_PING_LM_ADDRESS_FEC] = 31741,
	[EXT_CP_PING_CR_LSP_FEC] = 31742,
} };

const struct ext_codepoints low_cps = { {
	[EXT_CP_RESOLUTION_NEXTHOP_TLV] = 0x3d01,
	[EXT_CP_NEXT_NEXTHOP_TLV] = 0x3d02,
	[EXT_CP_AII_CAPABILITY] = 0x0406,
	[EXT_CP_LM_ADDRESS_FEC] = 11,
	[EXT_CP_AII_ADDRESS_FAMILY] = 27,
	[EXT_CP_MISSING_FEC_TLV] = 0x103,
	[EXT_CP_NEXT_NEXTHOP_REQUEST] = 0x106,
	[EXT_CP_NEXT_NEXTHOP_WITHDRAW] = 0x107,
} };

struct stream *scratch(void)
{
	static struct stream *s;

	if (!s)
		s = stream_new(4 * (size_t)LDP_MAX_LEN);
	stream_reset(s);
	return s;
}

static struct ext_msg msg_from_bytes(uint16_t type, const uint8_t *bytes, size_t len)
{
	static uint8_t *block;

	free(block);
	block = malloc(MAX(len, 1U));
	memcpy(block, bytes, len);
	return (struct ext_msg){ .type = type, .id = 1, .tlvs = { block, len } };
}

static size_t unhex(const char *hex, uint8_t *bytes)
{
	size_t len = 0;

	for (; *hex; hex++) {
		char digits[3] = { hex[0], hex[1] };

		if (*hex == ' ')
			continue;
		bytes[len++] = strtoul(digits, NULL, 16);
		hex++;
	}
	return len;
}

struct ext_msg msg_from_hex(uint16_t type, const char *hex)
{
	uint8_t bytes[LDP_MAX_LEN];

	return msg_from_bytes(type, bytes, unhex(hex, bytes));
}

struct ext_msg msg_from_stream(uint16_t type, struct stream *s)
{
	return msg_from_bytes(type, STREAM_DATA(s), stream_get_endp(s));
}

bool stream_is(struct stream *s, const char *hex)
{
	uint8_t bytes[LDP_MAX_LEN];
	size_t len = unhex(hex, bytes);

	return len == stream_get_endp(s) && memcmp(bytes, STREAM_DATA(s), len) == 0;
}

const struct ext_codepoints *msg_from_fuzz(struct ext_msg *msg, const uint8_t *data, size_t size)
{
	struct ext_bytes bytes = { data, size };
	uint16_t type = size < sizeof(type) ? 0 : ext_get16(&bytes);

	*msg = (struct ext_msg){ .type = MSG_TYPE(type), .id = 1, .tlvs = bytes };
	return type & UNKNOWN_FLAG ? &low_cps : &default_cps;
}

void label_round_trip(const struct label_codec *codec, const struct ext_codepoints *cps,
		      const struct ext_label_msg *sent, const struct ext_fec_elem *elem)
{
	static struct ext_decoded out;
	const struct ext_label_msg *got = (struct ext_label_msg *)out.data;
	struct stream *s = scratch();
	struct ext_msg msg;

	codec->encode(s, cps, sent, elem);
	msg = msg_from_stream(sent->type, s);
	assert(codec->claims(&msg, cps) && codec->decode(&msg, cps, &out) == 0);
	assert(got->count == 1 && memcmp(got->elems, elem, sizeof(*elem)) == 0);
	assert(got->label == sent->label && got->status.code == sent->status.code);
	assert(ext_prefix_cmp(&got->via, &sent->via) == 0);
}

int label_fuzz(const struct label_codec *codec, const uint8_t *data, size_t size)
{
	static struct ext_decoded out;
	const struct ext_label_msg *got = (struct ext_label_msg *)out.data;
	struct ext_msg msg;
	const struct ext_codepoints *cps = msg_from_fuzz(&msg, data, size);

	if (codec->claims(&msg, cps) && codec->decode(&msg, cps, &out) == 0)
		for (size_t i = 0; i < got->count; i++)
			label_round_trip(codec, cps, got, &got->elems[i]);
	return 0;
}

uint32_t random_below(uint64_t limit)
{
	static uint64_t state = 646;

	state = state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (state >> 32) % limit;
}

struct ext_prefix random_prefix(bool host)
{
	int family = random_below(2) ? AF_INET : AF_INET6;
	uint8_t addr[IPV6_MAX_BYTELEN];
	struct ext_prefix prefix;

	for (size_t i = 0; i < sizeof(addr); i++)
		addr[i] = random_below(256);
	ext_prefix_set(&prefix, family, addr,
		       host ? ext_host_bits(family) : random_below(ext_host_bits(family) + 1));
	return prefix;
}

uint32_t random_label(void)
{
	return MPLS_LABEL_UNRESERVED_MIN +
	       random_below(MPLS_LABEL_UNRESERVED_MAX - MPLS_LABEL_UNRESERVED_MIN + 1);
}
