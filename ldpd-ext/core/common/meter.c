// SPDX-License-Identifier: GPL-2.0-or-later
/* The forms of the messages about meters and classes. */

#include <zebra.h>

#include "ldpd/ext/core/common/meter.h"

static void code_meter(struct ext_coder *coder, void *message)
{
	struct ext_meter_msg *meter = message;

	ext_code(coder, meter->signal, 1);
	ext_code(coder, meter->id, 8);
	ext_code(coder, meter->terms.rate, 8);
	ext_code(coder, meter->terms.burst_ns, 8);
	ext_code(coder, meter->terms.class, 1);
}

static void code_tap(struct ext_coder *coder, void *message)
{
	struct ext_tap_msg *tap = message;

	ext_code(coder, tap->name.kind, 1);
	ext_code_within(coder, tap->name.kind, EXT_TAP_KINDS - 1);
	ext_code(coder, tap->name.depth, 1);
	ext_code_within(coder, tap->name.depth, EXT_DEEPEST_STACK);
	ext_code(coder, tap->name.what, 8);
	ext_code(coder, tap->name.whose, 8);
	ext_code(coder, tap->value.meter, 8);
	ext_code(coder, tap->value.rides, 1);
	ext_code(coder, tap->value.alone, 1);
	ext_code_prefix(coder, &tap->name.prefix);
}

static void code_counts(struct ext_coder *coder, void *message)
{
	struct ext_counts_msg *report = message;
	size_t count = ext_code_count(coder, report->count, report->meters);

	for (size_t i = 0; i < count; i++) {
		ext_code(coder, report->meters[i].id, 8);
		for (size_t j = 0; j < EXT_COUNTS; j++)
			ext_code(coder, report->meters[i].counts[j], 8);
	}
	ext_code_text(coder, report->obstacle, sizeof(report->obstacle));
}

static void code_classes(struct ext_coder *coder, void *message)
{
	struct ext_classes_msg *classes = message;

	ext_code(coder, classes->on, 1);
	ext_code_bytes(coder, classes->classes, sizeof(classes->classes));
}

EXT_ZAPI_FORM(EXT_ZAPI_METER, ext_meter_msg, code_meter);
EXT_ZAPI_FORM(EXT_ZAPI_TAP, ext_tap_msg, code_tap);
EXT_ZAPI_FORM(EXT_ZAPI_METER_COUNTS, ext_counts_msg, code_counts);
EXT_ZAPI_FORM(EXT_ZAPI_CLASSES, ext_classes_msg, code_classes);
