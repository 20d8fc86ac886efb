// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection in zebra. */

#ifndef _LDP_EXT_PROTECT_ZEBRA_PROTECT_H
#define _LDP_EXT_PROTECT_ZEBRA_PROTECT_H

#include "lib/typesafe.h"

#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/core/zebra/zebra.h"

DECLARE_MTYPE(EXT_RESOURCE);

PREDECL_RBTREE_UNIQ(resources);
PREDECL_RBTREE_UNIQ(repairs);
PREDECL_DLIST(resource_holds);

struct resource {
	struct resources_item item;
	struct protect_resource_msg config;
	uint32_t failures;
	bool bfd_up;
	struct repairs_head repairs;
	struct event *report_timer;

	/* The labels that it was the last to repair */
	struct resource_holds_head holds;
	struct timeval changed_at;
	struct event *revert_timer, *hold_timer;
};

/* resource.c */
extern bool resource_has_failed(uint32_t id);
extern void resource_report(const struct resource *resource);

/* The link works, and a session that took the bypass would fail its TTL check. */
static inline bool resource_awaits_session(const struct resource *resource)
{
	return resource->failures == 1U << PROTECT_SESSION;
}

/* express.c. Each switchover adds its routes, and then finishes. */
extern bool express_add(const struct ext_prefix *prefix, const struct ext_nexthop *nexthop);
extern void express_finish(void);
/* The repair has left the RIB. "added" is what express_add() returned. */
extern void express_release(const struct ext_prefix *prefix, bool added);

/* hold.c. Each repair returns true if it found the gateway, and changed something. */
extern void holds_init(struct resource *resource);
extern bool hold_repair_label(struct resource *resource, const struct protect_repair_msg *repair,
			      const struct ext_nexthop *replacement);
/* Only for a label that is held */
extern bool hold_repair_route(struct resource *resource, const struct protect_repair_msg *repair,
			      const struct ext_nexthop *replacement);
extern size_t holds_count(const struct resource *resource);
/* Starts the resource's timers, or after some change its revert delay again. */
extern void holds_wait(struct resource *resource);
extern void holds_release_all(struct resource *resource);

extern void holds_start(void);

#endif /* _LDP_EXT_PROTECT_ZEBRA_PROTECT_H */
