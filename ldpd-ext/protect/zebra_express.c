// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writes repaired routes straight to the kernel. The RIB installs the same routes
 * over them, but only after a failure's other work, and with a nexthop object each.
 */

#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/rtnetlink.h>

#include "ldpd/ext/protect/zebra_guard.h"
#include "ldpd/ext/zebra/netlink.h"
#include "zebra/rt.h"
#include "zebra/rt_netlink.h"

/* The kernel compares each such route with all the others through its interface. */
#define MAX_ROUTES 4096

static unsigned int routes;

static void begin(struct ext_netlink *request, uint16_t type, uint16_t flags,
		  const struct ext_prefix *prefix)
{
	struct rtmsg *route = ext_netlink_begin(request, type, flags, sizeof(*route));

	*route = (struct rtmsg){
		.rtm_family = prefix->family,
		.rtm_dst_len = prefix->len,
		.rtm_protocol = RTPROT_LDP,
		.rtm_type = RTN_UNICAST,
	};
	ext_netlink_put(request, RTA_DST, prefix->addr, ext_host_bits(prefix->family) / 8);
	ext_netlink_put32(request, RTA_TABLE, ext_zebra_vrf()->table_id);
	ext_netlink_put32(request, RTA_PRIORITY, ROUTE_INSTALLATION_METRIC);
}

static void put_labels(struct ext_netlink *request, const struct ext_nexthop *nexthop)
{
	mpls_lse_t stack[MPLS_MAX_LABELS];
	uint16_t type = LWTUNNEL_ENCAP_MPLS;
	struct rtattr *encapsulation;

	for (size_t i = 0; i < nexthop->label_count; i++)
		stack[i] = mpls_lse_encode(nexthop->labels[i], 0, 0, i + 1 == nexthop->label_count);
	ext_netlink_put(request, RTA_ENCAP_TYPE, &type, sizeof(type));
	encapsulation = ext_netlink_nest(request, RTA_ENCAP);
	ext_netlink_put(request, MPLS_IPTUNNEL_DST, stack, nexthop->label_count * sizeof(stack[0]));
	nl_attr_nest_end(&request->header, encapsulation);
}

bool express_add(const struct ext_prefix *prefix, const struct ext_nexthop *nexthop)
{
	struct ext_netlink request;

	if (nexthop->gateway.family != prefix->family || routes++ >= MAX_ROUTES)
		return false;
	begin(&request, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE, prefix);
	ext_netlink_put(&request, RTA_GATEWAY, nexthop->gateway.addr,
			ext_host_bits(prefix->family) / 8);
	ext_netlink_put32(&request, RTA_OIF, nexthop->ifindex);
	if (nexthop->label_count)
		put_labels(&request, nexthop);
	ext_netlink_post(&request);
	return true;
}

void express_finish(void)
{
	ext_netlink_flush();
	routes = 0;
}

void express_delete(const struct ext_prefix *prefix)
{
	struct ext_netlink request;

	begin(&request, RTM_DELROUTE, 0, prefix);
	ext_netlink_talk(&request, NULL, NULL);
}
