// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: AIIs, their addresses, and FEC 129. */

#include <zebra.h>

#include "ldpd/ext/pw/codec/mac.h"
#include "ldpd/ext/tests/harness.h"

#define FEC                                                                                        \
	"0100 0022 81 0005 1e 0100 020c 0000fde8 c0000201 00000007 020c 0000fde8 c0000202 00000008 "

static struct ext_decoded out;

static void round_trip_prefix(const struct ext_codepoints *cps, const struct aii_prefix *sent)
{
	struct stream *s = scratch();
	char text[AII_TEXT_SIZE];
	struct aii_prefix got;
	struct ext_msg msg;
	struct pw_msg pw;

	assert(pw_encode_addresses(s, cps, sent, 1, LDP_MAX_LEN) == 1);
	msg = msg_from_stream(MSG_TYPE_ADDR, s);
	assert(pw_claims(&msg, cps) && pw_parse(&msg, &pw, &out) == 0);
	assert(pw_next_address(&pw.addresses, &got) && aii_prefix_cmp(&got, sent) == 0 &&
	       !pw.addresses.len);
	assert(aii_parse(aii_prefix_text(sent, text), &got) && aii_prefix_cmp(&got, sent) == 0);
}

/* As an S-PE passes it on */
static void round_trip_mapping(const struct pw_msg *sent)
{
	struct pw_switching_point point = { .address = random_prefix(true), .aii = sent->target },
				  last;
	struct stream *s = scratch();
	struct ext_msg msg;
	struct pw_msg got;

	pw_encode(s, sent);
	pw_encode_switching_point(s, &point);
	msg = msg_from_stream(sent->type, s);
	assert(pw_claims(&msg, &default_cps) && pw_parse(&msg, &got, &out) == 0);
	assert(got.label == sent->label && got.pw_status == sent->pw_status &&
	       got.control_word == sent->control_word);
	assert(sent->tlvs.len || (got.sends_flow_label == sent->sends_flow_label &&
				  got.takes_flow_label == sent->takes_flow_label));
	assert(aii_cmp(&got.source, &sent->source) == 0 &&
	       aii_cmp(&got.target, &sent->target) == 0);

	for (struct pw_switching_point each; pw_next_switching_point(&got.tlvs, &each);)
		last = each;
	assert(ext_prefix_cmp(&last.address, &point.address) == 0 &&
	       aii_cmp(&last.aii, &point.aii) == 0);
}

static void round_trip_macs(const struct pw_mac_withdraw *sent)
{
	struct pw_mac_withdraw got;
	struct stream *s = scratch();
	struct ext_msg msg;

	pw_mac_encode(s, sent);
	msg = msg_from_stream(MSG_TYPE_ADDRWITHDRAW, s);
	assert(pw_mac_claims(&msg) && pw_mac_parse(&msg, &got, &out) == 0);
	assert(got.pw_id == sent->pw_id && got.senders_own == sent->senders_own &&
	       got.addresses.len == sent->addresses.len);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ext_msg msg;
	const struct ext_codepoints *cps = msg_from_fuzz(&msg, data, size);
	char text[2 * AII_TEXT_SIZE] = "";
	struct aii_prefix prefix;
	struct pw_mac_withdraw macs;
	struct pw_msg pw;

	if (pw_mac_claims(&msg) && !pw_mac_parse(&msg, &macs, &out))
		round_trip_macs(&macs);
	memcpy(text, data, MIN(size, sizeof(text) - 1));
	if (aii_parse(text, &prefix))
		round_trip_prefix(cps, &prefix);

	if (!pw_claims(&msg, cps) || pw_parse(&msg, &pw, &out))
		return 0;
	while (pw_next_address(&pw.addresses, &prefix))
		round_trip_prefix(cps, &prefix);
	if (pw.type == MSG_TYPE_LABELMAPPING)
		round_trip_mapping(&pw);
	return 0;
}

static void test_literal(void)
{
	const char *hex = FEC "0200 0004 000003e8 096b 0004 010405dc 896a 0004 00000000";
	struct ext_msg msg = msg_from_hex(MSG_TYPE_LABELMAPPING, hex);
	struct stream *s = scratch();
	char text[AII_TEXT_SIZE];
	struct aii_prefix prefix;
	struct pw_msg pw;

	assert(pw_parse(&msg, &pw, &out) == 0 && pw.label == 1000 && pw.mtu == 1500);
	assert(strmatch(aii_text(&pw.source, text), "65000:192.0.2.1:7"));
	assert(strmatch(aii_text(&pw.target, text), "65000:192.0.2.2:8"));
	pw_encode(s, &pw);
	assert(stream_is(s, hex));

	assert(aii_parse("65000:192.0.2.1/64", &prefix));
	pw_encode_addresses(scratch(), &default_cps, &prefix, 1, LDP_MAX_LEN);
	assert(stream_is(s, "0101 000b fffe 40 0000fde8 c0000201"));
}

#define MAC_WITHDRAW                                                                               \
	"0101 0002 0001 0100 000c 80 0005 04 00000000 00000064 8404 0006 020000000001 c406 0001 40"

static void test_literal_macs(void)
{
	const char *hex = MAC_WITHDRAW;
	struct ext_msg msg = msg_from_hex(MSG_TYPE_ADDRWITHDRAW, hex);
	struct pw_mac_withdraw macs;
	struct stream *s = scratch();

	assert(pw_mac_parse(&msg, &macs, &out) == 0 && macs.pw_id == 100 && macs.senders_own);
	pw_mac_encode(s, &macs);
	assert(stream_is(s, hex));
}

static void test_error(uint16_t type, const char *hex, uint32_t expected)
{
	struct ext_msg msg = msg_from_hex(type, hex);

	assert(pw_claims(&msg, &default_cps) && pw_decode(&msg, &default_cps, &out) == expected);
}

static struct aii_prefix random_aii(uint8_t len)
{
	uint8_t bytes[AII_LEN];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = random_below(256);
	return aii_prefix_of(bytes, len);
}

void run_tests(void)
{
	test_literal();
	test_literal_macs();
	test_error(MSG_TYPE_ADDR, "0101 0004 fffe 08 00", S_BAD_TLV_VAL);
	test_error(MSG_TYPE_ADDR, "0101 0004 fffe 20 00", S_BAD_TLV_LEN);
	test_error(MSG_TYPE_LABELMAPPING, FEC, S_MISS_MSG);
	test_error(MSG_TYPE_LABELMAPPING, FEC "0200 0004 00000003", S_BAD_TLV_VAL);

	for (int i = 0; i < ROUND_TRIPS; i++) {
		struct aii_prefix prefix = random_aii(i % 3 ? 32 + random_below(33) : AII_BITS);
		uint8_t fec[PW_FEC_MAX];
		struct pw_msg pw = {
			.type = MSG_TYPE_LABELMAPPING,
			.control_word = random_below(2),
			.mtu = 1500,
			.sends_flow_label = random_below(2),
			.takes_flow_label = random_below(2),
			.source = random_aii(AII_BITS).aii,
			.target = random_aii(AII_BITS).aii,
			.label = random_label(),
			.has_pw_status = true,
			.pw_status = random_below(32),
		};

		round_trip_prefix(i % 2 ? &default_cps : &low_cps, &prefix);
		pw.fec = (struct ext_bytes){ fec, pw_build_fec(&pw, fec) };
		round_trip_mapping(&pw);
	}
}
