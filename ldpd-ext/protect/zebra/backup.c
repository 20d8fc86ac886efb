// SPDX-License-Identifier: GPL-2.0-or-later
/* The bypasses and repairs that lde has prepared, and their copies for steering. */

#include <zebra.h>

#include "ldpd/ext/protect/zebra/protect.h"
#include "ldpd/ext/protect/zebra/rider.h"

struct resources_head resources = INIT_RBTREE_UNIQ(resources);

/*
 * Other makes give one label to several FECs, and only its route tells one that has implicit null.
 */
static int outgoing_cmp(const struct repair *a, const struct repair *b)
{
	int order = numcmp(a->config.outgoing, b->config.outgoing);

	if (!order && a->config.outgoing == MPLS_LABEL_IMPLICIT_NULL)
		order = ext_prefix_cmp(&a->config.route, &b->config.route);
	return order ? order : repair_cmp(a, b);
}

DECLARE_RBTREE_UNIQ(outgoings, struct repair, outgoing_item, outgoing_cmp);

struct resource *resource_find(uint32_t id)
{
	struct resource key;

	key.config.resource = id;
	return resources_find(&resources, &key);
}

struct resource *resource_on(const struct ext_nexthop *way)
{
	struct resource *resource;

	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == way->ifindex && way->gateway.family &&
		    ext_prefix_cmp(&resource->config.gateways[way->gateway.family == AF_INET6],
				   &way->gateway) == 0)
			break;
	return resource;
}

static struct bypass *bypass_find(struct resource *resource, uint32_t id)
{
	struct bypass key;

	key.config.bypass = id;
	return bypasses_find(&resource->bypasses, &key);
}

static struct bypass *link_bypass(struct resource *resource)
{
	struct bypass *bypass;

	frr_rev_each (bypasses, &resource->bypasses, bypass)
		if (CHECK_FLAG(bypass->config.flags, PROTECT_FOR_LINK))
			break;
	return bypass;
}

static const struct repair *repair_by_outgoing(struct resource *resource, mpls_label_t label)
{
	struct repair key = { .config.outgoing = label };
	const struct repair *repair = outgoings_find_gteq(&resource->outgoings, &key);

	return repair && repair->config.outgoing == label && IS_MPLS_UNRESERVED_LABEL(label)
		       ? repair
		       : NULL;
}

bool backup_hop(struct resource *resource, uint32_t id, mpls_label_t merge_label, int family,
		struct ext_nexthop *hop)
{
	const struct bypass *bypass = bypass_find(resource, id);

	if (!bypass)
		return false;
	*hop = bypass->config.nexthop;
	if (family == AF_INET6)
		hop->gateway = bypass->config.gateway6;
	return ext_nexthop_add_label(hop, merge_label);
}

static void add_steered(struct steer_backup *steered, mpls_label_t label)
{
	if (steered && label != MPLS_LABEL_IMPLICIT_NULL)
		steered->labels[steered->count++] = label;
}

/* The link's bypass ends at the neighbor, and so serves any label of its. */
bool backup_for(struct resource *resource, const struct ext_nexthop *way, int family,
		struct ext_nexthop *hop, struct steer_backup *steered)
{
	const struct repair *repair = way->label_count
					      ? repair_by_outgoing(resource, way->labels[0])
					      : NULL;
	const struct bypass *bypass = repair ? bypass_find(resource, repair->config.bypass)
					     : link_bypass(resource);
	mpls_label_t merge = repair ? repair->config.merge_label : MPLS_LABEL_IMPLICIT_NULL;

	if (!bypass || !backup_hop(resource, bypass->config.bypass, merge, family, hop))
		return false;
	if (steered)
		*steered = (struct steer_backup){ 1, { bypass->entry } };
	add_steered(steered, merge);
	for (size_t i = !!repair; i < way->label_count; i++) {
		if (!ext_nexthop_add_label(hop, way->labels[i]))
			return false;
		add_steered(steered, way->labels[i]);
	}
	return true;
}

bool backup_for_unlabelled(struct resource *resource, const struct ext_prefix *prefix,
			   struct ext_nexthop *hop)
{
	struct repair key = { .config = { .outgoing = MPLS_LABEL_IMPLICIT_NULL,
					  .route = *prefix } };
	const struct repair *repair = outgoings_find_gteq(&resource->outgoings, &key);

	return repair && repair->config.outgoing == key.config.outgoing &&
	       ext_prefix_cmp(&repair->config.route, prefix) == 0 &&
	       backup_hop(resource, repair->config.bypass, repair->config.merge_label,
			  prefix->family, hop);
}

bool backup_avoids_neighbor(struct resource *resource, const struct ext_nexthop *way)
{
	return way->label_count && repair_by_outgoing(resource, way->labels[0]);
}

/* Steering */

/* With no repair or no bypass, withdraws it. */
static void steer(struct resource *resource, bool theirs, mpls_label_t label,
		  const struct repair *repair, const struct bypass *bypass)
{
	struct steer_backup steered = { 1, { bypass ? bypass->entry : 0 } };

	if (repair)
		add_steered(&steered, repair->config.merge_label);
	steering_prepare(&resource->steering, theirs, label, steered.labels[0] ? &steered : NULL);
}

/* A neighbor's label needs a backup of its own unless the link's bypass is that. */
static bool is_indexed(struct resource *resource, const struct protect_repair_msg *config)
{
	const struct bypass *bypass = bypass_find(resource, config->bypass);

	return (IS_MPLS_UNRESERVED_LABEL(config->outgoing) ||
		config->outgoing == MPLS_LABEL_IMPLICIT_NULL) &&
	       !(bypass && CHECK_FLAG(bypass->config.flags, PROTECT_FOR_LINK));
}

static void outgoing_changed(struct resource *resource, mpls_label_t label)
{
	const struct repair *repair = repair_by_outgoing(resource, label);

	if (label == MPLS_LABEL_IMPLICIT_NULL) {
		resource->unlabelled_changed = true;
		return;
	}
	steer(resource, true, label, repair,
	      repair ? bypass_find(resource, repair->config.bypass) : NULL);
	riders_touch(resource->config.ifindex, label);
}

/* Repairs */

static void repair_free(struct resource *resource, struct repair *repair, bool replaced)
{
	repairs_del(&resource->repairs, repair);
	if (!replaced)
		steer(resource, false, repair->config.label, NULL, NULL);
	if (outgoings_find(&resource->outgoings, repair)) {
		outgoings_del(&resource->outgoings, repair);
		outgoing_changed(resource, repair->config.outgoing);
	}
	XFREE(MTYPE_EXT_RESOURCE, repair);
}

/* lde withdraws a repair as its FEC finds another way, but riders may still need it. */
void repair_store(struct resource *resource, const struct protect_repair_msg *config)
{
	struct repair key = { .config = *config }, *repair = repairs_find(&resource->repairs, &key);

	if (repair && !config->bypass && protect_phase_repairs(resource->phase)) {
		repair->withdrawn = true;
		return;
	}
	if (repair)
		repair_free(resource, repair, config->bypass);
	if (!config->bypass)
		return;
	repair = memcpy(XMALLOC(MTYPE_EXT_RESOURCE, sizeof(key)), &key, sizeof(key));
	repairs_add(&resource->repairs, repair);
	steer(resource, false, config->label, repair, bypass_find(resource, config->bypass));
	if (is_indexed(resource, config)) {
		outgoings_add(&resource->outgoings, repair);
		outgoing_changed(resource, config->outgoing);
	}
}

/* Bypasses */

/* It has come or gone. */
static void bypass_changed(struct resource *resource, uint32_t id)
{
	const struct bypass *bypass = bypass_find(resource, id);
	const struct repair *repair;

	steer(resource, true, MPLS_LABEL_IMPLICIT_NULL, NULL, link_bypass(resource));
	frr_each (repairs_const, &resource->repairs, repair) {
		if (repair->config.bypass != id)
			continue;
		steer(resource, false, repair->config.label, repair, bypass);
		if (repair_by_outgoing(resource, repair->config.outgoing) == repair)
			steer(resource, true, repair->config.outgoing, repair, bypass);
	}
	riders_touch(resource->config.ifindex, MPLS_INVALID_LABEL);
}

static void bypass_free(struct resource *resource, struct bypass *bypass)
{
	bypasses_del(&resource->bypasses, bypass);
	bypass_changed(resource, bypass->config.bypass);
	hop_free_labels(bypass->entry, 1);
	XFREE(MTYPE_EXT_RESOURCE, bypass);
}

bool bypass_store(struct resource *resource, const struct protect_bypass_msg *config)
{
	struct bypass *bypass = bypass_find(resource, config->bypass);
	bool is_new = !bypass;

	if (!config->nexthop.ifindex || config->nexthop.label_count > MPLS_MAX_LABELS) {
		if (bypass && protect_phase_holds(resource->phase))
			bypass->withdrawn = true;
		else if (bypass)
			bypass_free(resource, bypass);
		return false;
	}

	if (is_new) {
		bypass = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*bypass));
		bypass->entry = resource->steering.slot ? hop_take_labels(1) : 0;
	}
	bypass->config = *config;
	bypass->withdrawn = false;
	if (bypass->entry)
		hop_install(bypass->entry, &config->nexthop);
	if (is_new) {
		bypasses_add(&resource->bypasses, bypass);
		bypass_changed(resource, config->bypass);
	} else {
		riders_touch(resource->config.ifindex, MPLS_INVALID_LABEL);
	}
	return !is_new;
}

void backups_free(struct resource *resource, bool all)
{
	struct bypass *bypass;
	struct repair *repair;

	frr_each_safe (repairs, &resource->repairs, repair)
		if (all || repair->withdrawn)
			repair_free(resource, repair, false);
	if (!all && protect_phase_holds(resource->phase))
		return;
	frr_each_safe (bypasses, &resource->bypasses, bypass)
		if (all || bypass->withdrawn)
			bypass_free(resource, bypass);
}

const char *backups_obstacle(const struct resource *resource)
{
	const struct bypass *bypass;

	frr_each (bypasses_const, &resource->bypasses, bypass) {
		if (!bypass->entry)
			return "zebra cannot take a label: there is none left";
		if (bypass->refused)
			return "the kernel has refused the label of a bypass; "
			       "see net.mpls.platform_labels";
	}
	return NULL;
}

static int lsp_answered(struct zebra_dplane_ctx *ctx)
{
	bool refused = dplane_ctx_get_status(ctx) != ZEBRA_DPLANE_REQUEST_SUCCESS;
	const struct zebra_nhlfe *best = dplane_ctx_get_best_nhlfe(ctx);
	struct resource *resource;
	struct bypass *bypass;

	if (dplane_ctx_get_op(ctx) == DPLANE_OP_LSP_DELETE || !best ||
	    best->type != ZEBRA_LSP_REPAIR)
		return 0;
	frr_each (resources, &resources, resource) {
		frr_each (bypasses, &resource->bypasses, bypass) {
			if (bypass->entry != dplane_ctx_get_in_label(ctx) ||
			    bypass->refused == refused)
				continue;
			bypass->refused = refused;
			obstacles_changed(NULL);
		}
	}
	return 0;
}

void backups_init(void)
{
	hook_register(zebra_lsp_answered, lsp_answered);
}
