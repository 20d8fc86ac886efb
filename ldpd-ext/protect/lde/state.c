// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: operational state and notifications. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/protect/lde/protect.h"

static const char *const causes[] = { "carrier", "bfd", "session" };

static struct guard last;
static time_t last_time;
static uint32_t switchovers;

static json_object *add_guard_id(const struct guard *guard, json_object *row)
{
	const struct ext_interface *interface = ext_interface_by_index(guard->ifindex);

	json_object_string_addf(row, "lsr-id", "%pI4", &guard->neighbor);
	if (interface)
		json_object_string_add(row, "interface", interface->name);
	return row;
}

static json_object *last_switchover(void)
{
	json_object *row = add_guard_id(&last, json_object_new_object());

	json_object_string_add(row, "cause", causes[last.report.cause]);
	json_object_int_add(row, "labels", last.report.labels);
	json_object_int_add(row, "routes", last.report.routes);
	json_object_int_add(row, "microseconds", last.report.microseconds);
	return row;
}

void protect_note_switchover(const struct guard *guard, const struct protect_report_msg *report)
{
	last.neighbor = guard->neighbor;
	last.ifindex = guard->ifindex;
	last.report = *report;
	last_time = monotime(NULL);
	switchovers++;
	zlog_notice("lsr-id %pI4 has failed (%s): %u labels and %u routes are on their bypasses",
		    &guard->neighbor, causes[last.report.cause], last.report.labels,
		    last.report.routes);
	ext_notify("protection-switched", last_switchover());
}

void protect_note_revert(const struct guard *guard)
{
	zlog_notice("lsr-id %pI4: no traffic is on its bypasses any more", &guard->neighbor);
	ext_notify("protection-reverted", add_guard_id(guard, json_object_new_object()));
}

static void add_bypass(struct ext_state *state, const struct guard *guard,
		       const struct bypass *bypass)
{
	json_object *row = add_guard_id(guard, json_object_new_object());
	struct ext_nexthops set;

	set.count = 0;
	if (bypass->merge.s_addr)
		json_object_string_addf(row, "merge-point", "%pI4", &bypass->merge);
	if (!bypass->reason[0]) {
		json_object_string_add(row, "tunnel", bypass->tunnel);
		ext_nexthops_add(&set, &bypass->sent.nexthop, NO_LABEL);
	}
	ext_json_status(row, bypass->reason[0] ? bypass->reason : ext_fib_obstacle(NO_LABEL));
	ext_nexthops_state(&set, row);
	ext_state_add(state, "bypass", row);
}

static void add_guard(struct ext_state *state, struct guard *guard)
{
	json_object *row = add_guard_id(guard, json_object_new_object());
	struct bypass *bypass;

	json_object_string_add(row, "state",
			       guard->report.held	? "repairing"
			       : guard->report.failures ? "failed"
							: "ready");
	if (guard->bfd.address.family)
		json_object_string_add(row, "bfd", guard->report.bfd_up ? "up" : "down");
	json_object_int_add(row, "prepared", guard->report.prepared);
	json_object_int_add(row, "held", guard->report.held);
	ext_state_add(state, "neighbor", row);

	frr_each (bypasses, &guard->bypasses, bypass)
		add_bypass(state, guard, bypass);
}

/* What is configured and has no effect, so that a mistyped name or address shows */
static void add_idle(struct ext_state *state, const struct lyd_node *entry)
{
	const char *neighbor = ext_config_string(entry, "neighbor"), *reason;
	struct ext_tunnel tunnel;
	struct in_addr id;
	bool named = inet_pton(AF_INET, neighbor, &id) == 1, guarded = false;
	struct guard *guard;
	json_object *row;

	frr_each (guards, &protect_guards, guard)
		guarded |= guard->config == entry;
	if (named && !guarded) {
		row = json_object_new_object();
		json_object_string_add(row, "lsr-id", neighbor);
		json_object_string_add(row, "state", "absent");
		ext_state_add(state, "neighbor", row);
	}

	ext_config_each (bypass, entry, "bypass") {
		reason = bypass_tunnel(bypass, &tunnel);
		if (!reason)
			continue;
		row = json_object_new_object();
		if (named)
			json_object_string_add(row, "lsr-id", neighbor);
		json_object_string_addf(row, "tunnel", "%s %s", ext_config_string(bypass, "type"),
					ext_config_string(bypass, "name"));
		ext_json_status(row, reason);
		ext_state_add(state, "bypass", row);
	}
}

static void add_share(struct ext_state *state, const struct share *share)
{
	static const char *const coverages[] = { "none", "link", "node" };
	json_object *row = json_object_new_object();
	const struct bypass *refused = share->refused;
	bool last_hop = refused && IPV4_ADDR_SAME(&refused->merge, &share->guard->neighbor);
	const char *refusal = refused && !refused->reason[0]
				      ? "the bypass leaves no room for one more label"
			      : refused ? refused->reason
					: NULL;

	ext_fec_key_state(&share->key, row);
	add_guard_id(share->guard, row);
	json_object_string_add(row, "coverage", coverages[share->coverage]);
	if (share->bypass) {
		if (share->bypass->merge.s_addr)
			json_object_string_addf(row, "merge-point", "%pI4", &share->bypass->merge);
		json_object_int_add(row, "merge-label", share->sent.merge_label);
	}
	if (share->coverage != COVERAGE_NODE && last_hop)
		json_object_string_addf(row, "reason", "%s, and %s", share->reason, refusal);
	else if (share->coverage != COVERAGE_NODE)
		json_object_string_add(row, "reason", refusal ? refusal : share->reason);
	if (share->bypass && share->sent.route.family == AF_INET6 &&
	    !share->bypass->sent.gateway6.family)
		json_object_string_add(
			row, "reason",
			"transit only: this router's own route needs LDP over IPv6 on the bypass's first link");
	ext_state_add(state, "fec", row);
}

void protect_state(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	uint32_t counts[COVERAGE_NODE + 1] = {};
	struct guard *guard;
	struct share *share;

	frr_each (guards, &protect_guards, guard)
		add_guard(state, guard);
	for (const struct lyd_node *entry = protect_entries; entry; entry = ext_config_next(entry))
		add_idle(state, entry);
	frr_each (shares, &protect_shares, share) {
		counts[share->coverage]++;
		if (!state->filter[0])
			add_share(state, share);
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
