// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: operational state and notifications. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/protect/lde/protect.h"

static const char *const causes[] = { "carrier", "bfd", "session" };

static struct resource last;
static time_t last_time;
static uint32_t switchovers;

static json_object *add_resource_id(const struct resource *resource, json_object *row)
{
	const struct ext_interface *interface = ext_interface_by_index(resource->ifindex);

	json_object_string_addf(row, "lsr-id", "%pI4", &resource->neighbor);
	if (interface)
		json_object_string_add(row, "interface", interface->name);
	return row;
}

static json_object *last_switchover(void)
{
	json_object *row = add_resource_id(&last, json_object_new_object());

	json_object_string_add(row, "cause", causes[last.report.cause]);
	json_object_int_add(row, "labels", last.report.labels);
	json_object_int_add(row, "routes", last.report.routes);
	json_object_int_add(row, "microseconds", last.report.microseconds);
	return row;
}

void protect_note_switchover(const struct resource *resource,
			     const struct protect_report_msg *report)
{
	last.neighbor = resource->neighbor;
	last.ifindex = resource->ifindex;
	last.report = *report;
	last_time = monotime(NULL);
	switchovers++;
	zlog_notice("lsr-id %pI4 has failed (%s): %u labels and %u routes are on their bypasses",
		    &resource->neighbor, causes[last.report.cause], last.report.labels,
		    last.report.routes);
	ext_notify("protection-switched", last_switchover());
}

void protect_note_revert(const struct resource *resource)
{
	zlog_notice("lsr-id %pI4: no traffic is on its bypasses any more", &resource->neighbor);
	ext_notify("protection-reverted", add_resource_id(resource, json_object_new_object()));
}

static void add_bypass(struct ext_state *state, const struct resource *resource,
		       const struct bypass *bypass)
{
	json_object *row = add_resource_id(resource, json_object_new_object());
	struct ext_nexthops set;

	set.count = 0;
	json_object_string_addf(row, "merge-point", "%pI4", &bypass->merge);
	if (!bypass->reason[0]) {
		json_object_string_add(row, "tunnel", bypass->tunnel);
		if (bypass->mtu < resource->mtu)
			json_object_int_add(row, "narrow-mtu", bypass->mtu);
		ext_nexthops_add(&set, &bypass->sent.nexthop, NO_LABEL);
	}
	ext_json_status(row, bypass->reason[0] ? bypass->reason : ext_lsp_obstacle(0, NO_LABEL));
	ext_meter_state(bypass->metered, row);
	ext_nexthops_state(&set, row);
	ext_state_add(state, row);
}

static void add_resource(struct ext_state *state, struct resource *resource)
{
	json_object *row = add_resource_id(resource, json_object_new_object());

	json_object_string_add(row, "state",
			       protect_phase_holds(resource->report.phase) ? "repairing"
			       : resource->report.failures		   ? "failed"
									   : "ready");
	json_object_string_add(row, "phase", protect_phase_name(resource->report.phase));
	if (resource->comeback.stage == COMEBACK_AWAITED)
		json_object_string_add(row, "awaiting",
				       resource->comeback.lacks ? resource->comeback.lacks
								: "the revert delay");
	if (resource->bfd.address.family)
		json_object_string_add(row, "bfd", resource->report.bfd_up ? "up" : "down");
	json_object_int_add(row, "prepared", resource->report.prepared);
	json_object_int_add(row, "held", resource->report.held);
	if (resource->report.type)
		json_object_string_add(row, "switch",
				       resource->report.slow[0] ? "rewrite" : "one-step");
	if (resource->report.slow[0])
		json_object_string_add(row, "reason", resource->report.slow);
	for (size_t cause = 0; cause < array_size(causes); cause++)
		if (resource->report.failures & 1U << cause && !ext_json_get(row, "cause"))
			json_object_string_add(row, "cause", causes[cause]);
	json_object_boolean_add(row, "session", ext_peer_by_id(resource->neighbor));
	ext_state_add(state, row);
}

/* The neighbors that are protected or named. That of "any" is 0.0.0.0. */
static struct in_addr *neighbor_ids(void)
{
	const struct protect_entry *entry;
	struct resource *resource;
	struct in_addr *ids = NULL;

	frr_each (resources, &protect_resources, resource)
		darr_push(ids, resource->neighbor);
	darr_foreach_p (protect_config.entries, entry)
		darr_push(ids, entry->any ? (struct in_addr){} : entry->neighbor);
	return ids;
}

#define each_resource_of(id, resource)                                                             \
	for (struct resource *resource =                                                           \
		     resources_find_gteq(&protect_resources,                                       \
					 &(struct resource){ .neighbor = id });                    \
	     resource && resource->neighbor.s_addr == (id).s_addr;                                 \
	     resource = resources_next(&protect_resources, resource))

/* What is configured and has no effect is shown too, so that a mistyped name or address shows. */
static void add_neighbor(struct ext_state *state, struct in_addr id)
{
	uint32_t rows = state->rows;
	json_object *row;

	each_resource_of (id, resource)
		add_resource(state, resource);
	if (!id.s_addr || rows != state->rows)
		return;
	row = json_object_new_object();
	json_object_string_addf(row, "lsr-id", "%pI4", &id);
	json_object_string_add(row, "state", "absent");
	json_object_boolean_add(row, "session", ext_peer_by_id(id));
	ext_state_add(state, row);
}

static void add_neighbors(struct ext_state *state)
{
	ext_state_by_id(state, neighbor_ids(), add_neighbor);
}

static void add_idle_bypasses(struct ext_state *state, const struct protect_entry *entry)
{
	const struct protect_named_bypass *bypass;
	struct ext_tunnel tunnel;

	darr_foreach_p (entry->bypasses, bypass) {
		const char *reason = bypass_tunnel(bypass, &tunnel);
		json_object *row;

		if (!reason)
			continue;
		row = json_object_new_object();
		if (!entry->any)
			json_object_string_addf(row, "lsr-id", "%pI4", &entry->neighbor);
		json_object_string_addf(row, "tunnel", "%s %s", bypass->type, bypass->name);
		ext_json_status(row, reason);
		ext_state_add(state, row);
	}
}

static void add_bypasses_of(struct ext_state *state, struct in_addr id)
{
	const struct protect_entry *entry = protect_entry_for(id);
	struct bypass *bypass;

	each_resource_of (id, resource)
		frr_each (bypasses, &resource->bypasses, bypass)
			add_bypass(state, resource, bypass);
	if (entry && entry->any == !id.s_addr)
		add_idle_bypasses(state, entry);
}

static void add_bypasses(struct ext_state *state)
{
	ext_state_by_id(state, neighbor_ids(), add_bypasses_of);
}

static void add_repair(const struct backup *backup, json_object *row)
{
	struct ext_nexthops set;

	if (!backup->bypass)
		return;
	set.count = 0;
	ext_nexthops_add(&set, &backup->bypass->sent.nexthop, backup->sent.merge_label);
	ext_json_label(row, "local-label", backup->sent.label);
	json_object_string_add(row, "tunnel", backup->bypass->tunnel);
	json_object_boolean_add(row, "repairing",
				protect_phase_repairs(backup->resource->report.phase));
	ext_nexthops_state(&set, row);
}

static void add_backup(struct ext_state *state, const struct backup *backup)
{
	static const char *const coverages[] = { "none", "link", "node" };
	json_object *row = json_object_new_object();

	ext_fec_key_state(&backup->key, row);
	add_resource_id(backup->resource, row);
	json_object_string_add(row, "coverage", coverages[backup->coverage]);
	if (backup->bypass) {
		json_object_string_addf(row, "merge-point", "%pI4", &backup->bypass->merge);
		json_object_int_add(row, "merge-label", backup->sent.merge_label);
	}
	if (backup->coverage != COVERAGE_NODE)
		json_object_string_add(row, "reason", backup_reason(backup));
	if (state->only.len)
		add_repair(backup, row);
	ext_journal_state(&protect_feature, &backup->key, backup->resource->neighbor, backup->since,
			  state, row);
	ext_state_add(state, row);
}

static void add_backups(struct ext_state *state)
{
	struct backup *backup;

	ext_state_each (state, backups, &protect_backups, backup, key)
		add_backup(state, backup);
}

static void add_last_switchover(struct ext_state *state)
{
	json_object *row;

	if (!switchovers)
		return;
	row = last_switchover();
	json_object_int_add(row, "age", monotime(NULL) - last_time);
	ext_state_add(state, row);
}

static void add_totals(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	uint32_t counts[COVERAGE_NODE + 1] = {};
	struct backup *backup;

	frr_each (backups, &protect_backups, backup)
		counts[backup->coverage]++;
	json_object_int_add(totals, "node-protected", counts[COVERAGE_NODE]);
	json_object_int_add(totals, "link-protected", counts[COVERAGE_LINK]);
	json_object_int_add(totals, "unprotected", counts[COVERAGE_NONE]);
	json_object_int_add(totals, "switchovers", switchovers);
	ext_state_add(state, totals);
}

const struct ext_state_list protect_state[] = {
	{ "neighbor", add_neighbors },
	{ "bypass", add_bypasses },
	{ "fec", add_backups, ext_state_prefix },
	{ "last-switchover", add_last_switchover },
	{ "", add_totals },
	{},
};
