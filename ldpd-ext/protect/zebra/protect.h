// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection in zebra. */

#ifndef _LDP_EXT_PROTECT_ZEBRA_PROTECT_H
#define _LDP_EXT_PROTECT_ZEBRA_PROTECT_H

#include "ldpd/ext/protect/zebra/gate.h"

PREDECL_RBTREE_UNIQ(resources);
PREDECL_RBTREE_UNIQ(repairs);
PREDECL_RBTREE_UNIQ(bypasses);
PREDECL_DLIST(resource_holds);

struct bypass {
	struct bypasses_item item;
	struct protect_bypass_msg config;
	/* Our label for it, if its resource has a gate */
	mpls_label_t entry;
	/* lde has withdrawn it while it carries traffic. */
	bool withdrawn;
};

struct repair {
	struct repairs_item item;
	struct protect_repair_msg config;
};

struct resource {
	struct resources_item item;
	struct protect_resource_msg config;
	uint32_t failures;
	bool bfd_up;
	struct repairs_head repairs;
	struct bypasses_head bypasses;
	struct event *report_timer;

	struct gate *gate;
	char no_gate[128]; /* why it is NULL */

	/* The labels that it was the last to repair, and how many the kernel has yet to rewrite */
	struct resource_holds_head holds;
	size_t unconfirmed;
	struct timeval changed_at;
	struct event *revert_timer, *hold_timer;

	/* Its session has ended, and no new one has been up for long. */
	bool awaited;
	struct event *comeback_timer;
};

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

/* The link works, and a session that took the bypass would fail its TTL check. */
static inline bool resource_awaits_session(const struct resource *resource)
{
	return resource->failures == 1U << PROTECT_SESSION;
}

/* backup.c: what lde has prepared */
extern struct resources_head resources;

extern struct resource *resource_find(uint32_t id);
/* Returns whether a bypass that was there has taken another way. */
extern bool bypass_store(struct resource *resource, const struct protect_bypass_msg *config,
			 bool in_use);
extern void repair_store(struct resource *resource, const struct protect_repair_msg *config);
/* Frees the bypasses that lde has withdrawn, or else all of them with their repairs. */
extern void backups_free(struct resource *resource, bool all);
/*
 * What a label's packets get, or with a family its route's. False if the bypass cannot give
 * that.
 */
extern bool backup_hop(struct resource *resource, uint32_t bypass, mpls_label_t merge_label,
		       int family, struct ext_nexthop *hop);

/* hold.c. Each repair returns true if it found the gateway, and changed something. */
/* The number of its holds has changed, or none is unconfirmed any more. */
DECLARE_HOOK(holds_changed, (struct resource *resource), (resource));

extern void holds_init(struct resource *resource);
extern bool hold_repair_label(struct resource *resource, const struct protect_repair_msg *repair);
/* Only for a label that is held */
extern bool hold_repair_route(struct resource *resource, const struct protect_repair_msg *repair);
extern void holds_follow_bypass(struct resource *resource, uint32_t bypass);
extern size_t holds_count(const struct resource *resource);
/* Starts the resource's timers, or after some change its revert delay again. */
extern void holds_wait(struct resource *resource);
extern void holds_release_all(struct resource *resource);
extern void holds_start(void);

/* comeback.c */
extern void comeback_follow(struct resource *resource, uint32_t failures_before);
extern void comeback_end(struct resource *resource);
extern void comeback_init(void);

#endif /* _LDP_EXT_PROTECT_ZEBRA_PROTECT_H */
