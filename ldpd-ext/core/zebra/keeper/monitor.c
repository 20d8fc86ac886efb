// SPDX-License-Identifier: GPL-2.0-or-later
/* A netlink socket in the dataplane thread. zebra's own would end zebra if it overflowed. */

#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_link.h>
#include <linux/netconf.h>

#include "ldpd/ext/core/zebra/keeper/monitor.h"
#include "ldpd/ext/core/zebra/keeper/port.h"

DEFINE_HOOK(ext_labels_disturbed, (mpls_label_t replaced), (replaced));

static int fd = -1;

static void setting_changed(struct nlmsghdr *message)
{
	struct rtattr *attributes[NETCONFA_MAX + 1];
	size_t header = NLMSG_ALIGN(sizeof(struct netconfmsg));
	ifindex_t ifindex;

	netlink_parse_rtattr(attributes, NETCONFA_MAX,
			     (struct rtattr *)((uint8_t *)NLMSG_DATA(message) + header),
			     (int)NLMSG_PAYLOAD(message, header));
	ifindex = (ifindex_t)ext_netlink_u32(attributes[NETCONFA_IFINDEX]);
	if (ifindex > 0)
		ext_kepts_review(ifindex);
}

static void dispatch(struct nlmsghdr *message)
{
	const struct ifinfomsg *link = NLMSG_DATA(message);
	const struct tcmsg *tc = NLMSG_DATA(message);

	switch (message->nlmsg_type) {
	case RTM_NEWROUTE:
		hook_call(ext_labels_disturbed, ext_netlink_label(message));
		break;
	case RTM_DELROUTE:
		hook_call(ext_labels_disturbed, 0);
		break;
	case RTM_NEWLINK:
	case RTM_DELLINK:
		ext_port_disturbed(link->ifi_index, false);
		break;
	case RTM_NEWQDISC:
	case RTM_DELQDISC:
	case RTM_NEWTFILTER:
	case RTM_DELTFILTER:
	case RTM_DELCHAIN:
		ext_port_disturbed(tc->tcm_ifindex, message->nlmsg_type == RTM_DELQDISC &&
							    tc->tcm_parent == TC_H_CLSACT);
		break;
	case RTM_NEWNETCONF:
		setting_changed(message);
		break;
	default:
		break;
	}
}

static void readable(struct event *event)
{
	static union {
		struct nlmsghdr first;
		uint8_t room[32768];
	} buf;
	ssize_t len;

	while ((len = recv(fd, &buf, sizeof(buf), 0)) > 0 || errno == ENOBUFS) {
		if (len < 0) {
			hook_call(ext_labels_disturbed, 0);
			ext_kepts_review(0);
			continue;
		}
		for (struct nlmsghdr *message = &buf.first; NLMSG_OK(message, (size_t)len);
		     message = NLMSG_NEXT(message, len))
			dispatch(message);
	}
	event_add_read(ext_dplane_loop(), readable, NULL, fd, NULL);
}

static void set_member(int group, bool member)
{
	setsockopt(fd, SOL_NETLINK, member ? NETLINK_ADD_MEMBERSHIP : NETLINK_DROP_MEMBERSHIP,
		   &group, sizeof(group));
}

static int keeper_busy(bool busy)
{
	static const int groups[] = { RTNLGRP_LINK, RTNLGRP_TC, RTNLGRP_IPV4_NETCONF,
				      RTNLGRP_MPLS_NETCONF };

	for (size_t i = 0; i < array_size(groups); i++)
		set_member(groups[i], busy);
	return 0;
}

/*
 * The kernel drops the notifications of zebra's own changes, of which there is one for each label.
 */
static void start(struct ext_job *job)
{
	uint32_t dataplane = zebra_ns_lookup(NS_DEFAULT)->netlink_dplane_out.snl.nl_pid;
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(dataplane), 2, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(ext_netlink_port()), 1, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT16_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog of_others = { array_size(code), code };
	struct sockaddr_nl address = { AF_NETLINK, .nl_groups = 1U << (RTNLGRP_MPLS_ROUTE - 1) };

	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &of_others, sizeof(of_others)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		zlog_err("cannot hear of changes in the kernel: %m");
	else if (ext_dplane_loop())
		event_add_read(ext_dplane_loop(), readable, NULL, fd, NULL);
}

void ext_monitor_init(void)
{
	hook_register(ext_keeper_busy, keeper_busy);
	ext_job_post(ext_job_new(sizeof(struct ext_job), start, NULL));
}
