// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: BGP's NLRI for AII prefixes, and route distinguishers. */

#include <zebra.h>

#include "ldpd/ext/pw/codec/nlri.h"
#include "ldpd/ext/tests/harness.h"

static size_t encode(const struct pw_nlri *nlri, uint8_t wire[1 + PW_NLRI_LEN])
{
	wire[0] = pw_nlri_pack(nlri, wire + 1);
	return 1 + PSIZE(wire[0]);
}

static void round_trip(const struct pw_nlri *sent)
{
	uint8_t wire[1 + PW_NLRI_LEN];
	size_t len = encode(sent, wire);
	char text[PW_RD_TEXT_SIZE];
	struct pw_nlri got;
	struct pw_rd rd;

	assert(pw_nlri_decode(&got, NULL, wire, len) == len && !memcmp(&got, sent, sizeof(got)));
	assert(!pw_nlri_decode(&got, NULL, wire, len - 1));
	assert(pw_rd_parse(pw_rd_text(&sent->rd, text), &rd) || text[1] == 'x');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char text[64], again[PW_RD_TEXT_SIZE];
	struct pw_nlri nlri;
	struct pw_rd rd, same;
	uint32_t id;

	snprintf(text, sizeof(text), "%.*s", (int)strnlen((const char *)data, size), data);
	if (pw_rd_parse(text, &rd))
		assert(pw_rd_parse(pw_rd_text(&rd, again), &same) &&
		       !memcmp(&rd, &same, sizeof(rd)));

	for (int with_id = 0; with_id < 2; with_id++) {
		size_t at = 0, used;

		while ((used = pw_nlri_decode(&nlri, with_id ? &id : NULL, data + at, size - at))) {
			round_trip(&nlri);
			at += used;
		}
	}
	return 0;
}

static void test_literal(const char *rd, const char *prefix, const char *hex)
{
	uint8_t wire[1 + PW_NLRI_LEN];
	char text[PW_RD_TEXT_SIZE];
	struct stream *s = scratch();
	struct pw_nlri nlri;

	assert(pw_rd_parse(rd, &nlri.rd) && strmatch(pw_rd_text(&nlri.rd, text), rd));
	assert(aii_parse(prefix, &nlri.prefix));
	stream_put(s, wire, encode(&nlri, wire));
	assert(stream_is(s, hex));
	round_trip(&nlri);
}

void run_tests(void)
{
	static const char *const bad_rds[] = {
		"",	    ":",    "1",	   "1:",	   ":1",
		"1:2:3",    "-1:1", "65536:65536", "1:4294967296", "192.0.2.1:65536",
		"192.0.2:1"
	};
	uint8_t wire[1 + 32] = {};
	struct pw_nlri nlri;

	test_literal("0:0", "default", "00");
	test_literal("65000:1", "65000:0.0.0.0/32", "60 0000fde800000001 0000fde8");
	test_literal("192.0.2.9:7", "1:192.0.2.0/57", "79 0001c00002090007 00000001 c0000200");
	test_literal("4200000000:2", "1:192.0.2.1/64", "80 0002fa56ea000002 00000001 c0000201");
	test_literal("1:70000", "1:192.0.2.1:7/96",
		     "a0 0000000100011170 00000001 c0000201 00000007");

	for (unsigned int bits = 0; bits <= UINT8_MAX; bits++) {
		wire[0] = bits;
		assert(!!pw_nlri_decode(&nlri, NULL, wire, sizeof(wire)) ==
		       (!bits || (bits >= 96 && bits <= 128) || bits == 160));
	}
	for (size_t i = 0; i < array_size(bad_rds); i++)
		assert(!pw_rd_parse(bad_rds[i], &nlri.rd));
}
