// SPDX-License-Identifier: GPL-2.0-or-later
/* The forms of protection's messages. */

#include <zebra.h>

#include "ldpd/ext/protect/common/messages.h"

static void code_resource(struct ext_coder *coder, void *message)
{
	struct protect_resource_msg *resource = message;

	ext_code(coder, resource->resource, 4);
	ext_code(coder, resource->ifindex, 4);
	ext_code(coder, resource->revert_ms, 4);
	ext_code(coder, resource->hold_seconds, 4);
	ext_code_prefix(coder, &resource->gateways[0]);
	ext_code_prefix(coder, &resource->gateways[1]);
	ext_code_prefix(coder, &resource->bfd);
}

static void code_cause(struct ext_coder *coder, enum protect_cause *cause)
{
	ext_code(coder, *cause, 1);
	ext_code_within(coder, *cause, PROTECT_SESSION);
}

static void code_report(struct ext_coder *coder, void *message)
{
	struct protect_report_msg *report = message;

	ext_code(coder, report->resource, 4);
	ext_code(coder, report->failures, 4);
	ext_code(coder, report->prepared, 4);
	ext_code(coder, report->held, 4);
	ext_code_flag(coder, &report->bfd_up);
	ext_code_text(coder, report->slow, sizeof(report->slow));
	ext_code_flag(coder, &report->switched);
	code_cause(coder, &report->cause);
	ext_code(coder, report->labels, 4);
	ext_code(coder, report->routes, 4);
	ext_code(coder, report->microseconds, 4);
	ext_code(coder, report->phase, 1);
	ext_code_within(coder, report->phase, PROTECT_FAILED);
}

static void code_signal(struct ext_coder *coder, void *message)
{
	struct protect_signal_msg *signal = message;

	ext_code(coder, signal->resource, 4);
	code_cause(coder, &signal->cause);
	ext_code_flag(coder, &signal->failed);
}

static void code_turn(struct ext_coder *coder, void *message)
{
	struct protect_turn_msg *turn = message;

	ext_code(coder, turn->label, 4);
	ext_code_flag(coder, &turn->turns_back);
}

static void code_bypass(struct ext_coder *coder, void *message)
{
	struct protect_bypass_msg *bypass = message;

	ext_code(coder, bypass->bypass, 4);
	ext_code(coder, bypass->resource, 4);
	ext_code(coder, bypass->flags, 4);
	ext_code_nexthop(coder, &bypass->nexthop);
	ext_code_prefix(coder, &bypass->gateway6);
}

static void code_repair(struct ext_coder *coder, void *message)
{
	struct protect_repair_msg *repair = message;

	ext_code(coder, repair->resource, 4);
	ext_code(coder, repair->label, 4);
	ext_code(coder, repair->bypass, 4);
	ext_code(coder, repair->merge_label, 4);
	ext_code(coder, repair->flags, 4);
	ext_code(coder, repair->outgoing, 4);
	ext_code_prefix(coder, &repair->gateway);
	ext_code_prefix(coder, &repair->route);
}

EXT_ZAPI_FORM(EXT_ZAPI_RESOURCE, protect_resource_msg, code_resource);
EXT_ZAPI_FORM(EXT_ZAPI_RESOURCE_REPORT, protect_report_msg, code_report);
EXT_ZAPI_FORM(EXT_ZAPI_RESOURCE_SIGNAL, protect_signal_msg, code_signal);
EXT_ZAPI_FORM(EXT_ZAPI_BYPASS, protect_bypass_msg, code_bypass);
EXT_ZAPI_FORM(EXT_ZAPI_REPAIR, protect_repair_msg, code_repair);
EXT_ZAPI_FORM(EXT_ZAPI_TURNS_BACK, protect_turn_msg, code_turn);
