// SPDX-License-Identifier: GPL-2.0-or-later
/* LSPs and labelled routes, which lde gives to zebra through the parent. */

#ifndef _LDP_EXT_CORE_LDE_FIB_H
#define _LDP_EXT_CORE_LDE_FIB_H

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/lde/lde.h"

/* Appends a copy with this label at the bottom, unless an equal one is there. */
extern void ext_nexthops_add(struct ext_nexthops *set, const struct ext_nexthop *nexthop,
			     uint32_t label);
/* Adds a "nexthop" list to a row of state. */
extern void ext_nexthops_state(const struct ext_nexthops *set, json_object *row);

/*
 * Each takes the whole set of nexthops; NULL or an empty set deletes. *sent
 * remembers what zebra was given and in which batch, so that no change sends nothing.
 * It is 0 while zebra has nothing, and is the caller's to clear when zebra has restarted.
 */
extern void ext_fib_lsp(uint64_t *sent, uint32_t label, const struct ext_nexthops *set);
/* For an LSP that pushes a FEC's label over its own, and shares in that FEC's repair */
extern void ext_fib_tunnel(uint64_t *sent, uint32_t label, const struct ext_nexthops *set);
extern void ext_fib_route(uint64_t *sent, enum ext_route_kind kind, uint8_t distance,
			  const struct ext_prefix *prefix, const struct ext_nexthops *set);
/* An LSP that pops the label and looks at what is beneath it here */
extern void ext_fib_pop(uint64_t *sent, uint32_t label);

/* Only brings *sent up to date, for an LSP that ldpd sends. Returns true if it has changed. */
extern bool ext_fib_note(uint64_t *sent, const struct ext_nexthops *set, uint32_t more);

/* For events/: sends what was held back while a recovery was listening. */
extern void ext_fib_release(void);

#endif /* _LDP_EXT_CORE_LDE_FIB_H */
