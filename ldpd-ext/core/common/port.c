// SPDX-License-Identifier: GPL-2.0-or-later
/* The forms of the messages about customers' ports. */

#include <zebra.h>

#include "ldpd/ext/core/common/port.h"

static void code_port(struct ext_coder *coder, void *message)
{
	struct ext_port_msg *port = message;
	size_t count = ext_code_count(coder, port->untrusted_count, port->untrusted);

	ext_code_bytes(coder, port->untrusted, count * sizeof(port->untrusted[0]));
	count = ext_code_count(coder, port->trusted_count, port->trusted);
	for (size_t i = 0; i < count; i++)
		ext_code_prefix(coder, &port->trusted[i]);
	ext_code_text(coder, port->name, sizeof(port->name));
	ext_code(coder, port->roles, 4);
	ext_code_flag(coder, &port->takes_ip);
	ext_code(coder, port->forbidden_low, 3);
	ext_code(coder, port->forbidden_high, 3);
}

static void code_labels(struct ext_coder *coder, void *message)
{
	struct ext_port_labels_msg *labels = message;
	size_t count = ext_code_count(coder, labels->count, labels->blocks);

	for (size_t i = 0; i < count; i++) {
		ext_code(coder, labels->blocks[i].number, 2);
		for (size_t use = 0; use < EXT_USES; use++)
			ext_code(coder, labels->blocks[i].uses[use], 8);
	}
	ext_code_text(coder, labels->name, sizeof(labels->name));
	ext_code(coder, labels->source, 1);
	ext_code_within(coder, labels->source, EXT_LABEL_SOURCES - 1);
}

static void code_report(struct ext_coder *coder, void *message)
{
	struct ext_port_report_msg *report = message;

	ext_code_text(coder, report->name, sizeof(report->name));
	ext_code(coder, report->roles, 4);
	ext_code_flag(coder, &report->routed);
	ext_code(coder, report->counters[EXT_DROPS], 8);
	ext_code(coder, report->counters[EXT_LAST_LABEL], 4);
	ext_code_text(coder, report->obstacle, sizeof(report->obstacle));
}

EXT_ZAPI_FORM(EXT_ZAPI_PORT, ext_port_msg, code_port);
EXT_ZAPI_FORM(EXT_ZAPI_PORT_LABELS, ext_port_labels_msg, code_labels);
EXT_ZAPI_FORM(EXT_ZAPI_PORT_REPORT, ext_port_report_msg, code_report);
