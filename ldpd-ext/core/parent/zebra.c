// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The parent as a relay between lde and zebra. lde holds the state, and replays it to
 * a new zebra.
 */

#include <zebra.h>

#include "lib/vrf.h"
#include "lib/zclient.h"

#include "ldpd/ext/core/lde/internal.h"
#include "ldpd/ext/core/common/zapi.h"

#define LOOPBACK_IFINDEX 1

static struct zclient *zclient;
static bool want_bgp, fresh;

/* ldpd's own handlers, and a copy of them with ours added */
static zclient_handler *const *base_handlers;
static zclient_handler *handlers[ZEBRA_LDP_EXTENSION + 1];

static bool connected(void)
{
	return zclient && zclient->sock >= 0;
}

struct zclient *ext_zclient(void)
{
	return connected() ? zclient : NULL;
}

static void nexthop_to_zapi(const struct ext_nexthop *nexthop, struct zapi_nexthop *znh)
{
	const struct interface *loopback;

	memset(znh, 0, sizeof(*znh));
	memcpy(&znh->gate, nexthop->gateway.addr, sizeof(znh->gate));
	znh->ifindex = nexthop->ifindex;

	if (nexthop->gateway.family == AF_INET) {
		znh->type = znh->ifindex ? NEXTHOP_TYPE_IPV4_IFINDEX : NEXTHOP_TYPE_IPV4;
	} else if (nexthop->gateway.family == AF_INET6) {
		znh->type = znh->ifindex ? NEXTHOP_TYPE_IPV6_IFINDEX : NEXTHOP_TYPE_IPV6;
	} else {
		znh->type = NEXTHOP_TYPE_IFINDEX;
		if (!znh->ifindex) {
			loopback = if_get_vrf_loopback(VRF_DEFAULT);
			znh->ifindex = loopback && loopback->ifindex ? loopback->ifindex
								     : LOOPBACK_IFINDEX;
		}
	}

	/* An implicit null still marks a route as labelled, for BGP to resolve over. */
	znh->label_type = ZEBRA_LSP_LDP;
	znh->label_num = MAX(nexthop->label_count, 1);
	znh->labels[0] = MPLS_LABEL_IMPLICIT_NULL;
	memcpy(znh->labels, nexthop->labels, nexthop->label_count * sizeof(mpls_label_t));
	SET_FLAG(znh->flags, ZAPI_NEXTHOP_FLAG_LABEL);
}

static void send_lsp(const struct ext_fib_entry *entry)
{
	/* Both of these are too large to clear for each message. */
	static struct zapi_labels zl = { .type = ZEBRA_LSP_LDP };

	zl.local_label = entry->label;
	zl.nexthop_num = entry->count;
	for (size_t i = 0; i < entry->count; i++)
		nexthop_to_zapi(&entry->nexthops[i], &zl.nexthops[i]);
	if (zapi_labels_encode(zclient->obuf,
			       entry->count ? ZEBRA_MPLS_LABELS_REPLACE : ZEBRA_MPLS_LABELS_DELETE,
			       &zl) == 0)
		ldp_zebra_queue();
}

static void send_route(const struct ext_fib_entry *entry)
{
	static struct zapi_route api = { .type = ZEBRA_ROUTE_LDP, .safi = SAFI_UNICAST };

	ext_prefix_to(&entry->prefix, &api.prefix);
	api.message = entry->count ? ZAPI_MESSAGE_NEXTHOP | ZAPI_MESSAGE_DISTANCE : 0;
	api.instance = entry->kind;
	api.flags = entry->kind == EXT_ROUTE_PLAIN ? 0 : ZEBRA_FLAG_FIB_OVERRIDE;
	api.distance = entry->distance;
	api.nexthop_num = entry->count;
	for (size_t i = 0; i < entry->count; i++)
		nexthop_to_zapi(&entry->nexthops[i], &api.nexthops[i]);
	if (zapi_route_encode(entry->count ? ZEBRA_ROUTE_ADD : ZEBRA_ROUTE_DELETE, zclient->obuf,
			      &api) == 0)
		ldp_zebra_queue();
}

static void fib_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_fib_entry *entry = ipc->data;

	if (!connected())
		return;

	if (entry->label == NO_LABEL) {
		DEBUGD(&ext_core_debug, "route %pLP: %u nexthops", &entry->prefix, entry->count);
		send_route(entry);
	} else {
		DEBUGD(&ext_core_debug, "label %u: %u nexthops", entry->label, entry->count);
		send_lsp(entry);
	}
}

static void watch_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_prefix_event *event = ipc->data;
	struct prefix p;

	ext_prefix_to(&event->prefix, &p);
	if (connected())
		zclient_send_rnh(zclient,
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
	for (size_t i = 0; i < znh->label_num; i++)
		ext_nexthop_add_label(nexthop, znh->labels[i]);
}

static void nexthop_update(struct vrf *vrf, struct prefix *match, struct zapi_route *route)
{
	static union {
		struct ext_watch_update update;
		uint8_t room[sizeof(struct ext_watch_update) + sizeof(struct ext_nexthops)];
	} buf;
	struct ext_watch_update *update = &buf.update;

	ext_prefix_from(&update->prefix, match);
	update->route_type = route->type;
	update->count = MIN(route->nexthop_num, MULTIPATH_NUM);
	update->exact = route->prefix.prefixlen == match->prefixlen;
	for (size_t i = 0; i < update->count; i++)
		nexthop_from_zapi(&route->nexthops[i], &update->nexthops[i]);

	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_WATCH_UPDATE, update,
		     sizeof(*update) + update->count * sizeof(update->nexthops[0]));
}

/* ldpd gets BGP routes anyway. Asking for them by name makes zebra send the old ones again. */
static void subscribe_bgp(void)
{
	int command = want_bgp ? ZEBRA_REDISTRIBUTE_ADD : ZEBRA_REDISTRIBUTE_DELETE;

	if (!connected())
		return;
	zebra_redistribute_send(command, zclient, AFI_IP, ZEBRA_ROUTE_BGP, 0, VRF_DEFAULT);
	zebra_redistribute_send(command, zclient, AFI_IP6, ZEBRA_ROUTE_BGP, 0, VRF_DEFAULT);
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

	if (want_bgp && api->vrf_id == VRF_DEFAULT) {
		ext_prefix_from(&event.prefix, &api->prefix);
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_BGP_ROUTE, &event, sizeof(event));
	}
	return 0;
}

/* zebra's first message on a session. It may repeat it. */
static void capabilities(struct zclient_capabilities *caps)
{
	if (!fresh)
		return;
	fresh = false;
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_ZEBRA_UP, &caps->mpls_enabled,
		     sizeof(caps->mpls_enabled));
	if (want_bgp)
		subscribe_bgp();
	ext_ted_session_up();
}

void ext_zapi_relay(const void *message, size_t len)
{
	if (!connected())
		return;
	ext_zapi_encode(zclient->obuf, message, len);
	ldp_zebra_queue();
}

static void zapi_from_lde(const struct ext_ipc *ipc)
{
	ext_zapi_relay(ipc->data, ipc->len);
}

static void plugin_from_lde(const struct ext_ipc *ipc)
{
	ipc->plugin->parent_receive(zclient, ipc->data);
}

static int on_extension(ZAPI_CALLBACK_ARGS)
{
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_FROM_ZEBRA, stream_pnt(zclient->ibuf), length);
	return 0;
}

static int on_address(ZAPI_CALLBACK_ARGS)
{
	ifindex_t ifindex = (ifindex_t)stream_getl_from(zclient->ibuf, ZEBRA_HEADER_SIZE);
	int result = base_handlers[cmd](cmd, zclient, length, vrf_id);

	ext_interface_report(if_lookup_by_index(ifindex, vrf_id));
	return result;
}

static int on_link_params(ZAPI_CALLBACK_ARGS)
{
	ext_interface_report(zebra_interface_link_params_read(zclient->ibuf, vrf_id, NULL));
	return 0;
}

static int on_opaque(ZAPI_CALLBACK_ARGS)
{
	struct zapi_opaque_msg info;

	if (zclient_opaque_decode(zclient->ibuf, &info) == 0 && info.type == LINK_STATE_UPDATE) {
		ext_ted_received(zclient->ibuf);
		return 0;
	}
	stream_set_getp(zclient->ibuf, ZEBRA_HEADER_SIZE);
	return base_handlers[cmd](cmd, zclient, length, vrf_id);
}

static void add_handlers(void)
{
	base_handlers = zclient->handlers;
	memcpy(handlers, base_handlers, zclient->n_handlers * sizeof(handlers[0]));
	handlers[ZEBRA_INTERFACE_ADDRESS_ADD] = on_address;
	handlers[ZEBRA_INTERFACE_ADDRESS_DELETE] = on_address;
	handlers[ZEBRA_INTERFACE_LINK_PARAMS] = on_link_params;
	handlers[ZEBRA_OPAQUE_MESSAGE] = on_opaque;
	handlers[ZEBRA_LDP_EXTENSION] = on_extension;
	zclient->handlers = handlers;
	zclient->n_handlers = array_size(handlers);
}

static int interface_changed(struct interface *ifp)
{
	ext_interface_report(ifp);
	return 0;
}

static int interface_gone(struct interface *ifp)
{
	UNSET_FLAG(ifp->flags, IFF_UP);
	return interface_changed(ifp);
}

static int session_up(struct zclient *session)
{
	zclient = session;
	fresh = true;
	if (!base_handlers)
		add_handlers();
	zclient->zebra_capabilities = capabilities;
	zclient->nexthop_update = nexthop_update;
	return 0;
}

void ext_zebra_init(void)
{
	ext_ipc_listen(EXT_IPC_FIB, fib_from_lde);
	ext_ipc_listen(EXT_IPC_WATCH, watch_from_lde);
	ext_ipc_listen(EXT_IPC_WANT_BGP, want_bgp_from_lde);
	ext_ipc_listen(EXT_IPC_TO_ZEBRA, zapi_from_lde);
	ext_ipc_listen(EXT_IPC_TO_PLUGIN, plugin_from_lde);
	hook_register(if_real, interface_changed);
	hook_register(if_up, interface_changed);
	hook_register(if_down, interface_changed);
	hook_register(if_unreal, interface_gone);
	hook_register(ldp_zebra_session_up, session_up);
	hook_register(ldp_zebra_route_received, route_received);
}
