// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection in zebra. */

#ifndef _LDP_EXT_PROTECT_ZEBRA_PROTECT_H
#define _LDP_EXT_PROTECT_ZEBRA_PROTECT_H

#include "ldpd/ext/core/zebra/barrier.h"
#include "ldpd/ext/protect/zebra/steer.h"

PREDECL_RBTREE_UNIQ(resources);
PREDECL_RBTREE_UNIQ(repairs);
PREDECL_RBTREE_UNIQ(outgoings);
PREDECL_RBTREE_UNIQ(bypasses);
PREDECL_DLIST(resource_holds);

struct bypass {
	struct bypasses_item item;
	struct protect_bypass_msg config;
	/* Our label for it, which steered packets get, and whether the kernel has refused that */
	mpls_label_t entry;
	bool refused;
	/* lde has withdrawn it while it carries traffic. */
	bool withdrawn;
};

struct repair {
	struct repairs_item item;
	struct outgoings_item outgoing_item;
	struct protect_repair_msg config;
	bool withdrawn;
};

struct resource {
	struct resources_item item;
	struct protect_resource_msg config;
	enum protect_phase phase;
	uint32_t failures;
	/* When the last of them came */
	struct timeval failed_at;
	bool bfd_up;
	/* By our label, and those that avoid the neighbor by its label too */
	struct repairs_head repairs;
	struct outgoings_head outgoings;
	/* One of those has implicit null, and its route has yet to follow it. */
	bool unlabelled_changed;
	/* How many of those the kernel has had */
	uint32_t prepared;
	struct bypasses_head bypasses;
	struct event *report_timer;

	struct steering steering;
	/* Behind it, the kernel has the rewritten labels. */
	struct ext_barrier rewritten;

	/* The labels that it was the last to repair */
	struct resource_holds_head holds;
	struct timeval changed_at;
	struct event *revert_timer, *hold_timer, *probation_timer;
};

/*
 * Otherwise only its session has ended, which may be the first sign of that or of its ldpd's end.
 */
static inline bool resource_lacks_link(const struct resource *resource)
{
	return resource->failures & ~(1U << PROTECT_SESSION);
}

static inline int resource_cmp(const struct resource *a, const struct resource *b)
{
	return numcmp(a->config.resource, b->config.resource);
}

static inline int bypass_cmp(const struct bypass *a, const struct bypass *b)
{
	return numcmp(a->config.bypass, b->config.bypass);
}

static inline int repair_cmp(const struct repair *a, const struct repair *b)
{
	return numcmp(a->config.label, b->config.label);
}

DECLARE_RBTREE_UNIQ(resources, struct resource, item, resource_cmp);
DECLARE_RBTREE_UNIQ(bypasses, struct bypass, item, bypass_cmp);
DECLARE_RBTREE_UNIQ(repairs, struct repair, item, repair_cmp);

/* backup.c: what lde has prepared */
extern struct resources_head resources;

extern struct resource *resource_find(uint32_t id);
/* The one that this way leads to, or NULL */
extern struct resource *resource_on(const struct ext_nexthop *way);
/* Returns whether a bypass that was there has taken another way. */
extern bool bypass_store(struct resource *resource, const struct protect_bypass_msg *config);
extern void repair_store(struct resource *resource, const struct protect_repair_msg *config);
/* Frees the bypasses and repairs that lde has withdrawn, or else all of them. */
extern void backups_free(struct resource *resource, bool all);
/* Why packets cannot be steered on to some bypass, or NULL */
extern const char *backups_obstacle(const struct resource *resource);
/*
 * What a label's packets get, or with a family its route's. False if the bypass cannot give
 * that.
 */
extern bool backup_hop(struct resource *resource, uint32_t bypass, mpls_label_t merge_label,
		       int family, struct ext_nexthop *hop);
/* The same in place of a rider's way through the resource. The last may be NULL. */
extern bool backup_for(struct resource *resource, const struct ext_nexthop *way, int family,
		       struct ext_nexthop *hop, struct steer_backup *steered);
/*
 * For a FEC's own route, if the neighbor gave it implicit null and its backup is not the link's
 * bypass
 */
extern bool backup_for_unlabelled(struct resource *resource, const struct ext_prefix *prefix,
				  struct ext_nexthop *hop);
/* Whether that backup avoids the neighbor itself */
extern bool backup_avoids_neighbor(struct resource *resource, const struct ext_nexthop *way);
extern void backups_init(void);

/* hold.c. Each repair returns true if it found the gateway, and changed something. */
/* The number of its holds has changed. */
DECLARE_HOOK(holds_changed, (struct resource *resource), (resource));

extern void holds_init(struct resource *resource);
extern bool hold_repair_label(struct resource *resource, const struct protect_repair_msg *repair);
/* Only for a label that is held */
extern bool hold_repair_route(struct resource *resource, const struct protect_repair_msg *repair);
extern void holds_follow_bypass(struct resource *resource, uint32_t bypass);
extern size_t holds_count(const struct resource *resource);
/* Starts the resource's timers, or after some change its revert delay again. */
extern void holds_wait(struct resource *resource);
/* Those with link coverage */
extern void holds_release_link(struct resource *resource);
extern void holds_release_all(struct resource *resource);
extern void holds_start(void);

/* tunnel.c: the LSPs of pseudowires, source routes and BGP, which only use a FEC's LSP */
/* For an LSP that is about to be selected, and has no repair of its own */
extern void tunnel_follow(struct zebra_lsp *lsp);
/*
 * The resource's phase has changed, or it has gone. With NULL, any LSP may have become protected.
 */
extern void tunnels_review(const struct resource *resource);
/* Through a restart of ldpd, which names the labels that start a tunnel again */
extern void tunnels_mark_labels(void);
extern void tunnels_sweep_labels(void);
extern void tunnels_forget_labels(void);
extern void tunnels_start(void);

/* route.c: the router's own routes through protected links */
extern void routes_start(void);

/* inline.c: keeps the nexthop objects of those routes from the kernel */
/* Has the routes through the link written again. */
extern void inline_review(ifindex_t ifindex);
extern bool inline_is_busy(void);
/* Whether the route that the dataplane is given must do without its nexthop object */
extern bool inline_is_needed(const struct zebra_dplane_ctx *ctx);
extern void inline_init(void);

/* bfd.c */
/* bfdd has said that the resource's session is up, or down, or else that it is not wanted. */
DECLARE_HOOK(bfd_heard, (struct resource *resource, bool up, bool down), (resource, up, down));
extern void bfd_listen(void);

#endif /* _LDP_EXT_PROTECT_ZEBRA_PROTECT_H */
