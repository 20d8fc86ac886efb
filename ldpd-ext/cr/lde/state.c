// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"
#include "ldpd/ext/cr/lde/originator.h"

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
		return lsp->mapping ? ext_lsp_obstacle(lsp->sent, lsp->label)
				    : "downstream has not answered yet";
	if (lsp->state == CR_AWAITING_RELEASE)
		return "it has failed, and upstream has not released it yet";
	return ext_lsp_obstacle(lsp->sent, lsp->label) ? ext_lsp_obstacle(lsp->sent, lsp->label)
						       : cr_lsp_obstacle(lsp);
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
	ext_meter_state(lsp->metered, row);
	cr_lsp_nexthops(lsp, &set);
	ext_nexthops_state(&set, row);
	ext_state_add(state, row);
}

static void add_links(struct ext_state *state)
{
	struct cr_pool *pool;

	frr_each (cr_pools, &cr_pools, pool) {
		const struct ext_interface *interface = ext_interface_by_index(pool->ifindex);
		json_object *row;

		if (!interface)
			continue;
		row = json_object_new_object();
		json_object_string_add(row, "interface", interface->name);
		json_object_int_add(row, "lsps", pool->users);
		json_object_int_add(row, "reserved",
				    (int64_t)MIN(cr_pool_reserved(pool), (uint64_t)INT64_MAX / 8) *
					    8);
		if (interface->reservable != EXT_UNLIMITED)
			json_object_int_add(row, "reservable", (int64_t)interface->reservable * 8);
		ext_state_add(state, row);
	}
}

static void add_paths(const struct cr_originator *originator, json_object *row)
{
	const struct ext_path *paths = originator->config->tunnel.paths;
	json_object *list = ext_json_array(row, "path");
	const struct ext_path *active = cr_leg_path(originator,
						    cr_leg_of(originator, originator->active));

	for (size_t i = 0; i < darr_len(paths); i++) {
		const struct cr_error *error = originator->paths ? &originator->errors[i] : NULL;
		json_object *item = ext_course_state(&paths[i], list);
		const char *reason = paths[i].constraints && !paths[i].hops
					     ? ext_path_obstacle(&paths[i])
					     : NULL;
		bool established = error && cr_leg_on(originator, &paths[i]);

		if (!error)
			continue;
		if (&paths[i] == active)
			json_object_string_add(row, "active-path", paths[i].name);
		if (established)
			reason = paths[i].broken;
		else if (!reason && (error->status || error->detail))
			reason = cr_error_text(*error);
		if (reason)
			json_object_string_add(item, "reason", reason);
		if (paths[i].standby)
			json_object_boolean_add(item, "established", established);
	}
}

static void add_originators(struct ext_state *state)
{
	struct ext_nexthops set;
	struct cr_originator *originator;

	ext_state_each (state, cr_originators, &cr_originators, originator, name) {
		const struct cr_outsegment *out = originator->active ? originator->active->out
								     : NULL;
		const struct cr_leg *leg = cr_leg_of(originator, originator->active);
		const char *reason = cr_originator_report(originator);
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", originator->name);
		json_object_int_add(row, "local-id", originator->local_id);
		ext_ingress_status(&originator->ingress, reason,
				   leg ? cr_leg_path(originator, leg) ?: &leg->path : NULL, row);
		if (out && out->peer)
			json_object_string_addf(row, "downstream", "%pI4", &out->peer->id);
		if (out)
			json_object_int_add(row, "bandwidth", (int64_t)out->bandwidth * 8);
		if (originator->last_error.status || originator->last_error.detail)
			json_object_string_add(row, "last-error",
					       cr_error_text(originator->last_error));
		json_object_int_add(row, "attempts", originator->attempts);
		ext_ingress_state(&originator->ingress, state, row);
		cr_lsp_nexthops(originator->active, &set);
		ext_nexthops_state(&set, row);
		add_paths(originator, row);
		ext_state_add(state, row);
	}
}

static void add_segments(struct ext_state *state)
{
	struct cr_lsp *lsp;

	ext_state_each (state, cr_lsps, &cr_lsps, lsp, id)
		add_segment(state, lsp);
}

static void add_errors(struct ext_state *state)
{
	for (size_t i = 0; cr_error_noted(i); i++) {
		const struct cr_noted_error *noted = cr_error_noted(i);
		json_object *row = row_for(&noted->id);

		json_object_string_add(row, "last-error", noted->text);
		json_object_int_add(row, "age", monotime(NULL) - noted->when);
		ext_state_add(state, row);
	}
}

static void add_totals(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	uint32_t established = 0;
	struct cr_lsp *lsp;

	frr_each (cr_lsps, &cr_lsps, lsp)
		established += lsp->state == CR_ESTABLISHED;
	json_object_int_add(totals, "total-segments", (int64_t)cr_lsps_count(&cr_lsps));
	json_object_int_add(totals, "established-segments", established);
	ext_state_add(state, totals);
}

const struct ext_state_list cr_state[] = {
	{ "lsp", add_originators, ext_state_name },
	{ "segment", add_segments },
	{ "link", add_links },
	{ "error", add_errors },
	{ "", add_totals },
	{},
};
