// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts lde's LSPs and labelled routes into zebra's words. */

#include <zebra.h>

#include "lib/vrf.h"

#include "ldpd/ext/core/parent/fib.h"
#include "ldpd/ext/core/parent/zapi.h"

#define LOOPBACK_IFINDEX 1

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

	if (entry->kind)
		ext_zapi_relay(&(struct ext_tunnel_label){ EXT_ZAPI_TUNNEL_LABEL, entry->label,
							   entry->count });
	zl.local_label = entry->label;
	zl.nexthop_num = entry->count;
	for (size_t i = 0; i < entry->count; i++)
		nexthop_to_zapi(&entry->nexthops[i], &zl.nexthops[i]);
	if (zapi_labels_encode(ext_zclient()->obuf,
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
	for (size_t i = 0; i < entry->count; i++) {
		struct ext_nexthop nexthop = entry->nexthops[i];

		if (entry->prefix.family == AF_INET6)
			ext_nexthop_map(&nexthop);
		nexthop_to_zapi(&nexthop, &api.nexthops[i]);
		if (ext_nexthop_is_onlink(&nexthop))
			SET_FLAG(api.nexthops[i].flags, ZAPI_NEXTHOP_FLAG_ONLINK);
	}
	if (zapi_route_encode(entry->count ? ZEBRA_ROUTE_ADD : ZEBRA_ROUTE_DELETE,
			      ext_zclient()->obuf, &api) == 0)
		ldp_zebra_queue();
}

static void fib_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_fib_entry *entry = ipc->data;

	if (!ext_zclient())
		return;

	if (entry->label == NO_LABEL) {
		DEBUGD(&ext_core_debug, "route %pLP: %u nexthops", &entry->prefix, entry->count);
		send_route(entry);
	} else {
		DEBUGD(&ext_core_debug, "label %u: %u nexthops", entry->label, entry->count);
		send_lsp(entry);
	}
}

void ext_fib_relay_init(void)
{
	ext_ipc_listen(EXT_IPC_FIB, fib_from_lde);
}
