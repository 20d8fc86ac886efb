// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads OSPFv2's router and network LSAs: RFC 2328, A.4.2 and A.4.3. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/table.h"
#include "ospfd/ospfd.h"
#include "ospfd/ospf_asbr.h"
#include "ospfd/ospf_interface.h"
#include "ospfd/ospf_lsa.h"
#include "ospfd/ospf_lsdb.h"
#include "ospfd/ospf_neighbor.h"
#include "ospfd/ospf_nsm.h"
#include "ospfd/ospf_spf.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/igp/igp.h"

static uint64_t router_node(struct in_addr id)
{
	return ntohl(id.s_addr);
}

/* By the address of its designated router */
static uint64_t network_node(struct in_addr id)
{
	return (uint64_t)ntohl(id.s_addr) << 32;
}

static void read_link(uint64_t node, const struct router_link *link)
{
	/* An unnumbered link has its ifIndex in place of an address. */
	bool numbered = !IPV4_NET0(ntohl(link->link_data.s_addr));
	struct ext_prefix prefix;

	if (link->type == LSA_LINK_TYPE_STUB) {
		ext_prefix_set(&prefix, AF_INET, &link->link_id, ip_masklen(link->link_data));
		ext_lsdb_add(EXT_LSDB_PREFIX, node, ntohs(link->metric), &prefix);
		return;
	}

	ext_prefix_set_host(&prefix, AF_INET, &link->link_data);
	if (link->type == LSA_LINK_TYPE_POINTOPOINT)
		ext_lsdb_add_link(node, router_node(link->link_id), ntohs(link->metric),
				  numbered ? &prefix : NULL);
	else if (link->type == LSA_LINK_TYPE_TRANSIT)
		ext_lsdb_add_link(node, network_node(link->link_id), ntohs(link->metric), &prefix);
}

static void read_router(const struct ospf_lsa *lsa)
{
	const struct router_lsa *body = (const struct router_lsa *)lsa->data;
	const uint8_t *at = (const uint8_t *)body->link;
	const uint8_t *end = (const uint8_t *)body + ntohs(body->header.length);
	uint64_t node = router_node(body->header.id);
	struct ext_prefix id;

	ext_prefix_set_host(&id, AF_INET, &body->header.id);
	ext_lsdb_add(IS_LSA_SELF(lsa) ? EXT_LSDB_SELF : EXT_LSDB_ROUTER, node,
		     IS_ROUTER_LSA_BORDER(body) || IS_ROUTER_LSA_EXTERNAL(body), &id);
	while (at + OSPF_ROUTER_LSA_LINK_SIZE <= end) {
		const struct router_link *link = (const struct router_link *)at;

		read_link(node, link);
		at += OSPF_ROUTER_LSA_LINK_SIZE + link->tos * OSPF_ROUTER_LSA_TOS_SIZE;
	}
}

static void read_network(const struct ospf_lsa *lsa)
{
	const struct network_lsa *body = (const struct network_lsa *)lsa->data;
	const void *end = (const uint8_t *)body + ntohs(body->header.length);
	uint64_t node = network_node(body->header.id);
	struct ext_prefix subnet;

	ext_lsdb_add(EXT_LSDB_NETWORK, node, 0, NULL);
	ext_prefix_set(&subnet, AF_INET, &body->header.id, ip_masklen(body->mask));
	ext_lsdb_add(EXT_LSDB_PREFIX, node, 0, &subnet);
	for (const struct in_addr *id = body->routers; (const void *)(id + 1) <= end; id++)
		ext_lsdb_add_link(node, router_node(*id), 0, NULL);
}

static void read_table(struct route_table *table, void (*reader)(const struct ospf_lsa *lsa))
{
	for (struct route_node *rn = table ? route_top(table) : NULL; rn; rn = route_next(rn))
		if (rn->info && !IS_LSA_MAXAGE((struct ospf_lsa *)rn->info))
			reader(rn->info);
}

static void read_port(const struct ospf_interface *oi)
{
	uint64_t self = router_node(oi->ospf->router_id);

	if (oi->type == OSPF_IFTYPE_VIRTUALLINK || OSPF_IF_PASSIVE_STATUS(oi) == OSPF_IF_PASSIVE)
		return;
	ext_lsdb_add_port(self, 0, oi->ifp->ifindex);
	for (struct route_node *rn = route_top(oi->nbrs); rn; rn = route_next(rn)) {
		const struct ospf_neighbor *nbr = rn->info;

		if (nbr && nbr != oi->nbr_self && nbr->state >= NSM_TwoWay)
			ext_lsdb_add_port(self, router_node(nbr->router_id), oi->ifp->ifindex);
	}
}

static void read_database(void)
{
	struct ospf *ospf = ospf_lookup_by_vrf_id(VRF_DEFAULT);
	struct ospf_interface *oi;
	struct ospf_area *area;
	struct listnode *node;

	if (!ospf)
		return;
	for (ALL_LIST_ELEMENTS_RO(ospf->areas, node, area)) {
		ext_lsdb_enter(ntohl(area->area_id.s_addr));
		read_table(ROUTER_LSDB(area), read_router);
		read_table(NETWORK_LSDB(area), read_network);
	}
	for (ALL_LIST_ELEMENTS_RO(ospf->oiflist, node, oi))
		read_port(oi);
}

/* No LSA tells of two routers that are neither of them the designated one. */
static int neighbor_changed(struct ospf_neighbor *nbr, int state, int old_state)
{
	return (state >= NSM_TwoWay) != (old_state >= NSM_TwoWay) ? ext_lsdb_changed() : 0;
}

static void recost(struct interface *ifp)
{
	for (struct route_node *rn = ifp->info ? route_top(IF_OIFS(ifp)) : NULL; rn;
	     rn = route_next(rn)) {
		const struct ospf_interface *oi = rn->info;

		if (oi && oi->area && oi->full_nbrs)
			ospf_router_lsa_update_area(oi->area);
	}
}

static void hurry(void)
{
	struct ospf *ospf = ospf_lookup_by_vrf_id(VRF_DEFAULT);

	if (ospf)
		ext_igp_hurry(&ospf->t_spf_calc);
}

static const struct ext_igp operations = { read_database, recost, hurry };

static int late_init(struct event_loop *loop)
{
	ext_lsdb_export_init(ospf_zclient, &operations);
	hook_register(ospf_topology_changed, ext_lsdb_changed);
	hook_register(ospf_nsm_change, neighbor_changed);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
