// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes and decodes messages, and has the forms of the core's. */

#include <zebra.h>

#include "ldpd/ext/core/common/bandwidth.h"
#include "ldpd/ext/core/common/lane.h"
#include "ldpd/ext/core/common/lsdb.h"
#include "ldpd/ext/core/common/outcome.h"

struct ext_zapi_form ext_zapi_forms[EXT_ZAPI_COUNT];

void ext_zapi_encode(struct stream *s, const void *message)
{
	uint32_t type = *(const uint32_t *)message;
	struct ext_coder coder = { s };

	stream_reset(s);
	zclient_create_header(s, ZEBRA_LDP_EXTENSION, VRF_DEFAULT);
	ext_code(&coder, type, 2);
	ext_zapi_forms[type].code(&coder, (void *)message);
	stream_putw_at(s, 0, stream_get_endp(s));
}

/* Bytes that are left over are members that a later release has added. */
bool ext_zapi_decode(struct stream *s, union ext_zapi_message *message, const char *sender)
{
	struct ext_coder coder = { s, .reading = true };
	const struct ext_zapi_form *form;
	uint32_t type;

	ext_code(&coder, type, 2);
	form = type < EXT_ZAPI_COUNT && ext_zapi_forms[type].code ? &ext_zapi_forms[type] : NULL;
	if (form) {
		memset(message, 0, form->size);
		message->type = type;
		form->code(&coder, message);
	}
	if (form && !coder.failed)
		return true;
	zlog_err(
		"%s has sent %s message of the LDP extensions, of type %u (%s). Is it of the same release?",
		sender, form ? "a malformed" : "an unknown", type, form ? form->name : "?");
	return false;
}

static void code_labels(struct ext_coder *coder, void *message)
{
	struct ext_zapi_labels *labels = message;

	ext_code(coder, labels->id, 4);
	ext_code(coder, labels->low, 4);
	ext_code(coder, labels->high, 4);
	ext_code_text(coder, labels->obstacle, sizeof(labels->obstacle));
}

static void code_tunnel_label(struct ext_coder *coder, void *message)
{
	struct ext_tunnel_label *mark = message;

	ext_code(coder, mark->label, 4);
	ext_code(coder, mark->starts_here, 4);
}

static void code_restart(struct ext_coder *coder, void *message)
{
	struct ext_restart_msg *restart = message;

	ext_code(coder, restart->signal, 1);
	ext_code(coder, restart->reconnect_seconds, 4);
	ext_code(coder, restart->recovery_seconds, 4);
}

static void code_reserved(struct ext_coder *coder, void *message)
{
	struct ext_reserved_msg *reserved = message;

	ext_code(coder, reserved->ifindex, 4);
	for (size_t i = 0; i < EXT_PRIORITIES; i++)
		ext_code(coder, reserved->taken[i], 8);
}

static void code_awaited_links(struct ext_coder *coder, void *message)
{
	struct ext_awaited_links *links = message;
	size_t count = ext_code_count(coder, links->count, links->at);

	for (size_t i = 0; i < count; i++)
		ext_code(coder, links->at[i], 4);
}

static void code_lsdb_notice(struct ext_coder *coder, void *message)
{
	ext_code(coder, ((struct ext_lsdb_notice *)message)->source, 4);
}

static void code_lsdb_part(struct ext_coder *coder, void *message)
{
	struct ext_lsdb_part *part = message;
	size_t count = ext_code_count(coder, part->count, part->records);

	for (struct ext_lsdb_record *each = part->records; each < part->records + count; each++) {
		ext_code(coder, each->kind, 1);
		ext_code_within(coder, each->kind, EXT_LSDB_KINDS - 1);
		ext_code(coder, each->node, 8);
		ext_code(coder, each->far, 8);
		ext_code(coder, each->metric, 4);
		ext_code(coder, each->area, 4);
		ext_code_prefix(coder, &each->prefix);
	}
	ext_code(coder, part->source, 4);
	ext_code_flag(coder, &part->first);
	ext_code_flag(coder, &part->last);
}

static void code_lane(struct ext_coder *coder, void *message)
{
	struct ext_lane_msg *lane = message;

	ext_code_prefix(coder, &lane->transport);
	ext_code_prefix(coder, &lane->gateway);
	ext_code(coder, lane->ifindex, 4);
}

static void code_confirmation(struct ext_coder *coder, void *message)
{
	ext_code(coder, ((struct ext_confirm_msg *)message)->batch, 4);
}

static void code_label_outcomes(struct ext_coder *coder, void *message)
{
	struct ext_label_outcomes *report = message;
	size_t count = ext_code_count(coder, report->count, report->at);

	for (struct ext_label_outcome *each = report->at; each < report->at + count; each++) {
		ext_code(coder, each->label, 3);
		ext_code_within(coder, each->label, MPLS_LABEL_MAX);
		ext_code(coder, each->outcome, 1);
		ext_code_within(coder, each->outcome, EXT_OVERRIDDEN);
	}
}

static void code_route_outcomes(struct ext_coder *coder, void *message)
{
	struct ext_route_outcomes *report = message;
	size_t count = ext_code_count(coder, report->count, report->at);

	for (struct ext_route_outcome *each = report->at; each < report->at + count; each++) {
		ext_code_prefix(coder, &each->prefix);
		ext_code_bytes(coder, each->outcomes, sizeof(each->outcomes));
		ext_code(coder, each->winner, 1);
		ext_code(coder, each->winner_instance, 1);
	}
}

EXT_ZAPI_FORM(EXT_ZAPI_RESERVE, ext_zapi_labels, code_labels);
EXT_ZAPI_FORM(EXT_ZAPI_UNRESERVE, ext_zapi_labels, code_labels);
EXT_ZAPI_FORM(EXT_ZAPI_LABEL_OWNER, ext_zapi_labels, code_labels);
EXT_ZAPI_FORM(EXT_ZAPI_TUNNEL_LABEL, ext_tunnel_label, code_tunnel_label);
EXT_ZAPI_FORM(EXT_ZAPI_RESTART, ext_restart_msg, code_restart);
EXT_ZAPI_FORM(EXT_ZAPI_LSDB_CHANGED, ext_lsdb_notice, code_lsdb_notice);
EXT_ZAPI_FORM(EXT_ZAPI_LSDB_REQUEST, ext_lsdb_notice, code_lsdb_notice);
EXT_ZAPI_FORM(EXT_ZAPI_LSDB, ext_lsdb_part, code_lsdb_part);
EXT_ZAPI_FORM(EXT_ZAPI_AWAITED_LINKS, ext_awaited_links, code_awaited_links);
EXT_ZAPI_FORM(EXT_ZAPI_RESERVED, ext_reserved_msg, code_reserved);
EXT_ZAPI_FORM(EXT_ZAPI_LANE, ext_lane_msg, code_lane);
EXT_ZAPI_FORM(EXT_ZAPI_CONFIRM, ext_confirm_msg, code_confirmation);
EXT_ZAPI_FORM(EXT_ZAPI_LABEL_OUTCOMES, ext_label_outcomes, code_label_outcomes);
EXT_ZAPI_FORM(EXT_ZAPI_ROUTE_OUTCOMES, ext_route_outcomes, code_route_outcomes);
