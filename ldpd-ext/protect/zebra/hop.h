// SPDX-License-Identifier: GPL-2.0-or-later
/* Next hops, between lde's form and zebra's. */

#ifndef _LDP_EXT_PROTECT_ZEBRA_HOP_H
#define _LDP_EXT_PROTECT_ZEBRA_HOP_H

#include "zebra/rib.h"
#include "zebra/rt.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/zebra/zebra.h"

DECLARE_MTYPE(EXT_RESOURCE);

extern void hop_gateway(const struct nexthop *nexthop, struct ext_prefix *gateway);
extern void hop_from(struct ext_nexthop *hop, const struct nexthop *nexthop);
/* From a route-map, or else from its daemon */
extern union g_addr hop_source(const struct nexthop *nexthop);
/* The caller frees it. */
extern struct nexthop *hop_to_nexthop(const struct ext_nexthop *hop);

static inline bool hop_is_in_use(const struct nexthop *nexthop)
{
	return CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE) &&
	       !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE);
}

static inline bool nhlfe_is(const struct zebra_nhlfe *nhlfe, enum lsp_types_t type)
{
	return nhlfe->type == type && !CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED);
}

/*
 * Gives the LSP these NHLFEs of the type for repairs, in this order. Returns whether that is
 * news.
 */
extern bool hops_overlay(struct zebra_lsp *lsp, const struct ext_nexthops *hops);

/* An LSP of zebra's own. With NULL, removes it. */
extern void hop_install(mpls_label_t label, const struct ext_nexthop *hop);
/* Labels for such LSPs, from the label manager. Returns the first, or 0. */
extern mpls_label_t hop_take_labels(uint32_t count);
extern void hop_free_labels(mpls_label_t first, uint32_t count);

/* The RIB's node for the prefix in any table, or NULL */
extern struct route_node *hop_node(vrf_id_t vrf, uint32_t table, const struct ext_prefix *prefix);
/* The route that its daemons have chosen, or NULL */
extern const struct route_entry *hop_selected_route(const struct ext_prefix *prefix);

#endif /* _LDP_EXT_PROTECT_ZEBRA_HOP_H */
