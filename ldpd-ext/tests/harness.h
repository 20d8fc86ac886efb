// SPDX-License-Identifier: GPL-2.0-or-later
/* What the codecs' unit tests and fuzz targets share. */

#ifndef _LDP_EXT_TESTS_HARNESS_H
#define _LDP_EXT_TESTS_HARNESS_H

#include "ldpd/ext/core/codec/label.h"

#define ROUND_TRIPS 20000

/* The defaults, and a set that is too low to carry the Experiment ID */
extern const struct ext_codepoints default_cps, low_cps;

/* Runs all of a file's tests. */
extern void run_tests(void);
extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An empty stream; the same one on each call. */
extern struct stream *scratch(void);
/* Each makes a message in a heap block of its exact size, valid until the next call of either. */
extern struct ext_msg msg_from_hex(uint16_t type, const char *hex);
extern struct ext_msg msg_from_stream(uint16_t type, struct stream *s);
extern bool stream_is(struct stream *s, const char *hex);

/* Reads a fuzzer's input as a choice of code points, a message type and the TLVs. */
extern const struct ext_codepoints *msg_from_fuzz(struct ext_msg *msg, const uint8_t *data,
						  size_t size);

/* The codec of a plugin that has a LIB */
struct label_codec {
	bool (*claims)(const struct ext_msg *msg, const struct ext_codepoints *cps);
	uint32_t (*decode)(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);
	void (*encode)(struct stream *s, const struct ext_codepoints *cps,
		       const struct ext_label_msg *msg, const struct ext_fec_elem *elem);
};

extern void label_round_trip(const struct label_codec *codec, const struct ext_codepoints *cps,
			     const struct ext_label_msg *sent, const struct ext_fec_elem *elem);
/* Whatever decodes must make the round trip. */
extern int label_fuzz(const struct label_codec *codec, const uint8_t *data, size_t size);

/* From a generator with a fixed seed */
extern uint32_t random_below(uint64_t limit);
extern struct ext_prefix random_prefix(bool host);
extern uint32_t random_label(void);

#endif /* _LDP_EXT_TESTS_HARNESS_H */
