// SPDX-License-Identifier: GPL-2.0-or-later
/* Sets labels aside for ldpd, and names whatever has them already. */

#include <zebra.h>

#include "zebra/label_manager.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/zebra.h"

/* lde's ordinary labels are in another session. */
#define RESERVING_SESSION 0

static bool is_reservation(const struct label_manager_chunk *chunk)
{
	return chunk->proto == ZEBRA_ROUTE_LDP && chunk->session_id == RESERVING_SESSION;
}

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

	if (!find_reservation(&labels) && !find_obstacle(&labels) &&
	    !assign_label_chunk(ZEBRA_ROUTE_LDP, 0, RESERVING_SESSION, 0,
				labels.high - labels.low + 1, labels.low))
		overlaps(&labels, labels.low, labels.high, "reserved by",
			 "another part of ldp-extensions");
	ext_ldpd_send(&labels);
}

static void unreserve(const void *message)
{
	const struct ext_zapi_labels *labels = message;

	if (find_reservation(labels))
		release_label_chunk(ZEBRA_ROUTE_LDP, 0, RESERVING_SESSION, labels->low,
				    labels->high);
}

void ext_label_manager_init(void)
{
	ext_ldpd_listen(EXT_ZAPI_LABEL_OWNER, query);
	ext_ldpd_listen(EXT_ZAPI_RESERVE, reserve);
	ext_ldpd_listen(EXT_ZAPI_UNRESERVE, unreserve);
}
