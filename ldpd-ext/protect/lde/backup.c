// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the repair for each FEC that goes through a resource, and keeps zebra's copy right. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

struct backups_head protect_backups = INIT_RBTREE_UNIQ(protect_backups);

static struct backup *backup_next_with(const struct ext_fec_key *key, struct backup *after)
{
	struct backup first, *backup;

	first.key = *key;
	first.resource = NULL;
	backup = after ? backups_next(&protect_backups, after)
		       : backups_find_gteq(&protect_backups, &first);
	return backup && ext_fec_key_cmp(&backup->key, key) == 0 ? backup : NULL;
}

static bool try_merge(struct backup *backup, struct in_addr merge, uint32_t label,
		      uint32_t *merge_label)
{
	const struct bypass *bypass = bypass_get(backup->resource, merge, false);

	if (!bypass)
		return false;
	if (bypass->reason[0] || (label != MPLS_LABEL_IMPLICIT_NULL &&
				  bypass->sent.nexthop.label_count == MPLS_MAX_LABELS)) {
		backup->refused = bypass;
		return false;
	}
	backup->bypass = bypass;
	*merge_label = label;
	return true;
}

static bool try_tuples(struct backup *backup, const struct nnh_tuples *tuples,
		       uint32_t *merge_label)
{
	backup->reason = "the neighbor's next hop is this router";
	for (size_t i = 0; i < tuples->count; i++) {
		struct in_addr router = tuples->at[i].router;

		if (router.s_addr && !IPV4_ADDR_SAME(&router, &ext_router_id) &&
		    !IPV4_ADDR_SAME(&router, &backup->resource->neighbor) &&
		    try_merge(backup, router, tuples->at[i].label, merge_label))
			return true;
	}
	return false;
}

static bool try_alternate(struct backup *backup, const struct alternate *alternate,
			  enum coverage coverage, uint32_t *merge_label)
{
	const struct bypass *bypass = alternate->coverage == coverage
					      ? bypass_get(backup->resource, alternate->id, true)
					      : NULL;

	if (!bypass || bypass->reason[0])
		return false;
	backup->bypass = bypass;
	*merge_label = alternate->label;
	return true;
}

static bool try_next_nexthop(struct backup *backup, const struct ext_ted_edge *edge, uint32_t label,
			     uint32_t *merge_label)
{
	struct in_addr router = ext_ted_id(edge->to);

	return !IPV4_ADDR_SAME(&router, &ext_router_id) &&
	       !dwl_doubt(edge->to, &backup->key.prefix, &(struct dwl_segment){ label }) &&
	       try_merge(backup, router, label, merge_label);
}

/* draft-tian 5.3.1: the label is the same everywhere, so only the router has to be found. */
static bool try_dwl(struct backup *backup, uint32_t label, uint32_t *merge_label)
{
	const struct fec_node *fn = backup->key.via.family ? NULL
							   : ext_route_find(&backup->key.prefix);
	uint32_t neighbor = fn ? ext_ted_router_in(LIST_FIRST(&fn->nexthops)->route_type,
						   backup->resource->neighbor)
			       : EXT_TED_NONE;
	uint32_t *exits = neighbor == EXT_TED_NONE ? NULL
						   : ext_spf_exits(neighbor, &backup->key.prefix);
	bool found = false;

	backup->resource->uses_ted = backup->resource->uses_dwls = true;
	for (size_t i = 0; i < darr_len(exits); i++)
		ext_ted_each_edge (edge, neighbor)
			found = found || (ext_spf_is_next_hop(edge, exits[i]) &&
					  try_next_nexthop(backup, edge, label, merge_label));
	darr_free(exits);
	return found;
}

static bool try_node(struct backup *backup, const struct ext_nhlfe *nhlfe, uint32_t *merge_label)
{
	const struct nnh_tuples *tuples = nnh_lookup(nhlfe->peer, &backup->key);

	backup->has_tuples = tuples;
	if (tuples)
		return try_tuples(backup, tuples, merge_label);

	if (!IS_MPLS_UNRESERVED_LABEL(nhlfe->received) ||
	    (ext_prefix_is_host(&backup->key.prefix) &&
	     ext_peer_has_address(nhlfe->peer, &backup->key.prefix))) {
		backup->reason = "the neighbor is the last hop";
		return false;
	}
	backup->reason =
		"the neighbor gives no next-nexthop label; it needs \"advertise on-request\"";
	return dwl_in_range(nhlfe->received) && try_dwl(backup, nhlfe->received, merge_label);
}

static void choose(struct backup *backup, const struct ext_lsp *lsp, const struct ext_nhlfe *nhlfe,
		   uint32_t *merge_label)
{
	uint32_t outgoing = nhlfe->nexthop.label_count ? nhlfe->nexthop.labels[0]
						       : MPLS_LABEL_IMPLICIT_NULL;
	struct alternate alternate = {};
	const struct bypass *refused;

	backup->bypass = backup->refused = NULL;
	backup->coverage = COVERAGE_NONE;
	if (!IS_MPLS_UNRESERVED_LABEL(lsp->label)) {
		backup->reason = "it has no local label";
		return;
	}

	backup->coverage = COVERAGE_NODE;
	if (try_node(backup, nhlfe, merge_label))
		return;
	if (backup->resource->config->auto_bypass)
		alternate = alternate_find(backup->resource, &backup->key);
	if (try_alternate(backup, &alternate, COVERAGE_NODE, merge_label))
		return;

	refused = backup->refused;
	backup->coverage = COVERAGE_LINK;
	if (!try_merge(backup, backup->resource->neighbor, outgoing, merge_label) &&
	    !try_alternate(backup, &alternate, COVERAGE_LINK, merge_label))
		backup->coverage = COVERAGE_NONE;
	if (refused || backup->bypass)
		backup->refused = refused;
}

const char *backup_reason(const struct backup *backup)
{
	const struct bypass *refused = backup->refused;
	const char *refusal;
	static char text[320];

	if (!refused)
		return backup->reason;
	refusal = refused->reason[0] ? refused->reason
				     : "the bypass leaves no room for one more label";
	if (!IPV4_ADDR_SAME(&refused->merge, &backup->resource->neighbor))
		return refusal;
	snprintf(text, sizeof(text), "%s, and %s", backup->reason, refusal);
	return text;
}

static void note_coverage(struct backup *backup)
{
	struct in_addr merge = backup->bypass ? backup->bypass->merge : (struct in_addr){};
	struct in_addr neighbor = backup->resource->neighbor;

	if (backup->since && backup->noted_coverage == backup->coverage &&
	    IPV4_ADDR_SAME(&backup->noted_merge, &merge))
		return;
	backup->noted_coverage = backup->coverage;
	backup->noted_merge = merge;
	if (backup->coverage == COVERAGE_NODE)
		backup->since = ext_journal_note(&protect_feature, &backup->key, neighbor,
						 "node-protected", "by the bypass %s",
						 backup->bypass->tunnel);
	else
		backup->since = ext_journal_note(&protect_feature, &backup->key, neighbor,
						 backup->bypass ? "link-protected" : "unprotected",
						 "%s", backup_reason(backup));
}

static void withdraw_repair(struct backup *backup)
{
	if (!backup->sent.bypass)
		return;
	backup->sent.bypass = 0;
	ext_zapi_send(&backup->sent);
	count_backup(backup);
}

static void prepare(struct backup *backup, const struct ext_lsp *lsp, const struct ext_nhlfe *nhlfe)
{
	struct protect_repair_msg repair = {
		.type = EXT_ZAPI_REPAIR,
		.resource = backup->resource->id,
		.label = lsp->label,
		.outgoing = nhlfe->nexthop.label_count ? nhlfe->nexthop.labels[0]
						       : MPLS_LABEL_IMPLICIT_NULL,
		.gateway = nhlfe->nexthop.gateway,
	};

	choose(backup, lsp, nhlfe, &repair.merge_label);
	note_coverage(backup);
	if (!backup->bypass || repair.label != backup->sent.label)
		withdraw_repair(backup);
	if (!backup->bypass)
		return;

	repair.bypass = backup->bypass->id;
	if (backup->coverage == COVERAGE_LINK)
		repair.flags = PROTECT_FOR_LINK;
	if (lsp->routed)
		repair.route = backup->key.prefix;
	if (memcmp(&repair, &backup->sent, sizeof(repair)) != 0)
		ext_zapi_send(&repair);
	backup->sent = repair;
	count_backup(backup);
}

static struct backup *backup_get(const struct ext_fec_key *key, struct resource *resource)
{
	struct backup wanted, *backup;

	wanted.key = *key;
	wanted.resource = resource;
	backup = backups_find(&protect_backups, &wanted);
	if (!backup) {
		backup = XCALLOC(MTYPE_PROTECT, sizeof(*backup));
		backup->key = *key;
		backup->resource = resource;
		backups_add(&protect_backups, backup);
		resource_backups_add_tail(&resource->backups, backup);
	}
	return backup;
}

static void backup_free(struct backup *backup)
{
	withdraw_repair(backup);
	backups_del(&protect_backups, backup);
	resource_backups_del(&backup->resource->backups, backup);
	XFREE(MTYPE_PROTECT, backup);
}

static bool is_in_use(const struct backup *backup)
{
	return protect_phase_holds(backup->resource->report.phase) && backup->sent.bypass;
}

bool backups_retain(const struct ext_fec_key *key)
{
	for (struct backup *backup = backup_next_with(key, NULL); backup;
	     backup = backup_next_with(key, backup))
		if (is_in_use(backup))
			return true;
	return false;
}

/*
 * A repair that is in use stays as it is, until the FEC has some other next hop or
 * this one is back.
 */
void backups_update(const struct ext_fec_key *key)
{
	struct resource *resources[MULTIPATH_NUM];
	struct backup *backup, *next;
	struct ext_lsp lsp;

	if (!resources_count(&protect_resources))
		return;

	ext_lsp_get(key, &lsp);
	turn_update(key, &lsp);
	for (size_t i = 0; i < lsp.count; i++) {
		resources[i] = resource_get(lsp.nhlfes[i].peer, lsp.nhlfes[i].nexthop.ifindex);
		backup = resources[i] ? backup_get(key, resources[i]) : NULL;
		if (backup &&
		    !(is_in_use(backup) && protect_phase_repairs(resources[i]->report.phase)))
			prepare(backup, &lsp, &lsp.nhlfes[i]);
	}

	for (backup = backup_next_with(key, NULL); backup; backup = next) {
		bool current = !lsp.count && is_in_use(backup);

		next = backup_next_with(key, backup);
		for (size_t i = 0; i < lsp.count; i++)
			current |= resources[i] == backup->resource;
		if (!current)
			backup_free(backup);
	}
}

/* Updating a FEC frees no backup of this resource but that FEC's. */
void backups_review(struct resource *resource)
{
	struct ext_fec_key key;
	struct backup *backup;

	resource->stale = resource->uses_ted = resource->uses_dwls = false;
	frr_each_safe (resource_backups, &resource->backups, backup) {
		key = backup->key;
		backups_update(&key);
	}
	bypasses_prune(resource);
}

void backups_release(struct resource *resource, bool drop)
{
	struct ext_fec_key key;
	struct backup *backup;

	frr_each_safe (resource_backups, &resource->backups, backup) {
		key = backup->key;
		if (drop)
			backup_free(backup);
		else
			backups_update(&key);
		ext_fec_retention_ended(&key);
	}
}
