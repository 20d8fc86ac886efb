// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells zebra which labels BGP has given to the untrusted neighbors on each port. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/bgpd/bgpd.h"
#include "ldpd/ext/core/common/label_set.h"

#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_advertise.h"
#include "bgpd/bgp_label.h"
#include "bgpd/bgp_memory.h"
#include "bgpd/bgp_mplsvpn.h"
#include "bgpd/bgp_packet.h"
#include "bgpd/bgp_updgrp.h"

DEFINE_MTYPE_STATIC(BGPD, EXT_BORDER, "LDP border");

/* A review walks all that the neighbors have been sent, so it lets a burst of UPDATEs gather. */
#define REVIEW_MS 50

PREDECL_DLIST(borders);

struct border {
	struct borders_item item;
	struct ext_port_msg port;
	struct ext_label_set_head labels;
};

DECLARE_DLIST(borders, struct border, item);

static struct borders_head borders = INIT_DLIST(borders);
static struct event *review_timer;

/* A peer that is not directly connected is known by its address or its router ID. */
static bool is_behind(const struct peer *peer, const struct ext_port_msg *port)
{
	const union sockunion *address = &peer->connection->su;

	for (size_t i = 0; i < port->untrusted_count; i++)
		if (IPV4_ADDR_SAME(&port->untrusted[i], &peer->remote_id) ||
		    (address->sa.sa_family == AF_INET &&
		     IPV4_ADDR_SAME(&port->untrusted[i], &address->sin.sin_addr)))
			return true;
	return !port->trusted_count && peer->nexthop.ifp &&
	       peer->nexthop.ifp == if_lookup_by_name(port->name, peer->bgp->vrf_id);
}

/*
 * The same choice as subgroup_update_packet() makes. Another router's label goes beneath one of
 * ours.
 */
static void add_label(struct border *border, struct peer *peer, afi_t afi, safi_t safi,
		      struct bgp_dest *dest, struct bgp_path_info *path)
{
	mpls_label_t label = BGP_PATH_INFO_NUM_LABELS(path) ? path->extra->labels->label[0]
							    : MPLS_INVALID_LABEL;
	bool own = path->sub_type == BGP_ROUTE_IMPORTED || path->sub_type == BGP_ROUTE_STATIC;

	if (safi == SAFI_LABELED_UNICAST) {
		label = ext_bgp_adv_label(dest, path, peer, afi, safi);
		own = label == dest->local_label;
	} else if (!own && CHECK_FLAG(path->flags, BGP_PATH_MPLSVPN_NH_LABEL_BIND) &&
		   path->mplsvpn.bmnc.nh_label_bind_cache && path->peer != peer &&
		   bgp_mplsvpn_path_uses_valid_mpls_label(path) &&
		   bgp_path_info_nexthop_changed(path, peer, afi)) {
		label = bgp_mplsvpn_nh_label_bind_get_label(path);
		own = true;
	}
	if (label != MPLS_INVALID_LABEL && decode_label(&label) != MPLS_LABEL_IMPLICIT_NULL)
		ext_label_set_allow(&border->labels, decode_label(&label), decode_label(&label),
				    1U << (own ? EXT_ON_TOP : EXT_BENEATH));
}

static void add_labels(struct border *border, struct peer *peer, afi_t afi, safi_t safi)
{
	struct update_subgroup *subgroup = peer_subgroup(peer, afi, safi);
	struct bgp_path_info *path;
	struct bgp_adj_out *sent;

	if (!subgroup)
		return;
	SUBGRP_FOREACH_ADJ (subgroup, sent)
		for (path = bgp_dest_get_bgp_path_info(sent->dest); path; path = path->next)
			if (bgp_addpath_encode_tx(peer, afi, safi)
				    ? bgp_addpath_id_for_peer(peer, afi, safi, &path->tx_addpath) ==
					      sent->addpath_tx_id
				    : CHECK_FLAG(path->flags, BGP_PATH_SELECTED) != 0)
				add_label(border, peer, afi, safi, sent->dest, path);
}

static void review_border(struct border *border, const struct bgp *bgp)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		if (!peer_established(peer->connection) || !is_behind(peer, &border->port))
			continue;
		for (afi_t afi = AFI_IP; afi <= AFI_IP6; afi++) {
			add_labels(border, peer, afi, SAFI_LABELED_UNICAST);
			add_labels(border, peer, afi, SAFI_MPLS_VPN);
		}
	}
}

static void review(struct event *event)
{
	struct border *border;
	struct listnode *node;
	struct bgp *bgp;

	frr_each (borders, &borders, border) {
		ext_label_set_clear(&border->labels);
		for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, bgp))
			review_border(border, bgp);
		ext_label_set_send(&border->labels, border->port.name, EXT_FROM_BGP, false,
				   ext_bgpd_send);
	}
}

static int peer_changed(struct peer *peer)
{
	const struct border *border;

	frr_each (borders_const, &borders, border)
		if (!review_timer &&
		    (!peer_established(peer->connection) || is_behind(peer, &border->port)))
			event_add_timer_msec(bm->master, review, NULL, REVIEW_MS, &review_timer);
	return 0;
}

static int packet_sent(struct peer *peer, uint8_t type, bgp_size_t size, struct stream *s)
{
	return peer_changed(peer);
}

static void border_free(struct border *border)
{
	ext_label_set_free(&border->labels);
	borders_del(&borders, border);
	XFREE(MTYPE_EXT_BORDER, border);
}

static void port_received(const void *message)
{
	const struct ext_port_msg *port = message;
	struct border *border;

	frr_each (borders, &borders, border)
		if (strmatch(border->port.name, port->name))
			break;
	if (!border) {
		border = XCALLOC(MTYPE_EXT_BORDER, sizeof(*border));
		borders_add_tail(&borders, border);
	}
	border->port = *port;
	if (!CHECK_FLAG(port->roles, EXT_ROLE_BORDER))
		border_free(border);
	event_add_event(bm->master, review, NULL, 0, &review_timer);
}

static int forget_borders(void)
{
	event_cancel(&review_timer);
	while (borders_count(&borders))
		border_free(borders_first(&borders));
	return 0;
}

static int connected(void)
{
	forget_borders();
	ext_bgpd_send(&(struct ext_port_labels_msg){ EXT_ZAPI_PORT_LABELS });
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	ext_bgpd_listen(EXT_ZAPI_PORT, port_received);
	hook_register(ext_bgpd_connected, connected);
	hook_register(bgp_packet_send, packet_sent);
	hook_register(peer_status_changed, peer_changed);
	hook_register(frr_early_fini, forget_borders);
}
