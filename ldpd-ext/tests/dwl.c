// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: the LM-Address FEC element. */

#include <zebra.h>

#include "ldpd/ext/dwl/codec/codec.h"
#include "ldpd/ext/tests/harness.h"

#define LABEL "0200 0004 000003e8 "

static const struct label_codec codec = { dwl_claims, dwl_decode, dwl_encode };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	return label_fuzz(&codec, data, size);
}

static void test_literal(const struct ext_codepoints *cps, const char *hex, const char *expected)
{
	static struct ext_decoded out;
	const struct ext_label_msg *got = (struct ext_label_msg *)out.data;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELMAPPING, hex);
	struct stream *s = scratch();
	char text[96];

	assert(dwl_decode(&msg, cps, &out) == 0);
	snprintfrr(text, sizeof(text), "%pLA %u", &got->elems[0].prefix, got->label);
	assert(strmatch(text, expected));
	dwl_encode(s, cps, got, got->elems);
	assert(stream_is(s, hex));
}

static void test_error(const char *hex, uint32_t expected)
{
	static struct ext_decoded out;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELMAPPING, hex);

	assert(dwl_claims(&msg, &default_cps) && dwl_decode(&msg, &default_cps, &out) == expected);
}

void run_tests(void)
{
	test_literal(&default_cps, "0100 0008 c0 0001 04 c0000207" LABEL, "192.0.2.7 1000");
	test_literal(&low_cps, "0100 0014 0b 0002 10 20010db8000000000000000000000007" LABEL,
		     "2001:db8::7 1000");

	test_error("0100 0008 c0 0001 04 c0000207", S_MISS_MSG);
	test_error("0100 0008 c0 0003 04 c0000207" LABEL, S_UNSUP_ADDR);
	test_error("0100 000c c0 0001 04 c0000207 02 0001 00" LABEL, S_UNKNOWN_FEC);

	for (int i = 0; i < ROUND_TRIPS; i++) {
		const struct ext_codepoints *cps = i % 2 ? &default_cps : &low_cps;
		struct ext_fec_elem elem = { cps->value[EXT_CP_LM_ADDRESS_FEC],
					     random_prefix(true) };
		struct ext_label_msg msg = { .type = random_below(2) ? MSG_TYPE_LABELMAPPING
								     : MSG_TYPE_LABELWITHDRAW,
					     .label = random_label() };

		label_round_trip(&codec, cps, &msg, &elem);
	}
}
