// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sends the router's own routes through the gates, and the LSPs that have no backup of their
 * own because they only use a FEC's LSP: those of pseudowires, source routes and BGP.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/srcdest_table.h"
#include "lib/workqueue.h"
#include "zebra/rib.h"
#include "zebra/zebra_nhg.h"

#include "ldpd/ext/protect/zebra/gate.h"

#define RETIRE_LOOK_MS 200

/* By label: ldpd's LSP for it starts a tunnel here. A darr. */
static bool *tunnel_labels;
static struct event *review_event, *retire_timer;

const char *detour_obstacle(const struct gate *gate)
{
	if (!zebra_nhg_kernel_nexthops_enabled() || zebra_nhg_proto_nexthops_only())
		return "this router's own routes need zebra's kernel nexthop objects";
	if (gate->broken)
		return "someone has taken the gate's interface down";
	return gate->strict_rp_filter ? "this router's own routes need rp_filter 0 or 2 on the link"
				      : NULL;
}

/* Routes */

/* A session with the neighbor may need a TTL of 255, which no popped label can leave it. */
static bool carries_session(const struct gate *gate, const struct prefix *p,
			    const struct nexthop *nexthop)
{
	struct ext_prefix prefix;

	ext_prefix_from(&prefix, p);
	return !nexthop->rparent && nexthop->nh_label->label[0] == MPLS_LABEL_IMPLICIT_NULL &&
	       (ext_prefix_is_host(&prefix) || ext_prefix_covers(&prefix, &gate->config.transport));
}

/* A resolved nexthop has no label where that is implicit null. */
static uint32_t detour_for(const struct prefix *p, const struct nexthop *nexthop)
{
	struct ext_prefix gateway;
	const struct gate *gate;
	mpls_label_t label;

	if (CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_RECURSIVE | NEXTHOP_FLAG_EVPN) ||
	    nexthop->nh_srv6 ||
	    (nexthop->nh_label ? nexthop->nh_label->num_labels == MPLS_MAX_LABELS
			       : !nexthop->rparent))
		return 0;
	hop_gateway(nexthop, &gateway);
	gate = gate_for(nexthop->ifindex, &gateway, &label);
	return gate && !detour_obstacle(gate) && !carries_session(gate, p, nexthop) ? gate->id : 0;
}

static int nexthops_resolved(struct route_node *rn, struct route_entry *re,
			     struct nexthop_group *group)
{
	const struct nexthop *old = re->nhe->nhg.nexthop;
	struct nexthop *nexthop;
	bool changed = false;

	if (RIB_SYSTEM_ROUTE(re) || rnode_is_srcnode(rn))
		return 0;
	for (ALL_NEXTHOPS_PTR(group, nexthop)) {
		nexthop->detour = gates_count(&gates) ? detour_for(&rn->p, nexthop) : 0;
		changed |= nexthop->detour != (old ? old->detour : 0);
		old = old ? nexthop_next(old) : NULL;
	}
	return changed;
}

static int write_detour(struct nexthop *nexthop)
{
	mpls_label_t labels[MPLS_MAX_LABELS];
	const struct gate *gate;
	struct ext_nexthop hop;

	frr_each (gates_const, &gates, gate)
		if (gate->id == nexthop->detour)
			break;
	if (!gate)
		return 0;

	hop_from(&hop, nexthop);
	labels[0] = gate->labels + (hop.gateway.family == AF_INET6);
	memcpy(labels + 1, hop.labels, hop.label_count * sizeof(labels[0]));
	nexthop_del_labels(nexthop);
	nexthop_add_labels(nexthop, ZEBRA_LSP_LDP, hop.label_count + 1, labels);
	nexthop->ifindex = gate->device;
	SET_FLAG(nexthop->flags, NEXTHOP_FLAG_ONLINK);
	return 0;
}

static void review_table(struct route_table *table)
{
	const struct nexthop *nexthop;
	struct route_entry *re;

	for (struct route_node *rn = table ? route_top(table) : NULL; rn; rn = route_next(rn)) {
		RNODE_FOREACH_RE (rn, re) {
			for (ALL_NEXTHOPS(re->nhe->nhg, nexthop))
				if (nexthop->detour != detour_for(&rn->p, nexthop))
					break;
			if (!nexthop || RIB_SYSTEM_ROUTE(re))
				continue;
			SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
			rib_queue_add(rn);
		}
	}
}

/* LSPs */

static bool is_tunnel(mpls_label_t label, enum lsp_types_t type)
{
	return type == ZEBRA_LSP_BGP ||
	       (type == ZEBRA_LSP_LDP && label < darr_len(tunnel_labels) && tunnel_labels[label]);
}

static bool take_gate(struct ext_nexthop *hop)
{
	const struct interface *ifp = if_lookup_by_index(hop->ifindex, VRF_DEFAULT);
	mpls_label_t label;
	const struct gate *gate = gate_for(hop->ifindex, &hop->gateway, &label);

	if (!gate || hop->label_count == MPLS_MAX_LABELS ||
	    !(switch_is_open(gate->slot) || (ifp && if_is_operative(ifp))))
		return false;
	memmove(hop->labels + 1, hop->labels, hop->label_count++ * sizeof(label));
	hop->labels[0] = label;
	hop->ifindex = gate->device;
	memset(&hop->gateway, 0, sizeof(hop->gateway));
	return true;
}

/* Returns whether the LSP has changed. One that has nothing but repairs is zebra's own. */
static bool overlay(struct zebra_lsp *lsp)
{
	const struct zebra_nhlfe *best = NULL;
	struct zebra_nhlfe *nhlfe;
	struct ext_nexthops hops;
	bool ours = false, takes_gate = false;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (nhlfe->type == ZEBRA_LSP_REPAIR)
			ours |= nhlfe->nexthop->type == NEXTHOP_TYPE_IFINDEX &&
				nhlfe->nexthop->nh_label->label[0] != MPLS_LABEL_IMPLICIT_NULL;
		else if (nhlfe_is(nhlfe, nhlfe->type) &&
			 (!best || nhlfe->distance < best->distance))
			best = nhlfe;
	}

	hops.count = 0;
	if (best && is_tunnel(lsp->ile.in_label, best->type)) {
		frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
			if (!nhlfe_is(nhlfe, best->type) || hops.count == array_size(hops.at))
				continue;
			hop_from(&hops.at[hops.count], nhlfe->nexthop);
			takes_gate |= take_gate(&hops.at[hops.count++]);
		}
	}
	if (!takes_gate)
		hops.count = 0;
	return (takes_gate || ours) && hops_overlay(lsp, &hops);
}

void detour_lsp(struct zebra_lsp *lsp)
{
	if (gates_count(&gates))
		overlay(lsp);
}

static void review_lsp(struct hash_bucket *bucket, void *arg)
{
	if (overlay(bucket->data))
		zebra_mpls_lsp_reinstall(bucket->data);
}

static void label_received(const void *message)
{
	const struct ext_tunnel_label *mark = message;

	if (mark->label > MPLS_LABEL_MAX)
		return;
	darr_ensure_i_mt(tunnel_labels, mark->label, MTYPE_EXT_RESOURCE);
	tunnel_labels[mark->label] = mark->starts_here;
}

void detours_forget_labels(void)
{
	darr_free(tunnel_labels);
}

/* Gates that come and go */

/* zebra keeps a nexthop object for a while after its last route. It goes with the device. */
static void forget_object(struct hash_bucket *bucket, void *arg)
{
	struct nhg_hash_entry *nhe = bucket->data;
	const struct nexthop *nexthop = nhe->nhg.nexthop;

	if (nexthop && !nexthop->next && nexthop->detour == ((const struct gate *)arg)->id)
		UNSET_FLAG(nhe->flags, NEXTHOP_GROUP_INSTALLED);
}

static void free_retired(struct event *event)
{
	bool busy = zrouter.mq->size || dplane_get_in_queue_len() ||
		    (zrouter.lsp_process_q && !work_queue_empty(zrouter.lsp_process_q));
	struct gate *gate;

	frr_each_safe (gates, &gates, gate) {
		if (gate->retired && busy) {
			event_add_timer_msec(zrouter.master, free_retired, NULL, RETIRE_LOOK_MS,
					     &retire_timer);
		} else if (gate->retired) {
			hash_iterate(zrouter.nhgs_id, forget_object, gate);
			gate_free(gate);
		}
	}
}

static void review(struct event *event)
{
	struct zebra_router_table *each;

	RB_FOREACH (each, zebra_router_table_head, &zrouter.tables)
		review_table(each->table);
	hash_iterate(ext_zebra_vrf()->lsp_table, review_lsp, NULL);
	event_cancel(&retire_timer);
	event_add_timer_msec(zrouter.master, free_retired, NULL, RETIRE_LOOK_MS, &retire_timer);
}

static int gate_changed(struct gate *gate)
{
	if (!zebra_router_in_shutdown())
		event_add_event(zrouter.master, review, NULL, 0, &review_event);
	return 0;
}

static int fini(void)
{
	event_cancel(&review_event);
	event_cancel(&retire_timer);
	return 0;
}

void detours_init(void)
{
	ext_ldpd_listen(EXT_ZAPI_TUNNEL_LABEL, sizeof(struct ext_tunnel_label), label_received);
	hook_register(zebra_nexthops_resolved, nexthops_resolved);
	hook_register(dplane_nexthop_detour, write_detour);
	hook_register(gate_changed, gate_changed);
	hook_register(frr_early_fini, fini);
}
