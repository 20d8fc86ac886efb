// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: operational state, and the errors of LSPs that have left none. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/cr/lde/cr.h"

/* The newest first */
static struct noted {
	struct cr_id id;
	struct cr_error error;
	time_t when;
} recent[32];
static size_t recent_count;

static const char *status_text(uint32_t status)
{
	static const struct message names[] = {
		{ CR_BAD_ROUTE, "Bad Explicit Routing TLV" },
		{ CR_BAD_STRICT_NODE,
		  "Bad Strict Node: a strict hop is not an LDP neighbor of the one before it" },
		{ CR_BAD_LOOSE_NODE, "Bad Loose Node: no route over LDP neighbors to a loose hop" },
		{ CR_BAD_INITIAL_HOP, "Bad Initial ER-Hop" },
		{ CR_NO_RESOURCE, "Resource Unavailable" },
		{ CR_BAD_TRAFFIC, "Traffic Parameters Unavailable" },
		{ CR_PREEMPTED, "LSP Preempted" },
		{ CR_MODIFY_UNSUPPORTED, "Modify Request Not Supported" },
		{ CR_TIMED_OUT, "the request got no answer" },
		{ S_UNKNOWN_FEC,
		  "Unknown FEC: a router on the path does not support CR-LDP, or has it off" },
		{},
	};

	if (status == ext_codepoint(EXT_CP_LABEL_VALUE_NOT_AVAILABLE))
		return "Label Value Not Available";
	return lookup_msg(names, (int)status, status_code_name(status));
}

const char *cr_error_text(struct cr_error error)
{
	static char text[224];
	char peer[32] = "";

	if (error.peer.s_addr)
		snprintfrr(peer, sizeof(peer), " (neighbor %pI4)", &error.peer);
	snprintf(text, sizeof(text), "%s%s%s%s", error.status ? status_text(error.status) : "",
		 error.status && error.detail ? ": " : "", error.detail ? error.detail : "", peer);
	return text;
}

void cr_error_note(const struct cr_id *id, struct cr_error error)
{
	size_t at = 0;

	while (at < recent_count && cr_id_cmp(&recent[at].id, id) != 0)
		at++;
	if (at == array_size(recent))
		at--;
	else if (at == recent_count)
		recent_count++;
	memmove(&recent[1], &recent[0], at * sizeof(recent[0]));
	recent[0] = (struct noted){ *id, error, monotime(NULL) };
}

static json_object *row_for(const struct cr_id *id)
{
	json_object *row = json_object_new_object();

	json_object_string_addf(row, "ingress", "%pI4", &id->ingress);
	json_object_int_add(row, "local-id", id->local);
	return row;
}

static const char *explain(const struct cr_lsp *lsp)
{
	if (lsp->state == CR_AWAITING_MAPPING)
		return "downstream has not answered yet";
	if (lsp->state == CR_AWAITING_RELEASE)
		return "it has failed, and upstream has not released it yet";
	return lsp->out ? ext_fib_obstacle(lsp->label) : ext_fib_pop_obstacle(lsp->label);
}

static void add_segment(struct ext_state *state, const struct cr_lsp *lsp)
{
	static const char *const states[] = { "awaiting-mapping", "established",
					      "awaiting-release" };
	const struct cr_outsegment *out = lsp->out;
	const struct ext_interface *interface = out ? ext_interface_by_index(out->link.ifindex)
						    : NULL;
	bool egress = lsp->state == CR_ESTABLISHED && !(out && out->peer);
	json_object *row = row_for(&lsp->id);
	struct ext_nexthops set;

	json_object_string_add(row, "role", !lsp->up ? "ingress" : egress ? "egress" : "transit");
	json_object_string_add(row, "state", states[lsp->state]);
	if (lsp->up)
		json_object_string_addf(row, "upstream", "%pI4", &lsp->up->id);
	if (out && out->peer)
		json_object_string_addf(row, "downstream", "%pI4", &out->peer->id);
	if (interface)
		json_object_string_add(row, "interface", interface->name);
	ext_json_label(row, "in-label", lsp->label);
	json_object_int_add(row, "bandwidth", out ? (int64_t)out->bandwidth * 8 : 0);
	json_object_int_add(row, "holding-priority", lsp->holding);
	ext_json_status(row, explain(lsp));
	cr_lsp_nexthops(lsp, &set);
	ext_nexthops_state(&set, row);
	ext_state_add(state, "segment", row);
}

void cr_state(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	bool whole = !state->filter[0];
	uint32_t established = 0;
	struct cr_lsp *lsp;

	if (whole)
		cr_originators_state(state);
	frr_each (cr_lsps, &cr_lsps, lsp) {
		established += lsp->state == CR_ESTABLISHED;
		if (whole)
			add_segment(state, lsp);
	}
	cr_admission_state(state);

	for (size_t i = 0; whole && i < recent_count; i++) {
		json_object *row = row_for(&recent[i].id);

		json_object_string_add(row, "last-error", cr_error_text(recent[i].error));
		json_object_int_add(row, "age", monotime(NULL) - recent[i].when);
		ext_state_add(state, "error", row);
	}

	json_object_int_add(totals, "total-segments", (int64_t)cr_lsps_count(&cr_lsps));
	json_object_int_add(totals, "established-segments", established);
	ext_state_add(state, NULL, totals);
}
