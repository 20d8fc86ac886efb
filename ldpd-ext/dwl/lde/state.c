// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/dwl/lde/dwl.h"

static const char *const origins[] = {
	[DWL_BIND] = "bind",
	[DWL_DERIVE] = "derive",
	[DWL_ADOPTED] = "adopted",
};

static uint32_t local_label(const struct dwl_key *key)
{
	struct ext_fec_key lib_key = { key->prefix };
	const struct ext_fec *lm = key->lm ? ext_lib_find(&dwl_lm_lib, &lib_key) : NULL;
	const struct fec_node *fn = key->lm ? NULL : ext_route_find(&key->prefix);

	if (lm)
		return dwl_lm_label(lm);
	return fn ? fn->local_label : NO_LABEL;
}

static const char *explain(const struct dwl_key *key, struct dwl_assignment assigned,
			   const struct ext_nexthops *set, bool egress)
{
	const struct dwl_fec *fec = dwl_fec_find(key);
	uint32_t label = local_label(key);

	if (!dwl_range.id && assigned.label != NO_LABEL)
		return "no range is configured";
	if (ext_reservation_obstacle(&dwl_range))
		return "the range is not reserved";
	if (assigned.label != NO_LABEL && !dwl_in_range(assigned.label))
		return "the label lies outside the range";
	if (!set->count && key->lm)
		return ext_route_match(&key->prefix)
			       ? "no next hop has a mapping, and no interface that is up has it"
			       : "no route covers the address";
	if (!set->count)
		return ext_route_find(&key->prefix) ? "no mapping from a next hop"
						    : "no route for exactly this prefix";
	if (label == NO_LABEL)
		return "\"label local allocate\" gives it no label, or there is none left";
	if (ext_lsp_obstacle(fec ? fec->sent : 0, label))
		return ext_lsp_obstacle(fec ? fec->sent : 0, label);
	if (!IS_MPLS_UNRESERVED_LABEL(label))
		return NULL;
	return egress && ext_pop_obstacle() ? ext_pop_obstacle() : ext_all_input_obstacle();
}

static void add_row(struct ext_state *state, const struct dwl_key *key, const struct dwl_fec *fec,
		    struct dwl_assignment assigned)
{
	const char *conflict = fec ? dwl_conflict(fec) : NULL;
	struct ext_fec_key fec_key = dwl_journal_key(key);
	struct ext_nexthops set;
	json_object *row;
	bool egress;

	egress = key->lm ? dwl_lm_nexthops(&key->prefix, &set)
			 : dwl_plain_nexthops(&key->prefix, &set);

	row = json_object_new_object();
	json_object_string_addf(row, "prefix", "%pLP", &key->prefix);
	json_object_string_add(row, "type", dwl_key_type(key));
	if (assigned.label <= MPLS_LABEL_MAX)
		json_object_int_add(row, "dwl", assigned.label);
	if (assigned.label != NO_LABEL)
		json_object_string_add(row, "origin", origins[assigned.origin]);
	ext_json_label(row, "local-label", local_label(key));
	if (conflict)
		json_object_string_add(row, "conflict", conflict);
	ext_json_status(row, explain(key, assigned, &set, egress));
	ext_nexthops_state(&set, row);
	if (assigned.label != NO_LABEL && assigned.origin == DWL_ADOPTED)
		json_object_string_addf(row, "adopted-from", "%pI4", &assigned.from);
	ext_journal_state(&dwl_feature, &fec_key, (struct in_addr){}, fec ? fec->since : 0, state,
			  row);
	ext_state_add(state, row);
}

/* Moves the key on to the least that a FEC, a bind or an LM-Address has. */
static bool find_key(struct dwl_key *key)
{
	struct ext_fec first_lm = { .key.prefix = key->prefix };
	struct dwl_fec first = { .key = *key };
	const struct dwl_fec *fec = dwl_fecs_find_gteq(&dwl_fecs, &first);
	const struct ext_fec *lm = ext_fecs_find_gteq(&dwl_lm_lib.fecs, &first_lm);
	const struct dwl_rule *bind = dwl_bind_from(key);

	if (lm)
		*key = (struct dwl_key){ lm->key.prefix, true };
	if (fec && (!lm || memcmp(&fec->key, key, sizeof(*key)) < 0))
		*key = fec->key;
	if (bind && ((!lm && !fec) || memcmp(&bind->key, key, sizeof(*key)) < 0))
		*key = bind->key;
	return fec || lm || bind;
}

static void add_fecs(struct ext_state *state)
{
	struct dwl_key key;

	ext_state_start(state, &key, sizeof(key));
	for (; find_key(&key) && ext_state_takes(state, &key, sizeof(key));
	     key.prefix.len += key.lm, key.lm = !key.lm) {
		const struct dwl_fec *fec = dwl_fec_find(&key);
		const struct dwl_rule *bind = dwl_bind_find(&key);

		if (fec && fec->assigned.label != NO_LABEL)
			add_row(state, &key, fec, fec->assigned);
		else if (bind)
			add_row(state, &key, NULL,
				(struct dwl_assignment){ bind->label, DWL_BIND });
		else if (key.lm && ext_lib_find(&dwl_lm_lib, &(struct ext_fec_key){ key.prefix }))
			add_row(state, &key, NULL, (struct dwl_assignment){ NO_LABEL });
	}
}

static void add_totals(struct ext_state *state)
{
	const char *problem = ext_reservation_obstacle(&dwl_range);
	json_object *totals = json_object_new_object();
	uint32_t total = 0, conflicts = 0;
	struct dwl_fec *fec;

	frr_each (dwl_fecs, &dwl_fecs, fec) {
		total += fec->assigned.label != NO_LABEL;
		conflicts += fec->in_conflict;
	}
	if (dwl_range.id) {
		json_object_int_add(totals, "range-low", dwl_range.low);
		json_object_int_add(totals, "range-high", dwl_range.high);
		problem = problem ? problem : ext_label_obstacle(dwl_range.high);
	}
	if (problem)
		json_object_string_add(totals, "range-problem", problem);
	json_object_int_add(totals, "total-fecs", total);
	json_object_int_add(totals, "conflicts", conflicts);
	ext_state_add(state, totals);
}


const struct ext_state_list dwl_state[] = {
	{ "fec", add_fecs, ext_state_prefix },
	{ "", add_totals },
	{},
};
