// SPDX-License-Identifier: GPL-2.0-or-later
/* Notes what a restarted ldpd sends again, and removes the rest. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/srcdest_table.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/zebra/stale.h"

DEFINE_HOOK(ext_aging, (enum ext_staleness what), (what));

DEFINE_MTYPE_STATIC(ZEBRA, EXT_FRESH, "LDP entry that has been sent again");

/* A digest of each thing that has been sent again; a darr, which is sorted before it is searched */
static uint64_t *fresh;
static bool marking;

static uint64_t digest_way(uint64_t digest, enum nexthop_types_t type, const union g_addr *gate)
{
	if (type == NEXTHOP_TYPE_IFINDEX)
		return digest;
	return ext_digest(digest, gate,
			  type == NEXTHOP_TYPE_IPV4 || type == NEXTHOP_TYPE_IPV4_IFINDEX
				  ? sizeof(gate->ipv4)
				  : sizeof(gate->ipv6));
}

static uint64_t nhlfe_digest(mpls_label_t label, enum nexthop_types_t type,
			     const union g_addr *gate, ifindex_t ifindex)
{
	uint32_t numbers[] = { label, ifindex };

	return digest_way(ext_digest(EXT_DIGEST_START, numbers, sizeof(numbers)), type, gate);
}

static uint64_t route_digest(const struct prefix *p, uint32_t type, uint32_t instance)
{
	uint32_t numbers[] = { type, instance, p->family, p->prefixlen };

	return ext_digest(ext_digest(EXT_DIGEST_START, numbers, sizeof(numbers)), &p->u.prefix,
			  prefix_blen(p));
}

/* Noting */

static int labels_added(const struct zapi_labels *zl)
{
	if (!marking || zl->type != ZEBRA_LSP_LDP)
		return 0;
	for (const struct zapi_nexthop *znh = zl->nexthops; znh < zl->nexthops + zl->nexthop_num;
	     znh++) {
		*darr_append_mt(fresh, MTYPE_EXT_FRESH) = nhlfe_digest(zl->local_label, znh->type,
								       &znh->gate, znh->ifindex);
		if (CHECK_FLAG(zl->message, ZAPI_LABELS_FTN))
			*darr_append_mt(fresh, MTYPE_EXT_FRESH) =
				digest_way(route_digest(&zl->route.prefix, zl->route.type,
							zl->route.instance),
					   znh->type, &znh->gate);
	}
	return 0;
}

static int route_added(const struct zapi_route *api)
{
	if (marking && api->type == ZEBRA_ROUTE_LDP)
		*darr_append_mt(fresh, MTYPE_EXT_FRESH) = route_digest(&api->prefix, api->type,
								       api->instance);
	return 0;
}

static int digest_cmp(const void *a, const void *b)
{
	return numcmp(*(const uint64_t *)a, *(const uint64_t *)b);
}

static void sort(void)
{
	size_t kept = 0;

	if (!fresh)
		return;
	qsort(fresh, darr_len(fresh), sizeof(*fresh), digest_cmp);
	for (size_t i = 0; i < darr_len(fresh); i++)
		if (!kept || fresh[kept - 1] != fresh[i])
			fresh[kept++] = fresh[i];
	darr_setlen(fresh, kept);
}

static bool is_fresh(uint64_t digest)
{
	return fresh && bsearch(&digest, fresh, darr_len(fresh), sizeof(*fresh), digest_cmp);
}

/* Sweeping */

static bool is_ldps(const struct zebra_nhlfe *nhlfe)
{
	return nhlfe->type == ZEBRA_LSP_LDP && !CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED);
}

static bool has_been_sent(const struct zebra_lsp *lsp, const struct nexthop *nexthop)
{
	return is_fresh(
		nhlfe_digest(lsp->ile.in_label, nexthop->type, &nexthop->gate, nexthop->ifindex));
}

/* Removing the last next hop may free the LSP, so nothing is read after that. */
static void sweep_lsp(struct hash_bucket *bucket, void *all)
{
	struct zebra_lsp *lsp = bucket->data;
	struct zebra_nhlfe *nhlfe;
	bool goes = all;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		goes |= is_ldps(nhlfe) && has_been_sent(lsp, nhlfe->nexthop);
	for (struct zebra_nhlfe *next = nhlfe_list_first(&lsp->nhlfe_list); goes && next;) {
		nhlfe = next;
		next = nhlfe_list_next(&lsp->nhlfe_list, nhlfe);
		if (is_ldps(nhlfe) && !has_been_sent(lsp, nhlfe->nexthop))
			mpls_lsp_uninstall(ext_zebra_vrf(), ZEBRA_LSP_LDP, lsp->ile.in_label,
					   nhlfe->nexthop->type, &nhlfe->nexthop->gate,
					   nhlfe->nexthop->ifindex, false);
	}
}

/* The kernel has not said whose the labels of an earlier zebra's routes are. */
static bool has_ldps_label(const struct route_entry *re, const struct nexthop *nexthop)
{
	bool inherited = zrouter.inherits_ldp_labels &&
			 CHECK_FLAG(re->flags, ZEBRA_FLAG_SELFROUTE) &&
			 re->type != ZEBRA_ROUTE_STATIC && re->type != ZEBRA_ROUTE_BGP;

	return nexthop->nh_label && (nexthop->nh_label_type == ZEBRA_LSP_LDP || inherited);
}

static void sweep_route_labels(const struct route_node *rn, const struct route_entry *re)
{
	static struct zapi_labels zl = { .type = ZEBRA_LSP_LDP,
					 .local_label = MPLS_INVALID_LABEL,
					 .message = ZAPI_LABELS_FTN };

	zl.nexthop_num = 0;
	for (const struct nexthop *nexthop = re->nhe->nhg.nexthop;
	     nexthop && zl.nexthop_num < MULTIPATH_NUM; nexthop = nexthop->next)
		if (has_ldps_label(re, nexthop) &&
		    !is_fresh(digest_way(route_digest(&rn->p, re->type, re->instance),
					 nexthop->type, &nexthop->gate)))
			zapi_nexthop_from_nexthop(&zl.nexthops[zl.nexthop_num++], nexthop);
	if (!zl.nexthop_num)
		return;
	prefix_copy(&zl.route.prefix, &rn->p);
	zl.route.type = re->type;
	zl.route.instance = re->instance;
	zebra_mpls_zapi_labels_process(false, ext_zebra_vrf(), &zl);
}

static void sweep_routes(afi_t afi)
{
	struct route_table *table = zebra_vrf_table(afi, SAFI_UNICAST, VRF_DEFAULT);
	struct route_entry *re, *next;

	for (struct route_node *rn = route_top(table); rn; rn = route_next(rn)) {
		RNODE_FOREACH_RE_SAFE (rn, re, next) {
			if (CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED))
				continue;
			if (re->type != ZEBRA_ROUTE_LDP)
				sweep_route_labels(rn, re);
			else if (re->instance < EXT_ROUTE_REPAIR &&
				 !is_fresh(route_digest(&rn->p, re->type, re->instance)))
				rib_delnode(rn, re);
		}
	}
}

void ext_stale_prune(void)
{
	sort();
	if (marking)
		hash_iterate(ext_zebra_vrf()->lsp_table, sweep_lsp, NULL);
}

void ext_stale_sweep(void)
{
	sort();
	hash_iterate(ext_zebra_vrf()->lsp_table, sweep_lsp, &marking);
	sweep_routes(AFI_IP);
	sweep_routes(AFI_IP6);
	ext_stale_forget();
}

void ext_stale_mark(void)
{
	darr_free(fresh);
	marking = true;
}

void ext_stale_forget(void)
{
	darr_free(fresh);
	marking = false;
}

void ext_stale_init(void)
{
	hook_register(zserv_labels_added, labels_added);
	hook_register(zserv_route_added, route_added);
}

void ext_age(enum ext_staleness what)
{
	hook_call(ext_aging, what);
}
