// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: the messages of CR-LDP. */

#include <zebra.h>

#include "ldpd/ext/cr/codec/codec.h"
#include "ldpd/ext/tests/harness.h"

#define TAIL  "0820 0004 02010000 0200 0004 000003e9"
#define HEAD  "0100 0001 04 0821 0008 00000007 c0000201 "
#define ROUTE "0800 0018 0801 0008 00000020 c0000202 0801 0008 80000018 c6336400 "

static struct ext_decoded out;

/* What is decoded from our own encoding encodes to the same bytes. */
static void round_trip(const struct cr_msg *sent)
{
	uint8_t first[4 * LDP_MAX_LEN];
	struct stream *s = scratch();
	struct ext_msg msg = { .type = sent->type, .tlvs.at = first };
	struct cr_msg got;

	cr_encode(s, sent);
	msg.tlvs.len = stream_get_endp(s);
	memcpy(first, STREAM_DATA(s), msg.tlvs.len);
	assert(cr_parse(&msg, &got, &out) == 0);
	assert(got.label == sent->label && got.lspid.local == sent->lspid.local &&
	       got.lspid.ingress.s_addr == sent->lspid.ingress.s_addr);
	assert(got.setup == sent->setup && got.holding == sent->holding &&
	       got.pinned == sent->pinned && got.resource_class == sent->resource_class);

	cr_encode(scratch(), &got);
	assert(stream_get_endp(s) == msg.tlvs.len &&
	       memcmp(STREAM_DATA(s), first, msg.tlvs.len) == 0);
}

static void round_trip_hop(const struct cr_hop *sent)
{
	struct stream *s = scratch();
	struct ext_bytes route;
	struct cr_hop got;

	cr_encode_hop(s, sent);
	route = (struct ext_bytes){ STREAM_DATA(s), stream_get_endp(s) };
	assert(cr_decode_hop(&route, &got) == 0 && !route.len);
	assert(got.loose == sent->loose && ext_prefix_cmp(&got.prefix, &sent->prefix) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ext_msg msg;
	const struct ext_codepoints *cps = msg_from_fuzz(&msg, data, size);
	struct cr_msg cr;
	struct cr_hop hop;

	if (!cr_claims(&msg, cps) || cr_decode(&msg, cps, &out))
		return 0;
	ext_msg_unpack(&msg, out.data);
	assert(cr_parse(&msg, &cr, &out) == 0);
	round_trip(&cr);
	while (cr.route.len && cr_decode_hop(&cr.route, &hop) == 0)
		if (hop.prefix.family)
			round_trip_hop(&hop);
	return 0;
}

static void test_literal(void)
{
	const char *hex = HEAD ROUTE
		"0810 0018 04000000 447a0000 00000000 43fa0000 00000000 00000000" TAIL;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELREQUEST, hex);
	struct stream *s = scratch();
	struct cr_msg cr;
	struct cr_hop hop;

	assert(cr_parse(&msg, &cr, &out) == 0);
	cr_encode(s, &cr);
	assert(stream_is(s, hex));
	assert(cr.lspid.local == 7 && cr.label == 1001 && cr.setup == 2 && cr.holding == 1);
	assert(cr.traffic.pdr == 1000 && cr.traffic.cdr == 500 &&
	       cr.traffic.negotiable == CR_NEGOTIABLE_CDR);
	assert(cr_decode_hop(&cr.route, &hop) == 0 && !hop.loose && hop.prefix.len == 32);
	assert(cr_decode_hop(&cr.route, &hop) == 0 && hop.loose && hop.prefix.len == 24);
}

static void test_error(uint16_t type, const char *hex, uint32_t expected)
{
	struct ext_msg msg = msg_from_hex(type, hex);

	assert(cr_claims(&msg, &default_cps) && cr_decode(&msg, &default_cps, &out) == expected);
}

void run_tests(void)
{
	test_literal();
	test_error(MSG_TYPE_LABELREQUEST, "0100 0001 04", S_MISS_MSG);
	test_error(MSG_TYPE_LABELMAPPING, HEAD "0200 0004 000003e9", S_MISS_MSG);
	test_error(MSG_TYPE_LABELREQUEST, HEAD "0820 0004 08000000", S_BAD_TLV_VAL);
	test_error(MSG_TYPE_LABELREQUEST, HEAD "0810 0004 00000000", S_BAD_TLV_LEN);
	test_error(MSG_TYPE_LABELREQUEST, HEAD "3a77 0000", S_UNKNOWN_TLV);

	for (int i = 0; i < ROUND_TRIPS; i++) {
		struct cr_hop hop = { random_below(2), random_prefix(true) };

		round_trip_hop(&hop);
		round_trip(&(struct cr_msg){
			.type = random_below(2) ? MSG_TYPE_LABELREQUEST : MSG_TYPE_LABELMAPPING,
			.has_lspid = true,
			.lspid = { { random_below(UINT32_MAX) }, random_below(UINT16_MAX) },
			.has_request_id = true,
			.label = random_label(),
			.has_route = true,
			.first_hop = hop.prefix,
			.has_traffic = random_below(2),
			.traffic.cdr = (float)random_below(UINT32_MAX),
			.has_preemption = true,
			.setup = random_below(CR_PRIORITIES),
			.holding = random_below(CR_PRIORITIES),
			.has_pinning = true,
			.pinned = random_below(2),
		});
	}
}
