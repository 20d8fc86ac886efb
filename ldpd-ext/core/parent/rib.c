// SPDX-License-Identifier: GPL-2.0-or-later
/* Passes on to lde the routes that ldpd does not: tracked, default and BGP routes. */

#include <zebra.h>

#include "ldpd/ext/core/parent/rib.h"
#include "ldpd/ext/core/parent/zapi.h"

static bool want_bgp;

static void nht_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_prefix_event *event = ipc->data;
	struct prefix p;

	ext_prefix_to(&event->prefix, &p);
	if (ext_zclient())
		zclient_send_rnh(ext_zclient(),
				 event->add ? ZEBRA_NEXTHOP_REGISTER : ZEBRA_NEXTHOP_UNREGISTER, &p,
				 SAFI_UNICAST, false, true, VRF_DEFAULT);
}

static void nexthop_from_zapi(const struct zapi_nexthop *znh, struct ext_nexthop *nexthop)
{
	memset(nexthop, 0, sizeof(*nexthop));
	if (znh->type == NEXTHOP_TYPE_BLACKHOLE)
		return;

	nexthop->ifindex = znh->ifindex;
	if (znh->type == NEXTHOP_TYPE_IPV4 || znh->type == NEXTHOP_TYPE_IPV4_IFINDEX)
		ext_prefix_set_host(&nexthop->gateway, AF_INET, &znh->gate);
	else if (znh->type != NEXTHOP_TYPE_IFINDEX)
		ext_prefix_set_host(&nexthop->gateway, AF_INET6, &znh->gate);
	ext_gateway_unmap(&nexthop->gateway);
	for (size_t i = 0; i < znh->label_num; i++)
		ext_nexthop_add_label(nexthop, znh->labels[i]);
}

static void send_route(enum ext_ipc_type type, const struct prefix *match,
		       const struct zapi_route *route, bool present)
{
	static union {
		struct ext_nht_update update;
		uint8_t room[sizeof(struct ext_nht_update) + sizeof(struct ext_nexthops)];
	} buf;
	struct ext_nht_update *update = &buf.update;

	ext_prefix_from(&update->prefix, match);
	update->route_type = route->type;
	update->count = present ? MIN(route->nexthop_num, MULTIPATH_NUM) : 0;
	update->exact = route->prefix.prefixlen == match->prefixlen;
	for (size_t i = 0; i < update->count; i++) {
		nexthop_from_zapi(&route->nexthops[i], &update->nexthops[i]);
		update->labelled[i] = route->nexthops[i].label_num &&
				      route->nexthops[i].type != NEXTHOP_TYPE_BLACKHOLE;
	}

	ext_ipc_send(PROC_LDE_ENGINE, type, update,
		     sizeof(*update) + update->count * sizeof(update->nexthops[0]));
}

static void nexthop_update(struct vrf *vrf, struct prefix *match, struct zapi_route *route)
{
	send_route(EXT_IPC_NHT_UPDATE, match, route, true);
}

/* ldpd gets BGP routes anyway. Asking for them by name makes zebra send the old ones again. */
static void subscribe_bgp(void)
{
	int command = want_bgp ? ZEBRA_REDISTRIBUTE_ADD : ZEBRA_REDISTRIBUTE_DELETE;

	if (!ext_zclient())
		return;
	zebra_redistribute_send(command, ext_zclient(), AFI_IP, ZEBRA_ROUTE_BGP, 0, VRF_DEFAULT);
	zebra_redistribute_send(command, ext_zclient(), AFI_IP6, ZEBRA_ROUTE_BGP, 0, VRF_DEFAULT);
}

static void want_bgp_from_lde(const struct ext_ipc *ipc)
{
	bool want = *(const bool *)ipc->data;

	want_bgp = false;
	subscribe_bgp();
	want_bgp = want;
	if (want)
		subscribe_bgp();
}

/* Any other route that arrives may have taken the place of a BGP one. */
static int route_received(const struct zapi_route *api, bool add)
{
	struct ext_prefix_event event = { .add = add && api->type == ZEBRA_ROUTE_BGP };

	/* ldpd itself drops a default route. */
	if (!api->prefix.prefixlen && api->vrf_id == VRF_DEFAULT)
		send_route(EXT_IPC_DEFAULT_ROUTE, &api->prefix, api,
			   add && api->type != ZEBRA_ROUTE_LDP);

	if (want_bgp && api->vrf_id == VRF_DEFAULT) {
		ext_prefix_from(&event.prefix, &api->prefix);
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_BGP_ROUTE, &event, sizeof(event));
	}
	return 0;
}

void ext_rib_relay_session_up(struct zclient *session)
{
	session->nexthop_update = nexthop_update;
	if (want_bgp)
		subscribe_bgp();
}

void ext_rib_relay_init(void)
{
	ext_ipc_listen(EXT_IPC_NHT, nht_from_lde);
	ext_ipc_listen(EXT_IPC_WANT_BGP, want_bgp_from_lde);
	hook_register(ldp_zebra_route_received, route_received);
}
