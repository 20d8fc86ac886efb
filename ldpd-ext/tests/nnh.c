// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: the Next-Nexthop Label TLV and its notifications. */

#include <zebra.h>

#include "ldpd/ext/nnh/codec/codec.h"
#include "ldpd/ext/tests/harness.h"

static uint32_t decode_tlv(const struct ext_codepoints *cps, struct ext_msg msg,
			   struct ext_decoded *out)
{
	struct ext_tlv tlv;

	if (!ext_tlv_next(&msg.tlvs, &tlv) || !ext_tlv_match(&tlv, cps, EXT_CP_NEXT_NEXTHOP_TLV))
		return S_UNKNOWN_TLV;
	return nnh_decode_tuples(tlv.value, out);
}

static void round_trip(const struct ext_codepoints *cps, const struct nnh_tuple *tuples,
		       size_t count)
{
	static struct ext_decoded out;
	const struct nnh_tuples *got = (struct nnh_tuples *)out.data;
	struct stream *s = scratch();

	nnh_encode_tuples(s, cps, tuples, count);
	assert(decode_tlv(cps, msg_from_stream(MSG_TYPE_LABELMAPPING, s), &out) == 0);
	assert(got->count == count && memcmp(got->at, tuples, count * sizeof(*tuples)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct ext_decoded out;
	const struct nnh_tuples *got = (struct nnh_tuples *)out.data;
	struct ext_msg msg;
	const struct ext_codepoints *cps = msg_from_fuzz(&msg, data, size);

	if (nnh_claims(&msg, cps))
		assert(nnh_decode(&msg, cps, &out) || out.data[0] <= NNH_REFUSAL);
	else if (decode_tlv(cps, msg, &out) == 0)
		round_trip(cps, got->at, got->count);
	return 0;
}

static void test_literal(const struct ext_codepoints *cps, const char *hex)
{
	struct nnh_tuple tuple = { 1000, { htonl(0xc0000207) } };
	struct stream *s = scratch();

	nnh_encode_tuples(s, cps, &tuple, 1);
	assert(stream_is(s, hex));
	round_trip(cps, &tuple, 1);
}

static void test_notification(const char *hex, bool request)
{
	static struct ext_decoded out;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_NOTIFICATION, hex);

	assert(nnh_claims(&msg, &default_cps) && nnh_decode(&msg, &default_cps, &out) == 0);
	assert(out.data[0] == request);
}

static void test_malformed(const char *hex)
{
	static struct ext_decoded out;

	assert(decode_tlv(&low_cps, msg_from_hex(MSG_TYPE_LABELMAPPING, hex), &out) ==
	       S_BAD_TLV_VAL);
}

void run_tests(void)
{
	test_literal(&default_cps, "3f02 000c f0465252 000003e8 c0000207");
	test_literal(&low_cps, "3d02 0008 000003e8 c0000207");
	test_notification("0300 000a 3f000006 00000000 0000", true);
	test_notification("0300 000a 3f000007 00000000 0000", false);
	test_malformed("3d02 0007 000003e8 c00002");
	test_malformed("3d02 0008 00100000 c0000207");

	for (int i = 0; i < ROUND_TRIPS; i++) {
		struct nnh_tuple tuples[64];
		size_t count = random_below(array_size(tuples) + 1);

		for (size_t t = 0; t < count; t++)
			tuples[t] = (struct nnh_tuple){ random_label(),
							{ random_below(UINT32_MAX) } };
		round_trip(i % 2 ? &default_cps : &low_cps, tuples, count);
	}
}
