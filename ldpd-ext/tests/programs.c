// SPDX-License-Identifier: GPL-2.0-or-later
/* Unit tests of the BPF programs, which the kernel runs on one frame at a time. It needs root. */

#include <zebra.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/pkt_cls.h>

#include "ldpd/ext/core/common/meters.h"
#include "ldpd/ext/core/common/screens.h"
#include "ldpd/ext/core/common/steps.h"
#include "ldpd/ext/protect/common/maps.h"
#include "ldpd/ext/pw/common/maps.h"
#include "ldpd/ext/tests/harness.h"

/* The frames arrive on lo, whose address is zeros. */
#define PORT	1
#define TO_US	"000000000000 020000000002 "
#define TO_THEM "020000000001 020000000002 "
#define PAYLOAD "0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728"
#define FRAME	TO_THEM "88b5" PAYLOAD

static struct bpf_object *object;
static struct __sk_buff context;

static void load(enum ext_step step)
{
	struct ext_program constants = { step };

	bpf_object__close(object);
	object = bpf_object__open(PROGRAMS);
	assert(object);
	assert(!bpf_map__set_initial_value(bpf_object__find_map_by_name(object,
									".rodata.constants"),
					   &constants, sizeof(constants)));
	assert(!bpf_object__load(object));
}

static void put(const char *map, const void *key, const void *value)
{
	assert(!bpf_map_update_elem(bpf_object__find_map_fd_by_name(object, map), key, value,
				    BPF_ANY));
}

/* Returns the verdict. What has become of the frame is in scratch(). */
static int run(const char *hex, uint32_t mark, struct stream **result)
{
	struct ext_bytes frame = msg_from_hex(0, hex).tlvs;
	uint8_t out[256];
	struct bpf_test_run_opts test = {
		sizeof(test),
		.data_in = frame.at,
		.data_size_in = frame.len,
		.data_out = out,
		.data_size_out = sizeof(out),
		.ctx_in = &context,
		.ctx_out = &context,
		.ctx_size_in = sizeof(context),
		.ctx_size_out = sizeof(context),
	};

	context = (struct __sk_buff){ .mark = mark, .tstamp = 1 };
	assert(!bpf_prog_test_run_opts(bpf_program__fd(
					       bpf_object__find_program_by_name(object, "ldp")),
				       &test));
	if (result) {
		*result = scratch();
		stream_put(*result, out, test.data_size_out);
	}
	return (int)test.retval;
}

static bool becomes(const char *frame, uint32_t mark, int verdict, const char *expected)
{
	struct stream *result;

	return run(frame, mark, &result) == verdict && stream_is(result, expected);
}

static void test_a_circuit(void)
{
	load(EXT_STEP_CIRCUIT);
	assert(run(FRAME, 0, NULL) == TC_ACT_SHOT);
	put("ldp_circuits", &(uint32_t){ PORT }, &(uint32_t){ 100 });
	assert(run(FRAME, 0, NULL) == TC_ACT_SHOT);
	put(".data.pair", &(uint32_t){ 0 }, &(uint32_t){ 9 });
	assert(becomes(FRAME, 0, TC_ACT_REDIRECT, FRAME) && context.mark == (PW_MARK | 100));
}

static void test_a_pseudowires_labels(void)
{
	struct {
		struct pw_format format;
		uint64_t counters[PW_COUNTERS];
	} pw = { { PW_CONTROL_WORD, 54, htonl(0x000c81ff), 2, 2, PORT } };

	load(EXT_STEP_PW_LABELS);
	put("ldp_pseudowires", &(uint32_t){ 100 }, &pw);
	assert(becomes(FRAME, PW_MARK | 100, TC_ACT_REDIRECT,
		       "024c44500001 000000000000 8847 000c81ff 00000000" FRAME));
	assert(run(FRAME "00", PW_MARK | 100, NULL) == TC_ACT_SHOT);
	assert(run(FRAME, PW_MARK | 101, NULL) == TC_ACT_SHOT);
	assert(run(TO_US "8847 000c81ff 00000000" FRAME, 0, NULL) == TC_ACT_OK && !context.tstamp);

	assert(run(TO_THEM "8847 00064140 00000000" FRAME, 0, NULL) == TC_ACT_UNSPEC);
	assert(context.mark == (PW_MARK | 2 << PW_MARK_WORDS_SHIFT | 100));
	assert(run(TO_THEM "8847 00064140 10000021" FRAME, 0, NULL) == TC_ACT_SHOT);
	assert(run(TO_THEM "8847 00064040 00000000" FRAME, 0, NULL) == TC_ACT_SHOT);
	assert(run(TO_THEM "8847 00065140 00000000" FRAME, 0, NULL) == TC_ACT_SHOT);

	bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(object, "ldp_pseudowires"),
			    &(uint32_t){ 100 }, &pw);
	assert(pw.counters[PW_OUT_BYTES] == 54 && pw.counters[PW_OUT_DROPS] == 1);
	assert(pw.counters[PW_IN_BYTES] == 54 && pw.counters[PW_IN_DROPS] == 2);
}

#define TO_PAIR "024c44500004 020000000002 "

static void test_a_repair_in_transit(void)
{
	const char *frame = TO_US "8847 00064109" PAYLOAD;

	load(EXT_STEP_TRANSIT);
	put("ldp_backups", &(struct steer_key){ STEER_KEY_BITS, 5, 100 },
	    &(struct steer_backup){ 2, { 0x200, 0x300 } });
	assert(becomes(frame, 0, TC_ACT_UNSPEC, frame));
	put(".data.steering", &(uint32_t){ 0 }, &(struct steer_state){ { 4, 5 }, .far = 9 });
	assert(becomes(frame, 0, TC_ACT_REDIRECT, TO_PAIR "8847 00200009 00300108" PAYLOAD));
	assert(run(TO_US "8847 00064101" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
	assert(run(TO_US "8847 00065109" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
}

static void test_what_leaves_for_a_failed_neighbor(void)
{
	struct steer_state state = { .neighbors = { { PORT, 5, { 2, 0, 0, 0, 0, 1 } } },
				     .near = 8 };
	const char *bfd = TO_THEM "0800 4500003c 00000000 ff110000" PAYLOAD;

	load(EXT_STEP_DIVERT);
	put("ldp_backups", &(struct steer_key){ STEER_KEY_BITS, 5 | STEER_THEIRS, 100 },
	    &(struct steer_backup){ 1, { 0x200 } });
	put("ldp_backups", &(struct steer_key){ STEER_KEY_BITS, 5 | STEER_THEIRS, 3 },
	    &(struct steer_backup){ 1, { 0x201 } });
	assert(run(TO_THEM "8847 00064109" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
	put(".data.steering", &(uint32_t){ 0 }, &state);
	assert(run(TO_THEM "8847 00064109" PAYLOAD, 0, NULL) == TC_ACT_REDIRECT);
	assert(run(TO_US "8847 00064109" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
	assert(run(TO_THEM "8847 00065109" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
	state.neighbors[0].all = true;
	put(".data.steering", &(uint32_t){ 0 }, &state);
	assert(run(TO_THEM "8847 00065109" PAYLOAD, 0, NULL) == TC_ACT_REDIRECT);
	assert(run(bfd, 0, NULL) == TC_ACT_UNSPEC);
}

static void allow(uint32_t label, enum ext_use first, enum ext_use second)
{
	uint64_t uses[EXT_USES] = {};

	uses[first] = uses[second] = 1ULL << label % EXT_BLOCK_LABELS;
	put("ldp_labels", &(struct ext_block_key){ PORT, label / EXT_BLOCK_LABELS }, uses);
}

static bool passes(const char *frame)
{
	return run(frame, 0, NULL) == TC_ACT_UNSPEC;
}

static void test_a_ports_own_labels(void)
{
	uint64_t counters[EXT_REFUSAL_COUNTERS] = {};

	load(EXT_STEP_OWN_LABELS);
	put("ldp_refusals", &(uint32_t){ PORT }, counters);
	allow(0, EXT_ON_TOP, EXT_ON_TOP);
	allow(0x100, EXT_ON_TOP, EXT_ON_TOP);
	allow(0x200, EXT_ON_TOP, EXT_BENEATH);
	allow(0x300, EXT_ON_TOP, EXT_CARRIES);
	allow(0x400, EXT_ON_TOP, EXT_ALONE);

	assert(passes(FRAME) && passes(TO_US "8847 00100140" PAYLOAD));
	assert(passes(TO_US "8847 00100040 00200040 00200140" PAYLOAD));
	assert(passes(TO_US "8847 00000040 00100140" PAYLOAD));
	assert(passes(TO_US "8847 00300040 00999140" PAYLOAD));
	assert(passes(TO_US "8100 0000 88a8 e000 8847 00400140" PAYLOAD));
	assert(passes(TO_US "8100 0007 8847 00101140" PAYLOAD));

	assert(!passes(TO_US "8847 00101140" PAYLOAD));
	assert(!passes(TO_US "8847 00100040 00100140" PAYLOAD));
	assert(!passes(TO_US "8847 00200040 00200040 00300140" PAYLOAD));
	assert(!passes(TO_US "8847 00000040 00101140" PAYLOAD));
	assert(!passes(TO_US "8847 00200040"));
	assert(!passes(TO_US "8100 0000 88a8 e000 8847 00101140" PAYLOAD));
	assert(!passes(TO_US
		       "8100 0000 8100 0000 8100 0000 8100 0000 8100 0000 8847 00101140" PAYLOAD));
	assert(!passes(TO_US "8847 00400040 00200140" PAYLOAD));
	bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(object, "ldp_refusals"),
			    &(uint32_t){ PORT }, counters);
	assert(counters[EXT_DROPS] == 8 && counters[EXT_LAST_LABEL] == 0x201);
}

#define IP(from, to) TO_US "0800 4500003c 00000000 40110000" from to PAYLOAD
#define ARP(op, to)  TO_US "0806 00010800 0604" op "020000000002 c0000202 000000000000" to
#define IPV6(next, first)                                                                          \
	TO_US "86dd 60000000 0028" next "ff fe800000000000000000000000000002"                      \
	      "ff020000000000000000000000000001" first PAYLOAD
#define ICMP6(type)    IPV6("3a", type)
#define FRAGMENT(next) IPV6("2c", next)

static void test_a_ports_own_link(void)
{
	load(EXT_STEP_OWN_LINK);
	put("ldp_addresses", &(struct ext_address_key){ PORT, 4, { htonl(0xc0000201) } },
	    &(struct ext_subnet){ { htonl(0xc0000200) }, { htonl(0xffffff00) } });
	assert(passes(IP("c0000202", "c0000201")) && passes(IP("c0000202", "e0000005")));
	assert(!passes(IP("c0000202", "0a000001")) && !passes(IP("c0000302", "c0000201")));
	assert(passes(ARP("0001", "c0000201")) && passes(ARP("0002", "0a000001")));
	assert(!passes(ARP("0001", "0a000001")));
	assert(passes(ICMP6("87")) && !passes(ICMP6("86")));
	assert(passes(FRAGMENT("11")) && !passes(FRAGMENT("2b")));
}

static void test_a_class_and_a_policer(void)
{
	struct {
		struct ext_meter_terms terms;
		uint64_t counts[EXT_COUNTS + 1];
	} meter = { { .rate = 8, .burst_ns = 1, .class = EXT_NO_CLASS } };
	struct ext_metering metering = { .classifies = true, .classes[46] = 5 };
	uint64_t id = 7;

#define VOICE "45b8001c 00000000 40110000 c0000201 c0000202" PAYLOAD
	load(EXT_STEP_DEPART);
	put(".data.metering", &(uint32_t){ 0 }, &metering);
	assert(becomes(TO_THEM "8847 00064040 00065140" VOICE, 0, TC_ACT_UNSPEC,
		       TO_THEM "8847 00064a40 00065b40" VOICE));
	assert(context.priority == 5);
	assert(becomes(FRAME, 0, TC_ACT_UNSPEC, FRAME));

	load(EXT_STEP_NOTE);
	metering.depths[EXT_TAP_LABEL] = 1;
	put(".data.metering", &(uint32_t){ 0 }, &metering);
	put("ldp_meters", &id, &meter);
	put("ldp_arrivals", &(uint32_t){ 100 }, &(struct ext_tap_value){ id });
	assert(run(TO_US "8847 00064740" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC &&
	       context.priority == 3);
	assert(run(TO_US "8847 00064740" PAYLOAD, 0, NULL) == TC_ACT_SHOT);
	assert(run(TO_US "8847 00065740" PAYLOAD, 0, NULL) == TC_ACT_UNSPEC);
	bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(object, "ldp_meters"), &id, &meter);
	assert(meter.counts[EXT_ARRIVED_BYTES] == 40 && meter.counts[EXT_POLICED] == 1);
}

void run_tests(void)
{
	test_a_ports_own_labels();
	test_a_ports_own_link();
	test_a_circuit();
	test_a_class_and_a_policer();
	test_a_pseudowires_labels();
	test_a_repair_in_transit();
	test_what_leaves_for_a_failed_neighbor();
	bpf_object__close(object);
}
