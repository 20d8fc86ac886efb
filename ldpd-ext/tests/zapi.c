// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests and fuzz target: the messages between ldpd, zebra and the other daemons. */

#include <zebra.h>

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/tests/harness.h"

static bool decode(const uint8_t *data, size_t size, union ext_zapi_message *message)
{
	struct stream *s = scratch();

	stream_put(s, data, size);
	return ext_zapi_decode(s, message, "the test");
}

/* Whatever decodes makes the round trip, fits its sender's buffer, and cannot be cut short. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static union ext_zapi_message first, second;
	static struct stream *s;
	size_t len;

	if (!s) {
		zlog_aux_init("", ZLOG_DISABLED);
		s = stream_new(ZEBRA_MAX_PACKET_SIZ);
	}
	if (!decode(data, size, &first))
		return 0;
	ext_zapi_encode(s, &first);
	data = STREAM_DATA(s) + ZEBRA_HEADER_SIZE;
	len = stream_get_endp(s) - ZEBRA_HEADER_SIZE;
	assert(len <= 2 * ext_zapi_size(&first));
	assert(!decode(data, len - 1, &second));
	assert(decode(data, len, &second) && second.type == first.type);
	return 0;
}

static void test_literal(void)
{
	const struct ext_zapi_labels sent = { EXT_ZAPI_LABEL_OWNER, 7, 16, 1000, "bgp" };
	struct stream *s = scratch();
	union ext_zapi_message got;
	struct ext_msg hex;

	ext_zapi_encode(s, &sent);
	hex = msg_from_hex(0, "0002 00000007 00000010 000003e8 0003 626770 cafe");
	assert(stream_get_endp(s) == ZEBRA_HEADER_SIZE + hex.tlvs.len - 2);
	assert(memcmp(STREAM_DATA(s) + ZEBRA_HEADER_SIZE, hex.tlvs.at, hex.tlvs.len - 2) == 0);
	/* The last two bytes stand for a member that a later release has added. */
	assert(decode(hex.tlvs.at, hex.tlvs.len, &got) && memcmp(&got, &sent, sizeof(sent)) == 0);
}

/* Small numbers make counts and lengths that are within bounds. */
static void test_every_type(void)
{
	uint8_t bytes[2048] = {};

	for (int type = 0; type < EXT_ZAPI_COUNT; type++) {
		assert(ext_zapi_forms[type].code);
		for (size_t round = 0; round < 200; round++) {
			for (size_t i = 2; i < sizeof(bytes); i++)
				bytes[i] = random_below(4) ? 0 : random_below(5);
			bytes[1] = type;
			LLVMFuzzerTestOneInput(bytes, sizeof(bytes));
		}
	}
}

void run_tests(void)
{
	test_every_type();
	test_literal();
}
