// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: the Resolution Nexthop TLV. */

#include <zebra.h>

#include "ldpd/ext/external/codec/codec.h"
#include "ldpd/ext/tests/harness.h"

#define FEC   "0100 0008 02 0001 20 cb007101 "
#define LABEL "0200 0004 000003e8 "

static const struct label_codec codec = { external_claims, external_decode, external_encode };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return label_fuzz(&codec, data, size);
}

static void test_literal(const struct ext_codepoints *cps, const char *hex)
{
	static struct ext_decoded out;
	const struct ext_label_msg *got = (struct ext_label_msg *)out.data;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELMAPPING, hex);
	struct stream *s = scratch();
	char text[96];

	assert(external_decode(&msg, cps, &out) == 0);
	snprintfrr(text, sizeof(text), "%pLP %u %pLA", &got->elems[0].prefix, got->label,
		   &got->via);
	assert(strmatch(text, "203.0.113.1/32 1000 192.0.2.7"));
	external_encode(s, cps, got, got->elems);
	assert(stream_is(s, hex));
}

static void test_error(const char *hex, uint32_t expected)
{
	static struct ext_decoded out;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELWITHDRAW, hex);

	assert(external_claims(&msg, &low_cps) &&
	       external_decode(&msg, &low_cps, &out) == expected);
}

void run_tests(void)
{
	test_literal(&default_cps, FEC LABEL "3f01 000c f0465252 0001 0000 c0000207");
	test_literal(&low_cps, FEC LABEL "3d01 0008 0001 0000 c0000207");

	test_error(LABEL "3d01 0008 0001 0000 c0000207", 0x80000103);
	test_error(FEC "3d01 0008 0001 0000 c0000207", S_MISS_MSG);
	test_error(FEC LABEL "3d01 0008 0003 0000 c0000207", S_UNSUP_ADDR);
	test_error(FEC LABEL "3d01 0002 0001", S_BAD_TLV_VAL);
	test_error("0100 0008 02 0001 00 02 0001 00" LABEL "3d01 0008 0001 0000 c0000207",
		   S_BAD_TLV_VAL);

	for (int i = 0; i < ROUND_TRIPS; i++) {
		struct ext_fec_elem elem = { MAP_TYPE_PREFIX, random_prefix(false) };
		struct ext_label_msg msg = {
			.type = random_below(2) ? MSG_TYPE_LABELMAPPING : MSG_TYPE_LABELRELEASE,
			.label = random_label(),
			.via = random_prefix(true),
			.status.code = random_below(2) * S_NO_LABEL_RES,
		};

		label_round_trip(&codec, i % 2 ? &default_cps : &low_cps, &msg, &elem);
	}
}
