// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads OSPFv3's router, network and intra-area prefix LSAs: RFC 5340, A.4. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/libospf.h"
#include "lib/table.h"
#include "lib/vty.h"
#include "ospf6d/ospf6_proto.h"
#include "ospf6d/ospf6_lsa.h"
#include "ospf6d/ospf6_lsdb.h"
#include "ospf6d/ospf6_route.h"
#include "ospf6d/ospf6_top.h"
#include "ospf6d/ospf6_area.h"
#include "ospf6d/ospf6_interface.h"
#include "ospf6d/ospf6_intra.h"
#include "ospf6d/ospf6_spf.h"
#include "ospf6d/ospf6d.h"
#include "ospf6d/ospf6_zebra.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/igp/igp.h"

static uint64_t router_node(in_addr_t id)
{
	return ntohl(id);
}

/* By its designated router, and that one's interface ID */
static uint64_t network_node(in_addr_t router, uint32_t interface)
{
	return (uint64_t)ntohl(router) << 32 | ntohl(interface);
}

static bool has_room(struct ospf6_lsa_header *header, const void *at, size_t size)
{
	return (const char *)at + size <= ospf6_lsa_end(header);
}

static void read_router(struct ospf6_lsa_header *header, bool own)
{
	const struct ospf6_router_lsa *body = lsa_after_header(header);
	const struct ospf6_router_lsdesc *link = (const void *)(body + 1);
	uint64_t node = router_node(header->adv_router);
	struct ext_prefix id;

	ext_prefix_set_host(&id, AF_INET, &header->adv_router);
	ext_lsdb_add(own ? EXT_LSDB_SELF : EXT_LSDB_ROUTER, node,
		     !!CHECK_FLAG(body->bits, OSPF6_ROUTER_BIT_B | OSPF6_ROUTER_BIT_E), &id);
	for (; has_room(header, link, sizeof(*link)); link++) {
		if (link->type == OSPF6_ROUTER_LSDESC_POINTTOPOINT)
			ext_lsdb_add_link(node, router_node(link->neighbor_router_id),
					  ntohs(link->metric), NULL);
		else if (link->type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK)
			ext_lsdb_add_link(node,
					  network_node(link->neighbor_router_id,
						       link->neighbor_interface_id),
					  ntohs(link->metric), NULL);
	}
}

static void read_network(struct ospf6_lsa_header *header)
{
	const struct ospf6_network_lsa *body = lsa_after_header(header);
	const struct ospf6_network_lsdesc *member = (const void *)(body + 1);
	uint64_t node = network_node(header->adv_router, header->id);

	ext_lsdb_add(EXT_LSDB_NETWORK, node, 0, NULL);
	for (; has_room(header, member, sizeof(*member)); member++)
		ext_lsdb_add_link(node, router_node(member->router_id), 0, NULL);
}

static void read_prefixes(struct ospf6_lsa_header *header)
{
	const struct ospf6_intra_prefix_lsa *body = lsa_after_header(header);
	const struct ospf6_prefix *each = (const void *)(body + 1);
	uint64_t node = ntohs(body->ref_type) == OSPF6_LSTYPE_NETWORK
				? network_node(body->ref_adv_router, body->ref_id)
				: router_node(body->ref_adv_router);
	struct ext_prefix prefix;

	while (has_room(header, each, sizeof(*each)) && each->prefix_length <= IPV6_MAX_BITLEN &&
	       /* NOLINTNEXTLINE(bugprone-implicit-widening-of-multiplication-result) */
	       has_room(header, each, OSPF6_PREFIX_SIZE(each))) {
		ext_prefix_set(&prefix, AF_INET6, each->addr, each->prefix_length);
		ext_lsdb_add(EXT_LSDB_PREFIX, node, ntohs(each->prefix_metric), &prefix);
		/* NOLINTNEXTLINE(bugprone-implicit-widening-of-multiplication-result) */
		each = OSPF6_PREFIX_NEXT(each);
	}
}

static void read_area(const struct ospf6 *ospf6, const struct ospf6_area *area)
{
	struct ospf6_lsa *lsa, *next;

	ext_lsdb_enter(ntohl(area->area_id));
	for (ALL_LSDB(area->lsdb, lsa, next)) {
		uint16_t type = ntohs(lsa->header->type);

		if (OSPF6_LSA_IS_MAXAGE(lsa))
			continue;
		if (type == OSPF6_LSTYPE_ROUTER)
			read_router(lsa->header, lsa->header->adv_router == ospf6->router_id);
		else if (type == OSPF6_LSTYPE_NETWORK)
			read_network(lsa->header);
		else if (type == OSPF6_LSTYPE_INTRA_PREFIX)
			read_prefixes(lsa->header);
	}
}

static void read_database(void)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_id(VRF_DEFAULT);
	struct ospf6_area *area;
	struct listnode *node;

	if (!ospf6)
		return;
	for (ALL_LIST_ELEMENTS_RO(ospf6->area_list, node, area))
		read_area(ospf6, area);
}

static void recost(struct interface *ifp)
{
	const struct ospf6_interface *oi = ifp->info;

	if (oi && oi->area)
		OSPF6_ROUTER_LSA_SCHEDULE(oi->area);
}

static void hurry(void)
{
	struct ospf6 *ospf6 = ospf6_lookup_by_vrf_id(VRF_DEFAULT);

	if (ospf6)
		ext_igp_hurry(&ospf6->t_spf_calc);
}

static const struct ext_igp operations = { read_database, recost, hurry };

static int late_init(struct event_loop *loop)
{
	ext_lsdb_export_init(ospf6_zclient, &operations);
	hook_register(ospf6_topology_changed, ext_lsdb_changed);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
