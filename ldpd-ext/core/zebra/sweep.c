// SPDX-License-Identifier: GPL-2.0-or-later
/* Removes the LDP labels that a zebra which was killed has left in the kernel. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/zebra/netlink.h"
#include "ldpd/ext/core/zebra/zebra.h"
#include "zebra/rt_netlink.h"

/* By then ldpd has put back those that it still wants, and they have not stopped forwarding. */
#define SWEEP_SECONDS 15

static void collect(struct nlmsghdr *message, void *arg)
{
	struct rtmsg *route = NLMSG_DATA(message);
	struct rtattr *attributes[RTA_MAX + 1];
	mpls_lse_t **labels = arg;

	if (route->rtm_family != AF_MPLS || route->rtm_protocol != RTPROT_LDP)
		return;
	netlink_parse_rtattr(attributes, RTA_MAX, RTM_RTA(route), (int)RTM_PAYLOAD(message));
	if (attributes[RTA_DST])
		darr_push(*labels, *(mpls_lse_t *)RTA_DATA(attributes[RTA_DST]));
}

static void sweep(struct event *event)
{
	struct ext_netlink request;
	mpls_lse_t *labels = NULL, *label;
	struct rtmsg *route;

	/* Without MPLS, the kernel would answer with the routes of every family. */
	if (!mpls_enabled)
		return;

	route = ext_netlink_begin(&request, RTM_GETROUTE, NLM_F_DUMP, sizeof(*route));
	route->rtm_family = AF_MPLS;
	ext_netlink_talk(&request, collect, &labels);

	darr_foreach_p (labels, label) {
		if (mpls_lsp_find(ext_zebra_vrf(), MPLS_LABEL_VALUE(ntohl(*label))))
			continue;
		route = ext_netlink_begin(&request, RTM_DELROUTE, 0, sizeof(*route));
		*route = (struct rtmsg){
			.rtm_family = AF_MPLS,
			.rtm_dst_len = MPLS_LABEL_LEN_BITS,
			.rtm_table = RT_TABLE_MAIN,
			.rtm_type = RTN_UNICAST,
		};
		ext_netlink_put32(&request, RTA_DST, *label);
		ext_netlink_talk(&request, NULL, NULL);
	}
	darr_free(labels);
}

void ext_sweep_init(void)
{
	event_add_timer(zrouter.master, sweep, NULL, SWEEP_SECONDS, NULL);
}
