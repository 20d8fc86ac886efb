// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps a backup for each LSP that starts a tunnel here, and lays the bypass over the LSP during a
 * repair.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"

#include "ldpd/ext/protect/zebra/protect.h"
#include "ldpd/ext/protect/zebra/rider.h"

PREDECL_RBTREE_UNIQ(tunnels);

struct tunnel {
	struct tunnels_item item;
	struct rider rider;
	mpls_label_t label;
	/* The resources that steer it; a darr */
	uint32_t *steered_by;
	/* If it is on a bypass: how long it stays there once it has another way */
	uint32_t revert_ms;
	struct event *revert_timer;
};

static int tunnel_cmp(const struct tunnel *a, const struct tunnel *b)
{
	return numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(tunnels, struct tunnel, item, tunnel_cmp);

static struct tunnels_head tunnels = INIT_RBTREE_UNIQ(tunnels);
/* By label: ldpd's LSP for it starts a tunnel here. A darr. */
static uint8_t *tunnel_labels;
#define STALE 2

static bool starts_here(mpls_label_t label, enum lsp_types_t type)
{
	return type == ZEBRA_LSP_BGP ||
	       (type == ZEBRA_LSP_LDP && label < darr_len(tunnel_labels) && tunnel_labels[label]);
}

/* Its own daemon's, and none unless it is a tunnel */
static void ways_of(struct zebra_lsp *lsp, struct ext_nexthops *ways)
{
	const struct zebra_nhlfe *best = NULL;
	struct zebra_nhlfe *nhlfe;

	ways->count = 0;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe->type != ZEBRA_LSP_REPAIR && nhlfe_is(nhlfe, nhlfe->type) &&
		    (!best || nhlfe->distance < best->distance))
			best = nhlfe;
	if (!best || !starts_here(lsp->ile.in_label, best->type))
		return;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe_is(nhlfe, best->type) && ways->count < array_size(ways->at))
			hop_from(&ways->at[ways->count++], nhlfe->nexthop);
}

static bool is_protected(const struct ext_nexthops *ways, bool failed)
{
	for (size_t i = 0; i < ways->count; i++) {
		const struct resource *resource = resource_on(&ways->at[i]);

		if (resource && (!failed || protect_phase_repairs(resource->phase)))
			return true;
	}
	return false;
}

static void stop_steering(struct tunnel *tunnel, const uint32_t *kept)
{
	const uint32_t *id, *still;

	darr_foreach_p (tunnel->steered_by, id) {
		struct resource *resource = resource_find(*id);

		darr_foreach_p (kept, still)
			resource = *still == *id ? NULL : resource;
		if (resource)
			steering_prepare(&resource->steering, false, tunnel->label, NULL);
	}
	darr_free(tunnel->steered_by);
}

/* Returns whether the LSP has changed. With no LSP, only takes its backups away. */
static bool arm(struct tunnel *tunnel, struct zebra_lsp *lsp)
{
	uint32_t *steered_by = NULL, revert_ms = 0;
	struct ext_nexthops overlay;
	struct steer_backup steered;
	struct ext_nexthop hop;

	for (overlay.count = 0; lsp && overlay.count < tunnel->rider.count; overlay.count++) {
		const struct ext_nexthop *way = &tunnel->rider.hops[overlay.count].way;
		struct resource *resource = resource_on(way);

		overlay.at[overlay.count] = *way;
		if (!resource || !backup_for(resource, way, AF_UNSPEC, &hop, &steered))
			continue;
		if (steered.labels[0]) {
			steering_prepare(&resource->steering, false, tunnel->label, &steered);
			darr_push_mt(steered_by, resource->config.resource, MTYPE_EXT_RESOURCE);
		}
		if (protect_phase_repairs(resource->phase) &&
		    (resource_lacks_link(resource) || backup_avoids_neighbor(resource, way))) {
			overlay.at[overlay.count] = hop;
			revert_ms = resource->config.revert_ms;
		}
	}
	stop_steering(tunnel, steered_by);
	tunnel->steered_by = steered_by;
	tunnel->revert_ms = revert_ms;
	if (!revert_ms)
		overlay.count = 0;
	return lsp && hops_overlay(lsp, &overlay);
}

static void tunnel_free(struct tunnel *tunnel)
{
	tunnels_del(&tunnels, tunnel);
	event_cancel(&tunnel->revert_timer);
	stop_steering(tunnel, NULL);
	rider_set(&tunnel->rider, NULL);
	XFREE(MTYPE_EXT_RESOURCE, tunnel);
}

static mpls_label_t bottom_of(const struct ext_nexthop *way)
{
	return way->label_count ? way->labels[way->label_count - 1] : MPLS_LABEL_IMPLICIT_NULL;
}

static void refresh(struct rider *rider);
static void revert(struct event *event);

/*
 * The routers on a new way may not have converged, so a tunnel that still has the same label at
 * the bottom stays on the bypass as long as a FEC does.
 */
static bool follow(struct zebra_lsp *lsp, bool may_wait)
{
	struct tunnel key = { .label = lsp->ile.in_label, .rider.refresh = refresh };
	struct tunnel *tunnel = tunnels_find(&tunnels, &key);
	struct ext_nexthops ways;
	bool changed;

	ways_of(lsp, &ways);
	if (tunnel && may_wait && tunnel->revert_ms && ways.count && !is_protected(&ways, true) &&
	    bottom_of(&ways.at[0]) == bottom_of(&tunnel->rider.hops[0].way)) {
		event_add_timer_msec(zrouter.master, revert, tunnel, tunnel->revert_ms,
				     &tunnel->revert_timer);
		changed = arm(tunnel, lsp);
		if (tunnel->revert_ms)
			return changed;
	}

	if (!is_protected(&ways, false)) {
		ways.count = 0;
		if (tunnel)
			tunnel_free(tunnel);
		return tunnel && hops_overlay(lsp, &ways);
	}
	if (!tunnel) {
		tunnel = memcpy(XMALLOC(MTYPE_EXT_RESOURCE, sizeof(key)), &key, sizeof(key));
		tunnels_add(&tunnels, tunnel);
	}
	event_cancel(&tunnel->revert_timer);
	rider_set(&tunnel->rider, &ways);
	return arm(tunnel, lsp);
}

static void review(struct tunnel *tunnel, bool may_wait)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), tunnel->label);
	bool was_repaired = tunnel->revert_ms;

	if (!lsp)
		tunnel_free(tunnel);
	else if (follow(lsp, may_wait) || (was_repaired && !may_wait))
		zebra_mpls_lsp_reinstall(lsp);
}

static void refresh(struct rider *rider)
{
	review(container_of(rider, struct tunnel, rider), true);
}

static void revert(struct event *event)
{
	review(EVENT_ARG(event), false);
}

void tunnel_follow(struct zebra_lsp *lsp)
{
	if (resources_count(&resources) || tunnels_count(&tunnels))
		follow(lsp, true);
}

static void find_tunnel(struct hash_bucket *bucket, void *arg)
{
	struct zebra_lsp *lsp = bucket->data;

	if (follow(lsp, true))
		zebra_mpls_lsp_reinstall(lsp);
}

void tunnels_review(const struct resource *resource)
{
	struct tunnel *tunnel;

	if (zebra_router_in_shutdown())
		return;
	if (!resource) {
		hash_iterate(ext_zebra_vrf()->lsp_table, find_tunnel, NULL);
		return;
	}
	frr_each_safe (tunnels, &tunnels, tunnel) {
		bool concerned = false;

		for (size_t i = 0; i < tunnel->rider.count; i++)
			concerned |= tunnel->rider.hops[i].way.ifindex == resource->config.ifindex;
		if (concerned)
			review(tunnel, true);
	}
}

/* zebra frees an LSP that has lost its NHLFEs without selecting again, and its label is reused. */
static int lsp_answered(struct zebra_dplane_ctx *ctx)
{
	struct tunnel key = { .label = dplane_ctx_get_in_label(ctx) };
	struct tunnel *tunnel = tunnels_find(&tunnels, &key);

	if (tunnel && dplane_ctx_get_op(ctx) == DPLANE_OP_LSP_DELETE)
		rider_touch(&tunnel->rider);
	return 0;
}

static void label_received(const void *message)
{
	const struct ext_tunnel_label *mark = message;

	if (mark->label > MPLS_LABEL_MAX)
		return;
	darr_ensure_i_mt(tunnel_labels, mark->label, MTYPE_EXT_RESOURCE);
	tunnel_labels[mark->label] = !!mark->starts_here;
}

void tunnels_mark_labels(void)
{
	for (size_t label = 0; label < darr_len(tunnel_labels); label++)
		tunnel_labels[label] = tunnel_labels[label] ? STALE : 0;
}

void tunnels_sweep_labels(void)
{
	for (size_t label = 0; label < darr_len(tunnel_labels); label++)
		tunnel_labels[label] &= ~STALE;
}

void tunnels_forget_labels(void)
{
	darr_free(tunnel_labels);
	while (zebra_router_in_shutdown() && tunnels_count(&tunnels))
		tunnel_free(tunnels_first(&tunnels));
}

void tunnels_start(void)
{
	ext_ldpd_listen(EXT_ZAPI_TUNNEL_LABEL, label_received);
	hook_register(zebra_lsp_answered, lsp_answered);
}
