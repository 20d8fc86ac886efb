// SPDX-License-Identifier: GPL-2.0-or-later
/* The netlink form of a route with its labelled next hops inline. */

#include <zebra.h>

#include <linux/if_link.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>

#include "ldpd/ext/core/zebra/keeper/job.h"
#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/protect/zebra/second.h"

DEFINE_HOOK(second_refused, (const struct route_key *key, const char *reason), (key, reason));

#define HEADER_ROOM 128
#define WAY_ROOM    128

struct change {
	struct ext_job job;
	struct route_key key;
	char *refusal;
	struct nlmsghdr request;
};

static void put_gateway(struct nlmsghdr *request, size_t room, int family,
			const struct ext_prefix *gateway)
{
	struct {
		__kernel_sa_family_t family;
		uint8_t address[IPV6_MAX_BYTELEN];
	} via = { gateway->family };

	memcpy(via.address, gateway->addr, sizeof(via.address));
	if (gateway->family == family)
		nl_attr_put(request, room, RTA_GATEWAY, via.address, ext_host_bits(family) / 8);
	else
		nl_attr_put(request, room, RTA_VIA, &via, sizeof(via));
}

static void put_way(struct nlmsghdr *request, size_t room, int family, struct ext_nexthop way)
{
	struct rtnexthop *header = nl_attr_rtnh(request, room);
	mpls_lse_t stack[MPLS_MAX_LABELS];
	struct rtattr *encap;

	if (family == AF_INET6)
		ext_nexthop_map(&way);
	header->rtnh_ifindex = way.ifindex;
	header->rtnh_flags = ext_nexthop_is_onlink(&way) ? RTNH_F_ONLINK : 0;
	put_gateway(request, room, family, &way.gateway);
	for (size_t i = 0; i < way.label_count; i++)
		stack[i] = mpls_lse_encode(way.labels[i], 0, 0, i + 1 == way.label_count);
	if (way.label_count) {
		nl_attr_put16(request, room, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
		encap = nl_attr_nest(request, room, RTA_ENCAP);
		nl_attr_put(request, room, MPLS_IPTUNNEL_DST, stack,
			    way.label_count * sizeof(stack[0]));
		nl_attr_nest_end(request, encap);
	}
	nl_attr_rtnh_end(request, header);
}

static void put_ways(struct nlmsghdr *request, size_t room, const struct second_route *route,
		     const struct ext_nexthops *ways)
{
	static const union g_addr none;
	int family = route->key.prefix.family;
	struct rtattr *nest;

	if (!IPV6_ADDR_SAME(&route->source.ipv6, &none.ipv6))
		nl_attr_put(request, room, RTA_PREFSRC, &route->source, ext_host_bits(family) / 8);
	if (route->mtu) {
		nest = nl_attr_nest(request, room, RTA_METRICS);
		nl_attr_put32(request, room, RTAX_MTU, route->mtu);
		nl_attr_nest_end(request, nest);
	}
	nest = nl_attr_nest(request, room, RTA_MULTIPATH);
	for (size_t i = 0; i < ways->count; i++)
		put_way(request, room, family, ways->at[i]);
	nl_attr_nest_end(request, nest);
}

static void work(struct ext_job *job)
{
	struct change *change = (struct change *)job;

	if (ext_netlink_tell(&change->request) && change->request.nlmsg_type == RTM_NEWROUTE)
		change->refusal =
			XSTRDUP(MTYPE_EXT_RESOURCE,
				ext_cannot("add a second route to %pLP", &change->key.prefix));
}

static void done(struct ext_job *job)
{
	struct change *change = (struct change *)job;

	if (change->refusal)
		hook_call(second_refused, &change->key, change->refusal);
	XFREE(MTYPE_EXT_RESOURCE, change->refusal);
}

void second_write(const struct second_route *route, const struct ext_nexthops *ways)
{
	const struct ext_prefix *prefix = &route->key.prefix;
	size_t count = ways ? ways->count : 0, room = HEADER_ROOM + count * WAY_ROOM;
	struct change *change = ext_job_new(sizeof(*change) + room, work, done);
	struct nlmsghdr *request = &change->request;

	change->key = route->key;
	*request = (struct nlmsghdr){ NLMSG_LENGTH(sizeof(struct rtmsg)),
				      count ? RTM_NEWROUTE : RTM_DELROUTE,
				      count ? NLM_F_CREATE | NLM_F_REPLACE : 0 };
	*(struct rtmsg *)NLMSG_DATA(request) = (struct rtmsg){ .rtm_family = prefix->family,
							       .rtm_dst_len = prefix->len,
							       .rtm_protocol = route->protocol,
							       .rtm_type = count ? RTN_UNICAST
										 : 0 };
	nl_attr_put(request, room, RTA_DST, prefix->addr, ext_host_bits(prefix->family) / 8);
	nl_attr_put32(request, room, RTA_TABLE, route->key.table);
	nl_attr_put32(request, room, RTA_PRIORITY, route->metric);
	if (count)
		put_ways(request, room, route, ways);
	ext_job_post(&change->job);
}

void second_parse(struct second_route *route, struct nlmsghdr *message)
{
	static const uint8_t any[IPV6_MAX_BYTELEN];
	const struct rtmsg *header = NLMSG_DATA(message);
	struct rtattr *attributes[RTA_MAX + 1];

	netlink_parse_rtattr(attributes, RTA_MAX, RTM_RTA(header), (int)RTM_PAYLOAD(message));
	*route = (struct second_route){ .key.table = ext_netlink_u32(attributes[RTA_TABLE]),
					.metric = ext_netlink_u32(attributes[RTA_PRIORITY]),
					.protocol = header->rtm_protocol };
	ext_prefix_set(&route->key.prefix, header->rtm_family,
		       attributes[RTA_DST] ? RTA_DATA(attributes[RTA_DST]) : any,
		       header->rtm_dst_len);
}
