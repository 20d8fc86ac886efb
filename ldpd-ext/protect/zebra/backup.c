// SPDX-License-Identifier: GPL-2.0-or-later
/* The bypasses and repairs that lde has prepared, and their copies in the resource's gate. */

#include <zebra.h>

#include "ldpd/ext/protect/zebra/protect.h"

struct resources_head resources = INIT_RBTREE_UNIQ(resources);

struct resource *resource_find(uint32_t id)
{
	struct resource key;

	key.config.resource = id;
	return resources_find(&resources, &key);
}

static struct bypass *bypass_find(struct resource *resource, uint32_t id)
{
	struct bypass key;

	key.config.bypass = id;
	return bypasses_find(&resource->bypasses, &key);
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
	if (merge_label == MPLS_LABEL_IMPLICIT_NULL)
		return hop->gateway.family;
	if (hop->label_count == array_size(hop->labels))
		return false;
	hop->labels[hop->label_count++] = merge_label;
	return hop->gateway.family;
}

/* A link's bypass serves any label of the neighbor's, so those need no entries of their own. */
static void arm(struct resource *resource, const struct protect_repair_msg *repair,
		mpls_label_t entry)
{
	if (!resource->gate)
		return;
	gate_prepare(resource->gate, false, repair->label, entry, repair->merge_label);
	if (!CHECK_FLAG(repair->flags, PROTECT_FOR_LINK) &&
	    IS_MPLS_UNRESERVED_LABEL(repair->outgoing))
		gate_prepare(resource->gate, true, repair->outgoing, entry, repair->merge_label);
}

void repair_store(struct resource *resource, const struct protect_repair_msg *config)
{
	struct repair key = { .config = *config }, *repair = repairs_find(&resource->repairs, &key);
	const struct bypass *bypass = bypass_find(resource, config->bypass);

	if (repair) {
		if (!bypass || repair->config.outgoing != config->outgoing ||
		    repair->config.flags != config->flags)
			arm(resource, &repair->config, 0);
		repairs_del(&resource->repairs, repair);
		XFREE(MTYPE_EXT_RESOURCE, repair);
	}
	if (!config->bypass)
		return;
	repair = XMALLOC(MTYPE_EXT_RESOURCE, sizeof(*repair));
	*repair = key;
	repairs_add(&resource->repairs, repair);
	if (bypass)
		arm(resource, config, bypass->entry);
}

static void arm_bypass(struct resource *resource, const struct bypass *bypass, mpls_label_t entry)
{
	const struct repair *repair;

	if (resource->gate && CHECK_FLAG(bypass->config.flags, PROTECT_FOR_LINK))
		gate_prepare(resource->gate, true, MPLS_LABEL_IMPLICIT_NULL, entry, 0);
	frr_each (repairs_const, &resource->repairs, repair)
		if (repair->config.bypass == bypass->config.bypass)
			arm(resource, &repair->config, entry);
}

static void bypass_free(struct resource *resource, struct bypass *bypass)
{
	bypasses_del(&resource->bypasses, bypass);
	arm_bypass(resource, bypass, 0);
	hop_free_labels(bypass->entry, 1);
	XFREE(MTYPE_EXT_RESOURCE, bypass);
}

bool bypass_store(struct resource *resource, const struct protect_bypass_msg *config, bool in_use)
{
	struct bypass *bypass = bypass_find(resource, config->bypass);
	bool is_new = !bypass;

	if (!config->nexthop.ifindex || config->nexthop.label_count > MPLS_MAX_LABELS) {
		if (bypass && in_use)
			bypass->withdrawn = true;
		else if (bypass)
			bypass_free(resource, bypass);
		return false;
	}

	if (is_new) {
		bypass = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*bypass));
		bypass->entry = resource->gate ? hop_take_labels(1) : 0;
	}
	bypass->config = *config;
	bypass->withdrawn = false;
	if (bypass->entry)
		hop_install(bypass->entry, &config->nexthop);
	if (is_new) {
		bypasses_add(&resource->bypasses, bypass);
		arm_bypass(resource, bypass, bypass->entry);
	}
	return !is_new;
}

void backups_free(struct resource *resource, bool all)
{
	struct bypass *bypass;
	struct repair *repair;

	while (all && (repair = repairs_pop(&resource->repairs))) {
		arm(resource, &repair->config, 0);
		XFREE(MTYPE_EXT_RESOURCE, repair);
	}
	frr_each_safe (bypasses, &resource->bypasses, bypass)
		if (all || bypass->withdrawn)
			bypass_free(resource, bypass);

	/* The link's bypass may have been replaced by another. */
	frr_each (bypasses, &resource->bypasses, bypass)
		if (resource->gate && CHECK_FLAG(bypass->config.flags, PROTECT_FOR_LINK))
			gate_prepare(resource->gate, true, MPLS_LABEL_IMPLICIT_NULL, bypass->entry,
				     0);
}
