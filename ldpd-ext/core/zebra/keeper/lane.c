// SPDX-License-Identifier: GPL-2.0-or-later
/* The routes and the rules have LDP's protocol number, so zebra takes them for no one else's. */

#include <zebra.h>

#include <linux/fib_rules.h>

#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "zebra/rt_netlink.h"

#include "ldpd/ext/core/zebra/keeper/lane.h"

#define TABLE	 646000646
#define PRIORITY 646
#define PORT	 646

struct lane {
	struct ext_kept kept;
	bool counted;
};

/* By family */
static uint32_t users[2];

static int change_rules(int family, uint16_t type)
{
	struct fib_rule_port_range port = { PORT, PORT };
	struct ext_netlink request;
	int error = 0;

	for (int end = FRA_SPORT_RANGE; end <= FRA_DPORT_RANGE; end++) {
		struct fib_rule_hdr *header =
			ext_netlink_begin(&request, type,
					  type == RTM_NEWRULE ? NLM_F_CREATE | NLM_F_EXCL : 0,
					  sizeof(*header));

		*header = (struct fib_rule_hdr){ family, .action = FR_ACT_TO_TBL };
		ext_netlink_put32(&request, FRA_TABLE, TABLE);
		ext_netlink_put32(&request, FRA_PRIORITY, PRIORITY);
		ext_netlink_put(&request, FRA_PROTOCOL, &(uint8_t){ RTPROT_LDP }, 1);
		ext_netlink_put(&request, FRA_IP_PROTO, &(uint8_t){ IPPROTO_TCP }, 1);
		ext_netlink_put(&request, end, &port, sizeof(port));
		error = ext_netlink_talk(&request, NULL, NULL);
		if (error && error != EEXIST && type == RTM_NEWRULE)
			return error;
	}
	return 0;
}

static int change_route(const struct ext_lane_msg *lane, uint16_t type)
{
	size_t len = ext_host_bits(lane->transport.family) / 8;
	struct ext_netlink request;
	struct rtmsg *header = ext_netlink_begin(&request, type,
						 type == RTM_NEWROUTE ? NLM_F_CREATE | NLM_F_REPLACE
								      : 0,
						 sizeof(*header));

	*header = (struct rtmsg){ lane->transport.family, lane->transport.len,
				  .rtm_protocol = RTPROT_LDP, .rtm_type = RTN_UNICAST };
	ext_netlink_put32(&request, RTA_TABLE, TABLE);
	ext_netlink_put(&request, RTA_DST, lane->transport.addr, len);
	if (type == RTM_NEWROUTE) {
		header->rtm_flags = lane->transport.family == AF_INET ? RTNH_F_ONLINK : 0;
		ext_netlink_put(&request, RTA_GATEWAY, lane->gateway.addr, len);
		ext_netlink_put32(&request, RTA_OIF, lane->ifindex);
	}
	return ext_netlink_tell(&request.header);
}

static const char *mend(struct ext_kept *kept)
{
	const struct ext_lane_msg *wanted = kept->spec;
	struct lane *lane = (struct lane *)kept;

	users[wanted->transport.family == AF_INET6] += !lane->counted;
	lane->counted = true;
	if (change_route(wanted, RTM_NEWROUTE) ||
	    change_rules(wanted->transport.family, RTM_NEWRULE))
		return ext_cannot("keep LDP's packets for %pLA out of the tunnel",
				  &wanted->transport);
	return NULL;
}

void ext_lanes_tidy(void)
{
	for (size_t i = 0; i < array_size(users); i++)
		if (!users[i])
			change_rules(i ? AF_INET6 : AF_INET, RTM_DELRULE);
}

static void undo(struct ext_kept *kept)
{
	const struct ext_lane_msg *wanted = kept->spec;
	struct lane *lane = (struct lane *)kept;

	users[wanted->transport.family == AF_INET6] -= lane->counted;
	lane->counted = false;
	if (kept->left)
		return;
	change_route(wanted, RTM_DELROUTE);
	ext_lanes_tidy();
}

static const struct ext_kind kind = { sizeof(struct lane), sizeof(struct ext_lane_msg), mend, undo,
				      true };

void ext_want_lane(struct ext_wish *wish, const struct ext_lane_msg *lane)
{
	ext_wish_declare(wish, &kind, 0, lane);
}
