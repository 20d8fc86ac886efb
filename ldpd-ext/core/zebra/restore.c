// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Puts back an LDP label that someone else has deleted from the kernel, as zebra does for
 * its IP routes.
 */

#include <zebra.h>

#include <linux/filter.h>
#include <linux/rtnetlink.h>

#include "lib/libfrr.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/netlink.h"
#include "ldpd/ext/core/zebra/zebra.h"

static struct event *read_event;

static void deleted(struct nlmsghdr *message)
{
	struct rtattr *attributes[RTA_MAX + 1];
	struct zebra_lsp *lsp = NULL;

	netlink_parse_rtattr(attributes, RTA_MAX, RTM_RTA(NLMSG_DATA(message)),
			     (int)RTM_PAYLOAD(message));
	if (attributes[RTA_DST])
		lsp = mpls_lsp_find(ext_zebra_vrf(), MPLS_LABEL_VALUE(ntohl(*(mpls_lse_t *)RTA_DATA(
							     attributes[RTA_DST]))));

	/* zebra's own deletions come here too, when the LSP is no longer installed. */
	if (lsp && CHECK_FLAG(lsp->flags, LSP_FLAG_INSTALLED) && lsp->best_nhlfe &&
	    re_type_from_lsp_type(lsp->best_nhlfe->type) == ZEBRA_ROUTE_LDP)
		zebra_mpls_lsp_reinstall(lsp);
}

static void readable(struct event *event)
{
	union {
		struct nlmsghdr header;
		uint8_t room[NL_PKT_BUF_SIZE];
	} message;
	ssize_t len;

	/* Each datagram is one notification. */
	while ((len = recv(EVENT_FD(event), &message, sizeof(message), 0)) > 0)
		if (NLMSG_OK(&message.header, len))
			deleted(&message.header);
	event_add_read(zrouter.master, readable, NULL, EVENT_FD(event), &read_event);
}

static int stop(void)
{
	int fd = read_event ? EVENT_FD(read_event) : -1;

	event_cancel(&read_event);
	if (fd >= 0)
		close(fd);
	return 0;
}

/* zebra's own socket is not in the group, and would get every addition too. */
void ext_restore_init(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_DELROUTE), 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT16_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog only_deletions = { array_size(code), code };
	struct sockaddr_nl address = { AF_NETLINK, .nl_groups = 1U << (RTNLGRP_MPLS_ROUTE - 1) };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &only_deletions, sizeof(only_deletions)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address))) {
		zlog_warn("cannot watch the kernel's labels: %m");
		if (fd >= 0)
			close(fd);
		return;
	}
	event_add_read(zrouter.master, readable, NULL, fd, &read_event);
	hook_register(frr_early_fini, stop);
}
