// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the LSPs of IS-IS, of both levels and in the standard topology. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/vty.h"
#include "isisd/isisd.h"
#include "isisd/isis_adjacency.h"
#include "isisd/isis_circuit.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_mt.h"
#include "isisd/isis_spf.h"
#include "isisd/isis_tlvs.h"
#include "isisd/isis_zebra.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/igp/igp.h"

struct reading {
	uint64_t node;
	uint32_t penalty;
};

static uint64_t router_node(const uint8_t *system_id)
{
	uint64_t node = 0;

	for (size_t i = 0; i < ISIS_SYS_ID_LEN; i++)
		node = (node | system_id[i]) << 8;
	return node;
}

/* A system ID with its pseudonode number */
static uint64_t node_of(const uint8_t *id)
{
	return router_node(id) | LSP_PSEUDO_ID(id);
}

#define DELAY_MASK 0xffffff

/* Both kinds of sub-TLV list have these members. */
#define take_attributes(attributes, from)                                                          \
	do {                                                                                       \
		if (IS_SUBTLV(from, EXT_TE_METRIC))                                                \
			(attributes)->te_metric = MAX((from)->te_metric, 1U);                      \
		if (IS_SUBTLV(from, EXT_MM_DELAY))                                                 \
			(attributes)->delay = MAX((from)->min_delay & DELAY_MASK, 1U);             \
		if (IS_SUBTLV(from, EXT_DELAY))                                                    \
			(attributes)->delay = MAX((from)->delay & DELAY_MASK, 1U);                 \
		if (admin_group_nb_words(&(from)->ext_admin_group))                                \
			(attributes)->groups = admin_group_get_offset(&(from)->ext_admin_group,    \
								      0);                          \
		if (IS_SUBTLV(from, EXT_MAX_RSV_BW))                                               \
			(attributes)->reservable = &(from)->max_rsv_bw;                            \
		if (IS_SUBTLV(from, EXT_UNRSV_BW))                                                 \
			(attributes)->unreserved = (from)->unrsv_bw;                               \
	} while (0)

/* RFC 8919: a router may flood them for each application. Those of RFC 5305 come first. */
static void read_attributes(uint64_t node, uint64_t far, const struct ext_prefix *address,
			    struct isis_ext_subtlvs *subtlvs)
{
	struct ext_link_attributes attributes = {};
	struct isis_asla_subtlvs *asla;
	struct listnode *at;

	for (ALL_LIST_ELEMENTS_RO(subtlvs->aslas, at, asla)) {
		if (asla->standard_apps_length &&
		    !(asla->standard_apps & (ISIS_SABM_FLAG_R | ISIS_SABM_FLAG_S)))
			continue;
		take_attributes(&attributes, asla);
		if (IS_SUBTLV(asla, EXT_ADM_GRP))
			attributes.groups = asla->admin_group;
	}
	take_attributes(&attributes, subtlvs);
	if (IS_SUBTLV(subtlvs, EXT_ADM_GRP))
		attributes.groups = subtlvs->adm_group;
	ext_lsdb_add_attributes(node, far, address, &attributes);
}

/* A link has addresses only if its router runs TE. */
static int read_link(const uint8_t *id, uint32_t metric, bool old_style,
		     struct isis_ext_subtlvs *subtlvs, void *arg)
{
	const struct reading *reading = arg;
	struct ext_prefix address = {};

	if (subtlvs && IS_SUBTLV(subtlvs, EXT_LOCAL_ADDR6)) {
		ext_prefix_set_host(&address, AF_INET6, &subtlvs->local_addr6);
		ext_lsdb_add(EXT_LSDB_ADDRESS, reading->node, 0, &address);
	}
	if (subtlvs && IS_SUBTLV(subtlvs, EXT_LOCAL_ADDR))
		ext_prefix_set_host(&address, AF_INET, &subtlvs->local_addr);
	ext_lsdb_add_link(reading->node, node_of(id), metric + reading->penalty, &address);
	if (subtlvs)
		read_attributes(reading->node, node_of(id), &address, subtlvs);
	return LSP_ITER_CONTINUE;
}

static int read_prefix(const struct prefix *prefix, uint32_t metric, bool external,
		       struct isis_subtlvs *subtlvs, void *arg)
{
	const struct reading *reading = arg;
	struct ext_prefix compact;

	ext_prefix_from(&compact, prefix);
	if (!external && compact.len)
		ext_lsdb_add(EXT_LSDB_PREFIX, reading->node, metric, &compact);
	return LSP_ITER_CONTINUE;
}

static void read_router(const struct isis_lsp *lsp, uint64_t node)
{
	const struct isis_ipv4_address *first =
		(const struct isis_ipv4_address *)lsp->tlvs->ipv4_address.head;
	struct ext_prefix id = {}, address;

	if (lsp->tlvs->te_router_id || first)
		ext_prefix_set_host(&id, AF_INET,
				    lsp->tlvs->te_router_id ? lsp->tlvs->te_router_id
							    : &first->addr);
	ext_lsdb_add(lsp->own_lsp ? EXT_LSDB_SELF : EXT_LSDB_ROUTER, node, true, &id);

	for (const struct isis_ipv4_address *each = first; each; each = each->next) {
		ext_prefix_set_host(&address, AF_INET, &each->addr);
		ext_lsdb_add(EXT_LSDB_ADDRESS, node, 0, &address);
	}
}

/* The iterators go on into the other fragments. */
static void read_lsp(struct isis_lsp *lsp)
{
	struct reading reading = { node_of(lsp->hdr.lsp_id) };

	if (LSP_FRAGMENT(lsp->hdr.lsp_id) || !lsp->tlvs || !lsp->hdr.seqno ||
	    !lsp->hdr.rem_lifetime)
		return;

	if (LSP_PSEUDO_ID(lsp->hdr.lsp_id)) {
		ext_lsdb_add(EXT_LSDB_NETWORK, reading.node, 0, NULL);
	} else {
		read_router(lsp, reading.node);
		if (ISIS_MASK_LSP_OL_BIT(lsp->hdr.lsp_bits))
			reading.penalty = EXT_OVERLOAD_METRIC;
	}
	isis_lsp_iterate_is_reach(lsp, ISIS_MT_IPV4_UNICAST, read_link, &reading);
	isis_lsp_iterate_ip_reach(lsp, AF_INET, ISIS_MT_IPV4_UNICAST, read_prefix, &reading);
	isis_lsp_iterate_ip_reach(lsp, AF_INET6, ISIS_MT_IPV4_UNICAST, read_prefix, &reading);
}

static void read_ports(struct isis_area *area)
{
	uint64_t self = router_node(area->isis->sysid);
	struct isis_adjacency *adjacency;
	struct isis_circuit *circuit;

	ext_frr_each (isis_circuit_list, area->circuit_list, circuit)
		if (circuit->interface && !circuit->is_passive)
			ext_lsdb_add_port(self, 0, circuit->interface->ifindex);
	ext_frr_each (isis_area_adj_list, area->adjacency_list, adjacency)
		if (adjacency->adj_state == ISIS_ADJ_UP && adjacency->circuit->interface)
			ext_lsdb_add_port(self, router_node(adjacency->sysid),
					  adjacency->circuit->interface->ifindex);
}

static void read_database(void)
{
	struct isis *isis = isis_lookup_by_vrfid(VRF_DEFAULT);
	struct isis_area *area;
	struct isis_lsp *lsp;

	if (!isis)
		return;
	ext_frr_each (isis_area_list, isis->area_list, area) {
		read_ports(area);
		for (size_t level = 0; level < ISIS_LEVELS; level++) {
			ext_lsdb_enter(level);
			frr_each (lspdb, &area->lspdb[level], lsp)
				read_lsp(lsp);
		}
	}
}

static int adjacency_changed(struct isis_adjacency *adjacency)
{
	return ext_lsdb_changed();
}

/* BFD's flag has the LSP made at once, whatever the interval. */
static void recost(struct interface *ifp)
{
	const struct isis_circuit *circuit = circuit_scan_by_ifp(ifp);

	for (int level = IS_LEVEL_1; circuit && circuit->area && level <= IS_LEVEL_2; level++) {
		if (!circuit->upadjcount[level - 1])
			continue;
		circuit->area->bfd_signalled_down = true;
		lsp_regenerate_schedule(circuit->area, level, 0);
		circuit->area->bfd_signalled_down = false;
	}
}

static void hurry(void)
{
	struct isis *isis = isis_lookup_by_vrfid(VRF_DEFAULT);
	struct isis_area *area;

	if (isis)
		ext_frr_each (isis_area_list, isis->area_list, area)
			for (size_t level = 0; level < ISIS_LEVELS; level++)
				ext_igp_hurry(&area->spf_timer[level]);
}

static const struct ext_igp operations = { read_database, recost, hurry };

static int late_init(struct event_loop *loop)
{
	ext_lsdb_export_init(isis_zclient, &operations);
	hook_register(isis_topology_changed, ext_lsdb_changed);
	hook_register(isis_adj_state_change_hook, adjacency_changed);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
