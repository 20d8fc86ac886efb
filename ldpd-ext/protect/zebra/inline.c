// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When a link loses its carrier, the kernel deletes each nexthop object on it and walks its routes
 * for each, before it marks any other route or tells anyone. So the routes through a protected link
 * have their next hops inline, and their objects reach FPM but not the kernel.
 */

#include <zebra.h>

#include <linux/if_link.h>
#include <linux/nexthop.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "zebra/rib.h"
#include "zebra/zebra_nhg.h"
#include "zebra/zebra_nhg_private.h"

#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/protect/zebra/protect.h"

#define AT_A_TIME 256

struct place {
	vrf_id_t vrf;
	uint32_t table;
	struct ext_prefix prefix;
};

/*
 * A review gives the kernel back the objects that it may have again, writes the routes, and then
 * takes away the objects that they have left. All three are darrs.
 */
static ifindex_t *changed_links;
static struct place *places;
static uint32_t *unwanted;
static struct ext_barrier progress;

/* A daemon changes its own group without its routes. */
static bool is_zebras(const struct nhg_hash_entry *nhe)
{
	return nhe && nhe->id < ZEBRA_NHG_PROTO_LOWER && ZEBRA_NHG_CREATED(nhe) &&
	       !CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INITIAL_DELAY_INSTALL);
}

static bool is_on_protected_link(const struct nexthop_group *group)
{
	const struct nexthop *nexthop;

	for (ALL_NEXTHOPS_PTR(group, nexthop))
		if (link_takes_seconds(nexthop->ifindex))
			return true;
	return false;
}

static bool has_inline_member(struct nhg_hash_entry *nhe)
{
	struct nhg_connected *member;

	frr_each (nhg_connected_tree, &nhe->nhg_depends, member)
		if (CHECK_FLAG(zebra_nhg_resolve(member->nhe)->flags, NEXTHOP_GROUP_INLINE))
			return true;
	return false;
}

bool inline_is_needed(const struct zebra_dplane_ctx *ctx)
{
	const struct nhg_hash_entry *nhe = zebra_nhg_lookup_id(dplane_ctx_get_nhe_id(ctx));

	return nhe && nhe->id < ZEBRA_NHG_PROTO_LOWER &&
	       (CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INLINE) ||
		(links_exist() && is_on_protected_link(dplane_ctx_get_ng(ctx))));
}

/*
 * One that the kernel may have already is not marked as withheld, so that its deletion gets there.
 */
static int enqueuing(struct zebra_dplane_ctx *ctx)
{
	enum dplane_op_e op = dplane_ctx_get_op(ctx);
	struct nhg_hash_entry *nhe;
	bool is_inline;

	if (op != DPLANE_OP_NH_INSTALL && op != DPLANE_OP_NH_UPDATE && op != DPLANE_OP_NH_DELETE)
		return 0;
	nhe = zebra_nhg_lookup_id(dplane_ctx_get_nhe_id(ctx));
	if (!is_zebras(nhe))
		return 0;
	if (op == DPLANE_OP_NH_DELETE) {
		if (CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_WITHHELD))
			dplane_ctx_set_skip_kernel(ctx);
		return 0;
	}

	is_inline = is_on_protected_link(&nhe->nhg) || has_inline_member(nhe);
	COND_FLAG(nhe->flags, NEXTHOP_GROUP_INLINE, is_inline);
	if (!is_inline || !CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INSTALLED))
		COND_FLAG(nhe->flags, NEXTHOP_GROUP_WITHHELD, is_inline);
	if (is_inline)
		dplane_ctx_set_skip_kernel(ctx);
	return 0;
}

/* The review */

static void review_object(struct hash_bucket *bucket, void *arg)
{
	struct nhg_hash_entry *nhe = bucket->data;

	if (!is_zebras(nhe) || CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_RECURSIVE))
		return;
	if (!is_on_protected_link(&nhe->nhg)) {
		if (CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INLINE))
			SET_FLAG(nhe->flags, NEXTHOP_GROUP_REINSTALL);
	} else if (CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INSTALLED | NEXTHOP_GROUP_QUEUED) &&
		   !CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_WITHHELD)) {
		SET_FLAG(nhe->flags, NEXTHOP_GROUP_INLINE);
		darr_push_mt(unwanted, nhe->id, MTYPE_EXT_RESOURCE);
	}
}

static struct route_entry *route_in_kernel(struct route_node *rn)
{
	const rib_dest_t *dest = rn ? rib_dest_from_rnode(rn) : NULL;
	struct route_entry *re = dest ? dest->selected_fib : NULL;

	return re && !RIB_SYSTEM_ROUTE(re) && !CHECK_FLAG(re->flags, ZEBRA_FLAG_SELFROUTE) &&
			       !CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED)
		       ? re
		       : NULL;
}

static bool is_on_changed_link(const struct route_entry *re)
{
	const struct nexthop *nexthop;
	const ifindex_t *ifindex;

	for (ALL_NEXTHOPS(re->nhe->nhg, nexthop))
		darr_foreach_p (changed_links, ifindex)
			if (nexthop->ifindex == *ifindex)
				return true;
	return false;
}

static void find_routes(const struct zebra_router_table *table)
{
	for (struct route_node *rn = route_top(table->table); rn; rn = route_next(rn)) {
		const struct route_entry *re = route_in_kernel(rn);
		struct place *place;

		if (!re || !is_on_changed_link(re))
			continue;
		place = darr_append_mt(places, MTYPE_EXT_RESOURCE);
		*place = (struct place){ re->vrf_id, table->tableid };
		ext_prefix_from(&place->prefix, &rn->p);
	}
}

struct purge {
	struct ext_job job;
	size_t count;
	uint32_t ids[AT_A_TIME];
};

static void delete_objects(struct ext_job *job)
{
	const struct purge *purge = (struct purge *)job;
	struct ext_netlink request;

	for (size_t i = 0; i < purge->count; i++) {
		ext_netlink_begin(&request, RTM_DELNEXTHOP, 0, sizeof(struct nhmsg));
		ext_netlink_put32(&request, NHA_ID, purge->ids[i]);
		ext_netlink_tell(&request.header);
	}
}

static void step(struct ext_barrier *barrier);

static void go_on(struct ext_job *job)
{
	if (!zebra_router_in_shutdown())
		ext_barrier_start(&progress, 0, step);
}

static bool purging;

static void purged(struct ext_job *job)
{
	purging = false;
	go_on(job);
}

static void purge_some(void)
{
	struct purge *purge = ext_job_new(sizeof(*purge), delete_objects, purged);

	while (purge->count < AT_A_TIME && darr_len(unwanted)) {
		struct nhg_hash_entry *nhe = zebra_nhg_lookup_id(darr_pop(unwanted));

		if (!nhe || !CHECK_FLAG(nhe->flags, NEXTHOP_GROUP_INLINE))
			continue;
		SET_FLAG(nhe->flags, NEXTHOP_GROUP_WITHHELD);
		purge->ids[purge->count++] = nhe->id;
	}
	purging = true;
	ext_job_post(&purge->job);
}

static void write_some(void)
{
	for (size_t i = 0; i < AT_A_TIME && darr_len(places); i++) {
		struct place place = darr_pop(places);
		struct route_node *rn = hop_node(place.vrf, place.table, &place.prefix);
		struct route_entry *re = route_in_kernel(rn);

		if (re && CHECK_FLAG(zebra_nhg_resolve(re->nhe)->flags, NEXTHOP_GROUP_VALID))
			rib_install_kernel(rn, re, re);
	}
}

static void step(struct ext_barrier *barrier)
{
	struct zebra_router_table *table;

	if (darr_len(places)) {
		write_some();
	} else if (darr_len(unwanted)) {
		purge_some();
		return;
	} else if (changed_links) {
		hash_iterate(zrouter.nhgs_id, review_object, NULL);
		RB_FOREACH (table, zebra_router_table_head, &zrouter.tables)
			if (table->safi == SAFI_UNICAST && table->ns_id == NS_DEFAULT)
				find_routes(table);
		darr_free(changed_links);
	} else {
		darr_free(places);
		darr_free(unwanted);
		obstacles_changed(NULL);
		return;
	}
	go_on(NULL);
}

bool inline_is_busy(void)
{
	return progress.passed || purging;
}

void inline_review(ifindex_t ifindex)
{
	if (zebra_router_in_shutdown())
		return;
	darr_push_mt(changed_links, ifindex, MTYPE_EXT_RESOURCE);
	if (!inline_is_busy())
		go_on(NULL);
}

static int link_has_changed(ifindex_t ifindex)
{
	inline_review(ifindex);
	return 0;
}

static int stop(void)
{
	ext_barrier_cancel(&progress);
	darr_free(changed_links);
	darr_free(places);
	darr_free(unwanted);
	return 0;
}

void inline_init(void)
{
	hook_register(dplane_enqueuing, enqueuing);
	hook_register(link_changed, link_has_changed);
	hook_register(frr_early_fini, stop);
}
