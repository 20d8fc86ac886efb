// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the repair for each FEC that goes through a guard, and keeps zebra's copy right. */

#include <zebra.h>

#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

struct shares_head protect_shares = INIT_RBTREE_UNIQ(protect_shares);

static struct share *share_next_with(const struct ext_fec_key *key, struct share *after)
{
	struct share first, *share;

	first.key = *key;
	first.guard = NULL;
	share = after ? shares_next(&protect_shares, after)
		      : shares_find_gteq(&protect_shares, &first);
	return share && ext_fec_key_cmp(&share->key, key) == 0 ? share : NULL;
}

static bool try_merge(struct share *share, struct in_addr merge, uint32_t label,
		      uint32_t *merge_label)
{
	const struct bypass *bypass = bypass_get(share->guard, merge);

	if (!bypass)
		return false;
	if (bypass->reason[0] || (label != MPLS_LABEL_IMPLICIT_NULL &&
				  bypass->sent.nexthop.label_count == MPLS_MAX_LABELS)) {
		share->refused = bypass;
		return false;
	}
	share->bypass = bypass;
	*merge_label = label;
	return true;
}

static bool try_tuples(struct share *share, const struct nnh_tuples *tuples, uint32_t *merge_label)
{
	share->reason = "the neighbor's next hop is this router";
	for (size_t i = 0; i < tuples->count; i++) {
		struct in_addr router = tuples->at[i].router;

		if (router.s_addr && !IPV4_ADDR_SAME(&router, &ext_router_id) &&
		    !IPV4_ADDR_SAME(&router, &share->guard->neighbor) &&
		    try_merge(share, router, tuples->at[i].label, merge_label))
			return true;
	}
	return false;
}

/* A stock router among the neighbor's next hops has labels of its own. */
static bool has_dwls(struct guard *guard, struct in_addr router)
{
	struct dwl_segment segment;
	struct ext_prefix prefix;

	ext_prefix_set_host(&prefix, AF_INET, &router);
	if (!dwl_lookup(&prefix, false, &segment))
		return true;
	guard->lacks_dwl = true;
	return false;
}

/* draft-tian 5.3.1: the label is the same everywhere, so only the router has to be found. */
static bool try_dwl(struct share *share, uint32_t label, uint32_t *merge_label)
{
	uint32_t neighbor = ext_ted_router(share->guard->neighbor);
	uint32_t egress = ext_ted_owner(share->key.via.family ? &share->key.via
							      : &share->key.prefix);

	share->guard->uses_ted = true;
	if (neighbor == EXT_TED_NONE || egress == EXT_TED_NONE)
		return try_merge(share, (struct in_addr){}, label, merge_label);

	ext_ted_each_edge (edge, neighbor) {
		struct in_addr router = ext_ted_id(edge->to);

		if (edge->metric + ext_ted_distance(edge->to, egress) ==
			    ext_ted_distance(neighbor, egress) &&
		    !IPV4_ADDR_SAME(&router, &ext_router_id) && has_dwls(share->guard, router) &&
		    try_merge(share, router, label, merge_label))
			return true;
	}
	return false;
}

static bool try_node(struct share *share, const struct ext_nhlfe *nhlfe, uint32_t *merge_label)
{
	const struct nnh_tuples *tuples = nnh_lookup(nhlfe->peer, &share->key);

	if (tuples)
		return try_tuples(share, tuples, merge_label);

	if (!IS_MPLS_UNRESERVED_LABEL(nhlfe->received) ||
	    (ext_prefix_is_host(&share->key.prefix) &&
	     ext_peer_has_address(nhlfe->peer, &share->key.prefix))) {
		share->reason = "the neighbor is the last hop";
		return false;
	}
	share->reason =
		"the neighbor gives no next-nexthop label; it needs \"advertise on-request\"";
	return dwl_in_range(nhlfe->received) && try_dwl(share, nhlfe->received, merge_label);
}

static void choose(struct share *share, const struct ext_lsp *lsp, const struct ext_nhlfe *nhlfe,
		   uint32_t *merge_label)
{
	uint32_t outgoing = nhlfe->nexthop.label_count ? nhlfe->nexthop.labels[0]
						       : MPLS_LABEL_IMPLICIT_NULL;
	const struct bypass *refused;

	share->bypass = share->refused = NULL;
	share->coverage = COVERAGE_NONE;
	if (!IS_MPLS_UNRESERVED_LABEL(lsp->label)) {
		share->reason = "it has no local label";
		return;
	}

	if (try_node(share, nhlfe, merge_label)) {
		share->coverage = COVERAGE_NODE;
		return;
	}
	refused = share->refused;
	if (try_merge(share, share->guard->neighbor, outgoing, merge_label))
		share->coverage = COVERAGE_LINK;
	if (refused)
		share->refused = refused;
}

static void withdraw_repair(struct share *share)
{
	if (!share->sent.bypass)
		return;
	share->sent.bypass = 0;
	ext_zapi_send(&share->sent, sizeof(share->sent));
}

static void prepare(struct share *share, const struct ext_lsp *lsp, const struct ext_nhlfe *nhlfe)
{
	struct protect_repair_msg repair = {
		.type = EXT_ZAPI_REPAIR,
		.guard = share->guard->id,
		.label = lsp->label,
		.gateway = nhlfe->nexthop.gateway,
	};

	choose(share, lsp, nhlfe, &repair.merge_label);
	if (!share->bypass || repair.label != share->sent.label)
		withdraw_repair(share);
	if (!share->bypass)
		return;

	repair.bypass = share->bypass->id;
	if (share->coverage == COVERAGE_LINK)
		repair.flags = PROTECT_FOR_LINK;
	if (repair.flags && ext_prefix_covers(&share->key.prefix, &nhlfe->peer->remote))
		repair.flags |= PROTECT_TRANSPORT;
	if (lsp->routed)
		repair.route = share->key.prefix;
	if (memcmp(&repair, &share->sent, sizeof(repair)) != 0)
		ext_zapi_send(&repair, sizeof(repair));
	share->sent = repair;
}

static struct share *share_get(const struct ext_fec_key *key, struct guard *guard)
{
	struct share wanted, *share;

	wanted.key = *key;
	wanted.guard = guard;
	share = shares_find(&protect_shares, &wanted);
	if (!share) {
		share = XCALLOC(MTYPE_PROTECT, sizeof(*share));
		share->key = *key;
		share->guard = guard;
		shares_add(&protect_shares, share);
		guard_shares_add_tail(&guard->shares, share);
	}
	return share;
}

static void share_free(struct share *share)
{
	withdraw_repair(share);
	shares_del(&protect_shares, share);
	guard_shares_del(&share->guard->shares, share);
	XFREE(MTYPE_PROTECT, share);
}

static bool is_held(const struct share *share)
{
	return share->guard->report.held && share->sent.bypass;
}

bool shares_retain(const struct ext_fec_key *key)
{
	for (struct share *share = share_next_with(key, NULL); share;
	     share = share_next_with(key, share))
		if (is_held(share))
			return true;
	return false;
}

/*
 * A repair that is in use stays as it is, until the FEC has some other next hop or
 * this one is back.
 */
void shares_update(const struct ext_fec_key *key)
{
	struct guard *guards[MULTIPATH_NUM];
	struct share *share, *next;
	struct ext_lsp lsp;

	if (!guards_count(&protect_guards))
		return;

	ext_lsp_get(key, &lsp);
	for (size_t i = 0; i < lsp.count; i++) {
		guards[i] = guard_get(lsp.nhlfes[i].peer, lsp.nhlfes[i].nexthop.ifindex);
		share = guards[i] ? share_get(key, guards[i]) : NULL;
		if (share && !(is_held(share) && guards[i]->report.failures))
			prepare(share, &lsp, &lsp.nhlfes[i]);
	}

	for (share = share_next_with(key, NULL); share; share = next) {
		bool current = !lsp.count && is_held(share);

		next = share_next_with(key, share);
		for (size_t i = 0; i < lsp.count; i++)
			current |= guards[i] == share->guard;
		if (!current)
			share_free(share);
	}
}

/* Updating a FEC frees no share of this guard but that FEC's. */
void shares_review(struct guard *guard)
{
	struct ext_fec_key key;
	struct share *share;

	guard->lacks_dwl = false;
	frr_each_safe (guard_shares, &guard->shares, share) {
		key = share->key;
		shares_update(&key);
	}
	bypasses_prune(guard);
}

void shares_release(struct guard *guard, bool drop)
{
	struct ext_fec_key key;
	struct share *share;

	frr_each_safe (guard_shares, &guard->shares, share) {
		key = share->key;
		if (drop)
			share_free(share);
		else
			shares_update(&key);
		ext_fec_retention_ended(&key);
	}
}
