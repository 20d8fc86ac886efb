// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads OSPFv2's router and network LSAs (RFC 2328, A.4.2 and A.4.3), and its TE LSAs (RFC 3630).
 */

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
#include "ospfd/ospf_opaque.h"
#include "ospfd/ospf_spf.h"
#include "ospfd/ospf_te.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/igp/igp.h"

/* It is reserved for experiments. */
#define UNUSED_OPAQUE_TYPE 247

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

struct te_link {
	uint8_t type;
	struct in_addr id;
	struct ext_prefix address;
	float reservable, unreserved[EXT_PRIORITIES];
	struct ext_link_attributes attributes;
};

/* NULL at the end, or if the next one overruns it */
static const struct tlv_header *next_tlv(const void **at, const void *end)
{
	const struct tlv_header *tlv = *at;

	if ((const void *)(tlv + 1) > end ||
	    (const uint8_t *)tlv + TLV_SIZE(tlv) > (const uint8_t *)end)
		return NULL;
	*at = (const uint8_t *)tlv + TLV_SIZE(tlv);
	return tlv;
}

static float float_of(uint32_t word)
{
	float value;

	word = ntohl(word);
	memcpy(&value, &word, sizeof(value));
	return value;
}

static void read_attribute(struct te_link *link, const struct tlv_header *tlv)
{
	struct ext_link_attributes *attributes = &link->attributes;
	const uint32_t *words = (const uint32_t *)(tlv + 1);

	switch (tlv->length ? ntohs(tlv->type) : 0) {
	case TE_LINK_SUBTLV_LINK_TYPE:
		link->type = ntohl(*words) >> 24;
		break;
	case TE_LINK_SUBTLV_LINK_ID:
		link->id.s_addr = *words;
		break;
	case TE_LINK_SUBTLV_LCLIF_IPADDR:
		ext_prefix_set_host(&link->address, AF_INET, words);
		break;
	case TE_LINK_SUBTLV_TE_METRIC:
		attributes->te_metric = MAX(ntohl(*words), 1U);
		break;
	case TE_LINK_SUBTLV_RSC_CLSCLR:
		attributes->groups = ntohl(*words);
		break;
	case TE_LINK_SUBTLV_MM_DELAY:
	case TE_LINK_SUBTLV_AV_DELAY:
		if (!attributes->delay || ntohs(tlv->type) == TE_LINK_SUBTLV_AV_DELAY)
			attributes->delay = MAX(ntohl(*words) & TE_EXT_MASK, 1U);
		break;
	case TE_LINK_SUBTLV_MAX_RSV_BW:
		link->reservable = float_of(*words);
		attributes->reservable = &link->reservable;
		break;
	case TE_LINK_SUBTLV_UNRSV_BW:
		if (ntohs(tlv->length) < sizeof(link->unreserved))
			break;
		for (size_t i = 0; i < EXT_PRIORITIES; i++)
			link->unreserved[i] = float_of(words[i]);
		attributes->unreserved = link->unreserved;
		break;
	default:
		break;
	}
}

static bool is_te(const struct ospf_lsa *lsa)
{
	return lsa->data->type == OSPF_OPAQUE_AREA_LSA &&
	       GET_OPAQUE_TYPE(ntohl(lsa->data->id.s_addr)) == OPAQUE_TYPE_TRAFFIC_ENGINEERING_LSA;
}

static void read_opaque(const struct ospf_lsa *lsa)
{
	const void *at = lsa->data + 1,
		   *end = (const uint8_t *)lsa->data + ntohs(lsa->data->length);
	const struct tlv_header *tlv, *inner;

	while (is_te(lsa) && (tlv = next_tlv(&at, end))) {
		const void *within = tlv + 1;
		struct te_link link = {};

		if (ntohs(tlv->type) != TE_TLV_LINK)
			continue;
		while ((inner = next_tlv(&within, at)))
			read_attribute(&link, inner);
		ext_lsdb_add_attributes(router_node(lsa->data->adv_router),
					link.type == LINK_TYPE_SUBTLV_VALUE_MA
						? network_node(link.id)
						: router_node(link.id),
					&link.address, &link.attributes);
	}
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
		read_table(OPAQUE_AREA_LSDB(area), read_opaque);
	}
	for (ALL_LIST_ELEMENTS_RO(ospf->oiflist, node, oi))
		read_port(oi);
}

/* No LSA tells of two routers that are neither of them the designated one. */
static int neighbor_changed(struct ospf_neighbor *nbr, int state, int old_state)
{
	return (state >= NSM_TwoWay) != (old_state >= NSM_TwoWay) ? ext_lsdb_changed() : 0;
}

/* A TE LSA starts no SPF. */
static int lsa_changed(struct ospf_lsa *lsa)
{
	return is_te(lsa) ? ext_lsdb_changed() : 0;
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
	/* These hooks hear of every LSA, and before any that may cut the rest short. */
	ospf_register_opaque_functab(OPAQUE_TYPE_WILDCARD, UNUSED_OPAQUE_TYPE, NULL, NULL, NULL,
				     NULL, NULL, NULL, NULL, NULL, NULL, NULL, lsa_changed,
				     lsa_changed);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
