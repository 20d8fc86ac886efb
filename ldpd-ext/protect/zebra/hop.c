// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns next hops into zebra's nexthops and NHLFEs. */

#include <zebra.h>

#include "zebra/label_manager.h"
#include "zebra/rib.h"

#include "ldpd/ext/protect/zebra/hop.h"

DEFINE_MTYPE(ZEBRA, EXT_RESOURCE, "LDP protection");

/* Tells our chunks from ldpd's. */
#define INSTANCE EXT_ROUTE_REPAIR

void hop_gateway(const struct nexthop *nexthop, struct ext_prefix *gateway)
{
	bool ipv4 = nexthop->type == NEXTHOP_TYPE_IPV4 ||
		    nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX;

	memset(gateway, 0, sizeof(*gateway));
	if (nexthop->type != NEXTHOP_TYPE_IFINDEX && nexthop->type != NEXTHOP_TYPE_BLACKHOLE)
		ext_prefix_set_host(gateway, ipv4 ? AF_INET : AF_INET6, &nexthop->gate);
	ext_gateway_unmap(gateway);
}

void hop_from(struct ext_nexthop *hop, const struct nexthop *nexthop)
{
	memset(hop, 0, sizeof(*hop));
	hop_gateway(nexthop, &hop->gateway);
	hop->ifindex = nexthop->ifindex;
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++)
		if (nexthop->nh_label->label[i] != MPLS_LABEL_IMPLICIT_NULL)
			hop->labels[hop->label_count++] = nexthop->nh_label->label[i];
}

union g_addr hop_source(const struct nexthop *nexthop)
{
	static const union g_addr none;

	return IPV6_ADDR_SAME(&nexthop->rmap_src.ipv6, &none.ipv6) ? nexthop->src
								   : nexthop->rmap_src;
}

struct nexthop *hop_to_nexthop(const struct ext_nexthop *hop)
{
	static const mpls_label_t pop = MPLS_LABEL_IMPLICIT_NULL;
	struct nexthop *nexthop = nexthop_new();

	nexthop->type = hop->gateway.family == AF_INET ? NEXTHOP_TYPE_IPV4_IFINDEX
			: hop->gateway.family	       ? NEXTHOP_TYPE_IPV6_IFINDEX
						       : NEXTHOP_TYPE_IFINDEX;
	memcpy(&nexthop->gate, hop->gateway.addr, sizeof(hop->gateway.addr));
	nexthop->ifindex = hop->ifindex;
	if (ext_nexthop_is_onlink(hop))
		SET_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	nexthop_add_labels(nexthop, ZEBRA_LSP_LDP, MAX(hop->label_count, 1),
			   hop->label_count ? hop->labels : &pop);
	return nexthop;
}

static bool has_overlay(struct zebra_lsp *lsp, const struct ext_nexthops *hops)
{
	struct zebra_nhlfe *nhlfe;
	struct ext_nexthop hop;
	size_t count = 0;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (!nhlfe_is(nhlfe, ZEBRA_LSP_REPAIR))
			continue;
		hop_from(&hop, nhlfe->nexthop);
		if (count == hops->count ||
		    memcmp(&hop, &hops->at[count++],
			   offsetof(struct ext_nexthop, labels) +
				   hop.label_count * sizeof(hop.labels[0])) != 0)
			return false;
	}
	return count == hops->count;
}

bool hops_overlay(struct zebra_lsp *lsp, const struct ext_nexthops *hops)
{
	struct zebra_nhlfe *nhlfe;

	if (has_overlay(lsp, hops))
		return false;
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe->type == ZEBRA_LSP_REPAIR)
			SET_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED);

	/* Each goes to the head of the list. */
	for (size_t i = hops->count; i-- > 0;) {
		struct nexthop *nexthop = hop_to_nexthop(&hops->at[i]);

		zebra_mpls_lsp_add_nh(lsp, ZEBRA_LSP_REPAIR, nexthop);
		nexthop_free(nexthop);
	}
	return true;
}

void hop_install(mpls_label_t label, const struct ext_nexthop *hop)
{
	struct nexthop *nexthop;
	struct zebra_lsp *lsp;

	if (zebra_router_in_shutdown())
		return;
	mpls_lsp_uninstall_all_vrf(ext_zebra_vrf(), ZEBRA_LSP_REPAIR, label);
	if (!hop)
		return;
	nexthop = hop_to_nexthop(hop);
	mpls_lsp_install(ext_zebra_vrf(), ZEBRA_LSP_REPAIR, label, nexthop->nh_label->num_labels,
			 nexthop->nh_label->label, nexthop->type, &nexthop->gate, nexthop->ifindex);
	nexthop_free(nexthop);

	/* The dataplane must answer even if the label's last owner left it just so. */
	lsp = mpls_lsp_find(ext_zebra_vrf(), label);
	if (lsp && CHECK_FLAG(lsp->flags, LSP_FLAG_INSTALLED))
		zebra_mpls_lsp_reinstall(lsp);
}

mpls_label_t hop_take_labels(uint32_t count)
{
	const struct label_manager_chunk *chunk =
		assign_label_chunk(ZEBRA_ROUTE_LDP, INSTANCE, 0, true, count, MPLS_LABEL_BASE_ANY);

	return chunk ? chunk->start : 0;
}

void hop_free_labels(mpls_label_t first, uint32_t count)
{
	if (!first || zebra_router_in_shutdown())
		return;
	for (uint32_t i = 0; i < count; i++)
		hop_install(first + i, NULL);
	release_label_chunk(ZEBRA_ROUTE_LDP, INSTANCE, 0, first, first + count - 1);
}

struct route_node *hop_node(vrf_id_t vrf, uint32_t table, const struct ext_prefix *prefix)
{
	struct route_table *routes =
		zebra_vrf_lookup_table_with_table_id(family2afi(prefix->family), SAFI_UNICAST, vrf,
						     table);

	return ext_zebra_node_in(routes, prefix);
}

const struct route_entry *hop_selected_route(const struct ext_prefix *prefix)
{
	struct route_node *rn = ext_zebra_node(prefix);
	struct route_entry *re;

	if (!rn)
		return NULL;
	RNODE_FOREACH_RE (rn, re)
		if (CHECK_FLAG(re->flags, ZEBRA_FLAG_SELECTED))
			break;
	return re;
}
