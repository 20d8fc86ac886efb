// SPDX-License-Identifier: GPL-2.0-or-later
/* Describes probes and their outcomes as JSON, with the names of the YANG model. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/session.h"

const char *report_code(uint8_t code)
{
	static const struct message words[] = {
		{ ECHO_MALFORMED, "malformed request" },
		{ ECHO_NOT_UNDERSTOOD, "a TLV was not understood" },
		{ ECHO_EGRESS, "egress for the FEC" },
		{ ECHO_NO_MAPPING, "no mapping for the FEC" },
		{ ECHO_MISMATCH, "downstream mapping mismatch" },
		{ ECHO_INTERFACE_UNKNOWN, "label switched, from an unknown interface" },
		{ ECHO_SWITCHED, "label switched" },
		{ ECHO_NO_FORWARDING, "label switched, but no MPLS forwarding" },
		{ ECHO_WRONG_LABEL, "the FEC has another label" },
		{ ECHO_NO_LABEL, "no entry for the label" },
		{ ECHO_WRONG_PROTOCOL, "the protocol does not run on the interface" },
		{ ECHO_PREMATURE_END, "the label stack ended too soon" },
		{ ECHO_FEC_CHANGED, "label switched, with another FEC" },
		{},
	};

	return lookup_msg(words, code, "an unknown return code");
}

static void add_labels(json_object *row, const uint32_t *labels, unsigned int count)
{
	json_object *array = ext_json_array(row, "labels");

	for (size_t i = 0; i < count; i++)
		json_object_array_add(array, json_object_new_int64(labels[i]));
}

json_object *report_row(const struct session *session, const struct outcome *outcome)
{
	const struct way *way = &session->way;
	json_object *row = json_object_new_object();
	uint32_t labels[ECHO_MAX_LABELS];

	if (session->order.trace) {
		json_object_int_add(row, "path", way->path);
		json_object_int_add(row, "hop", way->hop);
	} else {
		json_object_int_add(row, "sequence", session->tried);
	}
	if (!session->order.trace || (way->hop == 1 && session_is_pseudowire(session)))
		add_labels(row, labels, probe_labels(session, way, labels));
	else
		add_labels(row, way->mapping.labels, way->mapping.label_count);

	if (outcome->failure)
		json_object_string_addf(row, "result", "not sent: %s", outcome->failure);
	else
		json_object_string_add(row, "result",
				       outcome->reply ? report_code(outcome->code) : "no reply");
	if (!outcome->reply)
		return row;
	json_object_string_addf(row, "responder", "%pLA", &outcome->responder);
	json_object_int_add(row, "return-code", outcome->code);
	json_object_int_add(row, "return-subcode", outcome->subcode);
	json_object_int_add(row, "microseconds", outcome->microseconds);
	return row;
}

void report_downstream(json_object *row, const struct echo_mapping *mapping, bool followed)
{
	json_object *list = ext_json_get(row, "downstream");
	json_object *item = ext_json_item(list ? list : ext_json_array(row, "downstream"));

	json_object_string_addf(
		item, "address", "%pLA",
		mapping->interface.family ? &mapping->interface : &mapping->address);
	add_labels(item, mapping->labels, mapping->label_count);
	json_object_int_add(item, "mtu", mapping->mtu);
	json_object_boolean_add(item, "followed", followed);
}

void report_send(const struct session *session, enum ping_msg_type type, json_object *json)
{
	const char *text = json_object_to_json_string_ext(json, JSON_C_TO_STRING_PLAIN);

	if (!session->watch)
		ping_send(&(struct ping_msg){ type, session->handle }, text, strlen(text) + 1);
	json_object_free(json);
}

void report_summary(const struct session *session, bool stopped)
{
	json_object *summary = json_object_new_object();

	json_object_boolean_add(summary, "success",
				session->tried && session->reached == session->tried);
	json_object_boolean_add(summary, "stopped", stopped);
	json_object_int_add(summary, "tried", session->tried);
	json_object_int_add(summary, "reached", session->reached);
	if (session->unsteered)
		json_object_int_add(summary, "not-followed", session->unsteered);
	if (session->answered) {
		json_object_int_add(summary, "least-microseconds", session->least);
		json_object_int_add(summary, "mean-microseconds",
				    (int64_t)(session->total / session->answered));
		json_object_int_add(summary, "most-microseconds", session->most);
	}
	if (session->fault[0])
		json_object_string_add(summary, "diagnosis", session->fault);
	if (session->culprit.family)
		json_object_string_addf(summary, "router-at-fault", "%pLA", &session->culprit);
	report_send(session, PING_SUMMARY, summary);
}
