// SPDX-License-Identifier: GPL-2.0-or-later
/* Sets labels aside for ldpd, and names whatever has them already. */

#include <zebra.h>

#include "zebra/label_manager.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/stale.h"

/* lde's ordinary labels are in another session. */
#define RESERVING_SESSION 0
/* Added to the session of a chunk that an earlier ldpd had */
#define KEPT 0x100

static struct event *sweep_timer;

static bool is_reservation(const struct label_manager_chunk *chunk)
{
	return chunk->proto == ZEBRA_ROUTE_LDP && chunk->session_id == RESERVING_SESSION;
}

/* Through a restart */

static bool is_kept(const struct label_manager_chunk *chunk)
{
	return chunk->proto == ZEBRA_ROUTE_LDP && chunk->session_id >= KEPT;
}

static bool is_kept_reservation(const struct label_manager_chunk *chunk)
{
	return is_kept(chunk) && chunk->session_id == RESERVING_SESSION + KEPT;
}

void ext_chunks_keep(uint32_t session)
{
	struct label_manager_chunk *chunk;
	struct listnode *node;

	event_cancel(&sweep_timer);
	for (ALL_LIST_ELEMENTS_RO(lbl_mgr.lc_list, node, chunk))
		if (chunk->proto == ZEBRA_ROUTE_LDP && chunk->session_id == session)
			chunk->session_id += KEPT;
}

void ext_chunk_keep(uint32_t session, uint32_t low, uint32_t high)
{
	assign_label_chunk(ZEBRA_ROUTE_LDP, 0, session + KEPT, 0, high - low + 1, low);
}

void ext_chunks_each_kept(void (*each)(uint32_t session, uint32_t low, uint32_t high, void *arg),
			  void *arg)
{
	struct label_manager_chunk *chunk;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(lbl_mgr.lc_list, node, chunk))
		if (is_kept(chunk))
			each(chunk->session_id - KEPT, chunk->start, chunk->end, arg);
}

static void release_kept(uint32_t low, uint32_t high, bool only_reservations)
{
	struct label_manager_chunk *chunk;
	struct listnode *node, *next;

	for (ALL_LIST_ELEMENTS(lbl_mgr.lc_list, node, next, chunk)) {
		if (chunk->start > high)
			break;
		if (is_kept(chunk) && chunk->end >= low &&
		    (!only_reservations || is_kept_reservation(chunk)))
			release_label_chunk(chunk->proto, chunk->instance, chunk->session_id,
					    chunk->start, chunk->end);
	}
}

static void sweep(struct event *event)
{
	release_kept(0, MPLS_LABEL_MAX, false);
}

void ext_chunks_sweep(uint32_t seconds)
{
	release_kept(0, MPLS_LABEL_MAX, true);
	event_add_timer(zrouter.master, sweep, NULL, seconds, &sweep_timer);
}

/* It comes ahead of the label manager's own answer. */
static int chunk_wanted(struct label_manager_chunk **chunk, struct zserv *client, uint8_t keep,
			uint32_t size, uint32_t base, vrf_id_t vrf_id)
{
	if (client->proto == ZEBRA_ROUTE_LDP && base != MPLS_LABEL_BASE_ANY)
		release_kept(base, base + size - 1, false);
	return 0;
}

/* Reservations */

static struct label_manager_chunk *find_reservation(const struct ext_zapi_labels *labels)
{
	struct label_manager_chunk *chunk;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(lbl_mgr.lc_list, node, chunk))
		if (is_reservation(chunk) && chunk->start == labels->low &&
		    chunk->end == labels->high)
			return chunk;
	return NULL;
}

static bool overlaps(struct ext_zapi_labels *labels, uint32_t low, uint32_t high, const char *how,
		     const char *owner)
{
	if (low > labels->high || high < labels->low)
		return false;
	if (low == high)
		snprintf(labels->obstacle, sizeof(labels->obstacle), "label %u is %s %s", low, how,
			 owner);
	else
		snprintf(labels->obstacle, sizeof(labels->obstacle), "labels %u to %u are %s %s",
			 low, high, how, owner);
	return true;
}

/* A repair only keeps one of LDP's labels alive, and gives it back. */
static int check_lsp(struct hash_bucket *bucket, void *arg)
{
	struct zebra_lsp *lsp = bucket->data;
	struct zebra_nhlfe *nhlfe;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe->type != ZEBRA_LSP_LDP && nhlfe->type != ZEBRA_LSP_REPAIR &&
		    !CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED) &&
		    overlaps(arg, lsp->ile.in_label, lsp->ile.in_label, "in use by an LSP of type",
			     nhlfe_type2str(nhlfe->type)))
			return HASHWALK_ABORT;
	return HASHWALK_CONTINUE;
}

/* Our own reservations are the business of the YANG model. */
static bool find_obstacle(struct ext_zapi_labels *labels)
{
	const struct zebra_vrf *zvrf = ext_zebra_vrf();
	const struct mpls_srgb *srgb = &zvrf->mpls_srgb;
	struct hash_bucket single = { .data = mpls_lsp_find(ext_zebra_vrf(), labels->low) };
	struct label_manager_chunk *chunk;
	struct listnode *node;

	labels->obstacle[0] = '\0';
	for (ALL_LIST_ELEMENTS_RO(lbl_mgr.lc_list, node, chunk))
		if (!is_reservation(chunk) && chunk->proto != NO_PROTO &&
		    !is_kept_reservation(chunk) &&
		    overlaps(labels, chunk->start, chunk->end,
			     chunk->is_dynamic ? "in use by" : "a block reserved by",
			     zebra_route_string(chunk->proto)))
			return true;

	if ((srgb->start_label != MPLS_DEFAULT_MIN_SRGB_LABEL ||
	     srgb->end_label != MPLS_DEFAULT_MAX_SRGB_LABEL) &&
	    overlaps(labels, srgb->start_label, srgb->end_label, "reserved by",
		     "\"mpls label global-block\""))
		return true;
	if ((lbl_mgr.dynamic_block_start != MPLS_LABEL_UNRESERVED_MIN ||
	     lbl_mgr.dynamic_block_end != MPLS_LABEL_MAX) &&
	    overlaps(labels, lbl_mgr.dynamic_block_start, lbl_mgr.dynamic_block_end, "reserved by",
		     "\"mpls label dynamic-block\""))
		return true;

	if (labels->low != labels->high)
		hash_walk(zvrf->lsp_table, check_lsp, labels);
	else if (single.data)
		check_lsp(&single, labels);
	return labels->obstacle[0];
}

static void query(const void *message)
{
	struct ext_zapi_labels labels = *(const struct ext_zapi_labels *)message;

	find_obstacle(&labels);
	ext_ldpd_send(&labels);
}

/* The label manager frees the chunk when the session closes. */
static void reserve(const void *message)
{
	struct ext_zapi_labels labels = *(const struct ext_zapi_labels *)message;

	release_kept(labels.low, labels.high, true);
	if (!find_reservation(&labels) && !find_obstacle(&labels) &&
	    !assign_label_chunk(ZEBRA_ROUTE_LDP, 0, RESERVING_SESSION, 0,
				labels.high - labels.low + 1, labels.low))
		overlaps(&labels, labels.low, labels.high, "reserved by",
			 "another part of ldp-extensions");
	/* Only Domain Wide Labels have a range. */
	if (!labels.obstacle[0] && labels.low < labels.high)
		ext_spread_labels(labels.low, labels.high);
	ext_ldpd_send(&labels);
}

static void unreserve(const void *message)
{
	const struct ext_zapi_labels *labels = message;

	if (!find_reservation(labels))
		return;
	if (labels->low < labels->high)
		ext_spread_labels(0, 0);
	release_label_chunk(ZEBRA_ROUTE_LDP, 0, RESERVING_SESSION, labels->low, labels->high);
}

void ext_label_manager_init(void)
{
	hook_register_prio(lm_get_chunk, HOOK_DEFAULT_PRIORITY - 1, chunk_wanted);
	ext_ldpd_listen(EXT_ZAPI_LABEL_OWNER, query);
	ext_ldpd_listen(EXT_ZAPI_RESERVE, reserve);
	ext_ldpd_listen(EXT_ZAPI_UNRESERVE, unreserve);
}
