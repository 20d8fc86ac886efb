// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping's codec, and the packets round its messages. */

#include <zebra.h>

#include "ldpd/ext/ping/codec/codec.h"
#include "ldpd/ext/ping/codec/icmp.h"
#include "ldpd/ext/tests/harness.h"

#define HEADER	 "0001 0001 01 02 00 00 00000007 00000009 0000000100000002 0000000000000000"
#define SUB_TLVS "0002 0004 003e9103 0001 000c 08 0008 00 7f020100 87ff0ffc"
#define LDP_FEC	 "0001 000c 0001 0005 c0000201 20000000"

static struct echo_msg first, second;

static uint8_t decode_hex(const char *hex)
{
	uint8_t error = 0;

	assert(echo_decode(msg_from_hex(0, hex).tlvs, &default_cps, &first, &error));
	return error;
}

static struct ext_bytes bytes_of(struct stream *s)
{
	return (struct ext_bytes){ STREAM_DATA(s), stream_get_endp(s) };
}

static void round_trip(const struct echo_msg *sent)
{
	struct stream *s = scratch();
	uint8_t error;

	for (size_t i = 0; i < sent->fec_count; i++)
		if (sent->fecs[i].kind == EXT_OAM_FOREIGN)
			return;
	echo_encode(s, &default_cps, sent);
	assert(echo_decode(bytes_of(s), &default_cps, &second, &error) && !error);
	assert(second.fec_count == sent->fec_count && second.mapping_count == sent->mapping_count);
	for (size_t i = 0; i < sent->fec_count; i++)
		assert(second.fecs[i].kind == sent->fecs[i].kind &&
		       second.fecs[i].number == sent->fecs[i].number &&
		       ext_prefix_cmp(&second.fecs[i].prefix, &sent->fecs[i].prefix) == 0);
	for (size_t i = 0; i < sent->mapping_count; i++)
		assert(memcmp(second.mappings[i].labels, sent->mappings[i].labels,
			      sent->mappings[i].label_count * sizeof(uint32_t)) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ext_bytes bytes = { data, size };
	struct echo_packet packet;
	uint8_t error;

	for (int labelled = 0; labelled < 2; labelled++)
		if (echo_packet_decode(bytes, labelled, &packet))
			assert(packet.payload.at + packet.payload.len <= data + size);
	for (uint32_t mtu = 0; mtu <= 1400 && icmp_decode_cause(bytes, &packet); mtu += 1400) {
		struct stream *s = scratch();

		icmp_forbids_fragments(&packet);
		icmp_encode(s, &packet, &packet.destination, mtu);
		assert(stream_get_endp(s) <= ICMP_MOST_BYTES);
	}
	if (echo_decode(bytes, &default_cps, &first, &error) && !error)
		round_trip(&first);
	return 0;
}

/* The figures of sections 3, 3.4 and 3.4.1.1.1 */
static void test_literal(void)
{
	const char *hex = HEADER LDP_FEC
		"0014 0028 05dc 01 00 0a000002 0a010102 0000 0018 " SUB_TLVS;
	const struct echo_mapping *mapping = first.mappings;
	struct stream *s = scratch();

	assert(!decode_hex(hex) && first.handle == 7 && first.fecs[0].prefix.len == 32);
	assert(mapping->mtu == 1500 && mapping->labels[0] == 1001 &&
	       mapping->addresses.base == 0x7f020100);
	assert(echo_addresses_have(&mapping->addresses, 5) &&
	       !echo_addresses_have(&mapping->addresses, 4));
	echo_encode(s, &default_cps, &first);
	assert(stream_is(s, hex));
}

static void test_packet(void)
{
	struct echo_packet got, sent = {
		.label_count = random_below(ECHO_MAX_LABELS + 1),
		.source = random_prefix(true),
		.destination_port = ECHO_PORT,
		.payload = { (const uint8_t *)HEADER, random_below(sizeof(HEADER)) },
	};
	struct stream *s = scratch();

	sent.ttl = random_below(256);
	sent.destination = echo_destination(sent.source.family,
					    INADDR_LOOPBACK + random_below(1000));
	sent.channel = sent.label_count && random_below(2);
	echo_packet_encode(s, &sent);
	assert(echo_packet_decode(bytes_of(s), sent.label_count, &got));
	assert(got.label_count == sent.label_count && got.channel == sent.channel &&
	       got.payload.len == sent.payload.len &&
	       ext_prefix_cmp(&got.destination, &sent.destination) == 0);
	assert(got.ip.len == echo_packet_overhead(sent.source.family) + sent.payload.len &&
	       got.ip.at[sent.source.family == AF_INET ? 8 : 7] == sent.ttl);
	STREAM_DATA(s)[stream_get_endp(s) - sent.payload.len - 6] ^= 1;
	assert(!echo_packet_decode(bytes_of(s), sent.label_count, &got));
}

static bool is_loopback(const char *text)
{
	struct ext_prefix address;

	assert(ext_prefix_parse(&address, text));
	return echo_is_loopback(&address);
}

static void test_pseudowires(void)
{
	const char *deprecated = HEADER "0001 0010 0009 000a 0a000002 00000064 0005 0000";
	struct stream *s = scratch();

	assert(!decode_hex(deprecated) && first.fecs[0].kind == EXT_OAM_PW_128 &&
	       !first.fecs[0].prefix.family && first.fecs[0].via.addr[3] == 2 &&
	       first.fecs[0].number == 100 && first.fecs[0].pw_type == 5);
	echo_encode(s, &default_cps, &first);
	assert(stream_is(s, deprecated));
	/* Its length counts the padding. */
	assert(!decode_hex(HEADER
			   "0001 0018 000b 0014 0a000001 0a000002 0005 0100 0101aa 0101bb 0000") &&
	       first.fecs[0].ids_len == 8);
}

void run_tests(void)
{
	test_literal();
	test_pseudowires();
	assert(is_loopback("127.1.2.3/32") && is_loopback("::ffff:127.0.0.9/128") &&
	       is_loopback("::1/128"));
	assert(!is_loopback("0.0.0.1/32") && !is_loopback("::127.0.0.1/128") &&
	       !is_loopback("1::1/128"));
	assert(decode_hex(HEADER) == ECHO_MALFORMED);
	assert(decode_hex(HEADER "0001 000c 0001 0005 c0000201 21000000") == ECHO_MALFORMED);
	assert(decode_hex(HEADER LDP_FEC "0063 0008 00") == ECHO_MALFORMED);
	assert(decode_hex(HEADER LDP_FEC "0063 0000") == ECHO_NOT_UNDERSTOOD &&
	       first.errored_count == 1);
	assert(decode_hex(HEADER LDP_FEC "8063 0000") == 0);
	assert(decode_hex(HEADER "0001 0010 0001 0005 c0000201 20000000 8063 0000") == 0 &&
	       first.fec_count == 1);
	assert(decode_hex(HEADER "0001 0004 8063 0000") == ECHO_NOT_UNDERSTOOD);
	assert(decode_hex(HEADER LDP_FEC
			  "0014 0014 05dc 01 00 0a000002 0a010102 0000 0004 0063 0000") ==
	       ECHO_NOT_UNDERSTOOD);
	for (int i = 0; i < ROUND_TRIPS; i++)
		test_packet();
}
