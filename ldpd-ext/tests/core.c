// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: TLVs, statuses, capabilities and prefixes. */

#include <zebra.h>

#include "ldpd/ext/core/common/spread.h"
#include "ldpd/ext/tests/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct ext_decoded out;
	struct ext_msg msg;
	const struct ext_codepoints *cps = msg_from_fuzz(&msg, data, size);
	struct ext_status status;
	struct ext_tlv tlv;
	uint32_t label;
	bool announced;

	while (ext_tlv_next(&msg.tlvs, &tlv)) {
		if (ext_tlv_match(&tlv, cps, EXT_CP_AII_CAPABILITY))
			ext_decode_capability(&tlv, &announced);
		if (!ext_decode_label(&tlv, &label))
			assert(label <= MPLS_LABEL_MAX);
		if (!ext_decode_status(&tlv, &status)) {
			struct stream *s = scratch();

			ext_encode_status(s, msg.type, &status);
			assert(memcmp(STREAM_DATA(s) + TLV_HDR_SIZE, tlv.value.at, tlv.value.len) ==
			       0);
		}
		ext_tlv_unused(&tlv, &out);
	}
	return 0;
}

static void test_capability(const struct ext_codepoints *cps, bool announce, const char *hex)
{
	struct stream *s = scratch();
	struct ext_msg msg = msg_from_hex(MSG_TYPE_CAPABILITY, hex);
	struct ext_tlv tlv;
	bool announced;

	ext_encode_capability(s, cps, EXT_CP_AII_CAPABILITY, announce);
	assert(stream_is(s, hex));
	assert(ext_tlv_next(&msg.tlvs, &tlv) && ext_tlv_match(&tlv, cps, EXT_CP_AII_CAPABILITY));
	assert(ext_decode_capability(&tlv, &announced) == 0 && announced == announce);
}

static void test_status_header(uint16_t msg_type, uint32_t code, const char *hex)
{
	struct ext_status status = { code, 1, MSG_TYPE_LABELREQUEST };
	struct stream *s = scratch();

	ext_encode_status(s, msg_type, &status);
	assert(stream_is(s, hex));
}

static void test_prefixes(void)
{
	struct ext_prefix outer, inner, other;

	assert(ext_prefix_parse(&outer, "10.1.255.9/17") &&
	       ext_prefix_parse(&other, "10.1.128.0/17"));
	assert(ext_prefix_cmp(&outer, &other) == 0);
	assert(ext_prefix_parse(&inner, "10.1.129.1") && ext_prefix_is_host(&inner));
	assert(ext_prefix_covers(&outer, &inner) && !ext_prefix_covers(&inner, &outer));
	assert(ext_prefix_parse(&other, "a01:8101::/32") && !ext_prefix_covers(&outer, &other));
	assert(!ext_prefix_parse(&other, "summary"));
}

/*
 * Two routers in a row have so many next hops. The flows of one link should reach all of the
 * second's.
 */
static void test_spread(unsigned int count)
{
	unsigned int whole = 0, pairs = 300;

	for (unsigned int pair = 0; pair < pairs; pair++) {
		uint8_t first[EXT_SPREAD_MOST], second[EXT_SPREAD_MOST];
		size_t one = ext_spread_order(random_below(UINT32_MAX), count, first);
		size_t other = ext_spread_order(random_below(UINT32_MAX), count, second);
		uint32_t reached = 0;

		for (size_t hash = 0; hash < one * other; hash++)
			if (first[hash % one] == 0)
				reached |= 1U << second[hash % other];
		whole += reached == (1U << count) - 1;
	}
	assert(whole > 2 * pairs / 3);
}

void run_tests(void)
{
	test_capability(&default_cps, true, "bf03 0008 f0465252 80000000");
	test_capability(&low_cps, false, "8406 0004 00000000");
	test_status_header(MSG_TYPE_NOTIFICATION, 0x44000003, "4300 000a 44000003 00000001 0401");
	test_status_header(MSG_TYPE_LABELRELEASE, 0x39, "8300 000a 00000039 00000001 0401");
	test_prefixes();
	for (unsigned int count = 2; count <= 16; count *= 2)
		test_spread(count);
}
