// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: operational state and notifications. */

#include <zebra.h>

#include "lib/darr.h"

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
	if (bypass->merge.s_addr)
		json_object_string_addf(row, "merge-point", "%pI4", &bypass->merge);
	if (!bypass->reason[0]) {
		json_object_string_add(row, "tunnel", bypass->tunnel);
		ext_nexthops_add(&set, &bypass->sent.nexthop, NO_LABEL);
	}
	ext_json_status(row, bypass->reason[0] ? bypass->reason : ext_lsp_obstacle(0, NO_LABEL));
	ext_nexthops_state(&set, row);
	ext_state_add(state, "bypass", row);
}

static void add_resource(struct ext_state *state, struct resource *resource)
{
	json_object *row = add_resource_id(resource, json_object_new_object());
	struct bypass *bypass;

	json_object_string_add(row, "state",
			       resource->report.held	   ? "repairing"
			       : resource->report.failures ? "failed"
							   : "ready");
	if (resource->bfd.address.family)
		json_object_string_add(row, "bfd", resource->report.bfd_up ? "up" : "down");
	json_object_int_add(row, "prepared", resource->report.prepared);
	json_object_int_add(row, "held", resource->report.held);
	ext_state_add(state, "neighbor", row);

	frr_each (bypasses, &resource->bypasses, bypass)
		add_bypass(state, resource, bypass);
}

/* What is configured and has no effect, so that a mistyped name or address shows */
static void add_idle(struct ext_state *state, const struct protect_entry *entry)
{
	const struct protect_named_bypass *bypass;
	const char *reason;
	struct ext_tunnel tunnel;
	bool named = !entry->any, in_use = false;
	struct resource *resource;
	json_object *row;

	frr_each (resources, &protect_resources, resource)
		in_use |= resource->config == entry;
	if (named && !in_use) {
		row = json_object_new_object();
		json_object_string_addf(row, "lsr-id", "%pI4", &entry->neighbor);
		json_object_string_add(row, "state", "absent");
		ext_state_add(state, "neighbor", row);
	}

	darr_foreach_p (entry->bypasses, bypass) {
		reason = bypass_tunnel(bypass, &tunnel);
		if (!reason)
			continue;
		row = json_object_new_object();
		if (named)
			json_object_string_addf(row, "lsr-id", "%pI4", &entry->neighbor);
		json_object_string_addf(row, "tunnel", "%s %s", bypass->type, bypass->name);
		ext_json_status(row, reason);
		ext_state_add(state, "bypass", row);
	}
}

static void add_backup(struct ext_state *state, const struct backup *backup)
{
	static const char *const coverages[] = { "none", "link", "node" };
	json_object *row = json_object_new_object();
	const struct bypass *refused = backup->refused;
	bool last_hop = refused && IPV4_ADDR_SAME(&refused->merge, &backup->resource->neighbor);
	const char *refusal = refused && !refused->reason[0]
				      ? "the bypass leaves no room for one more label"
			      : refused ? refused->reason
					: NULL;

	ext_fec_key_state(&backup->key, row);
	add_resource_id(backup->resource, row);
	json_object_string_add(row, "coverage", coverages[backup->coverage]);
	if (backup->bypass) {
		if (backup->bypass->merge.s_addr)
			json_object_string_addf(row, "merge-point", "%pI4", &backup->bypass->merge);
		json_object_int_add(row, "merge-label", backup->sent.merge_label);
	}
	if (backup->coverage != COVERAGE_NODE && last_hop)
		json_object_string_addf(row, "reason", "%s, and %s", backup->reason, refusal);
	else if (backup->coverage != COVERAGE_NODE)
		json_object_string_add(row, "reason", refusal ? refusal : backup->reason);
	if (backup->bypass && backup->sent.route.family == AF_INET6 &&
	    !backup->bypass->sent.gateway6.family)
		json_object_string_add(
			row, "reason",
			"transit only: this router's own route needs LDP over IPv6 on the bypass's first link");
	ext_state_add(state, "fec", row);
}

void protect_state(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	const struct protect_entry *entry;
	uint32_t counts[COVERAGE_NODE + 1] = {};
	struct resource *resource;
	struct backup *backup;

	frr_each (resources, &protect_resources, resource)
		add_resource(state, resource);
	darr_foreach_p (protect_config.entries, entry)
		add_idle(state, entry);
	frr_each (backups, &protect_backups, backup) {
		counts[backup->coverage]++;
		if (!state->filter[0])
			add_backup(state, backup);
	}

	if (switchovers) {
		json_object *row = last_switchover();

		json_object_int_add(row, "age", monotime(NULL) - last_time);
		ext_state_add(state, "last-switchover", row);
	}
	json_object_int_add(totals, "node-protected", counts[COVERAGE_NODE]);
	json_object_int_add(totals, "link-protected", counts[COVERAGE_LINK]);
	json_object_int_add(totals, "unprotected", counts[COVERAGE_NONE]);
	json_object_int_add(totals, "switchovers", switchovers);
	ext_state_add(state, NULL, totals);
}
