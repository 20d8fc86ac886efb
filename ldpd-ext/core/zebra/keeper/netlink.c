// SPDX-License-Identifier: GPL-2.0-or-later
/* Sends requests, and puts their failures into words. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/keeper/netlink.h"

static int fd = -1;
static struct sockaddr_nl address = { AF_NETLINK };
static char last_error[96];

void *ext_netlink_begin(struct ext_netlink *request, uint16_t type, uint16_t flags, size_t size)
{
	memset(request, 0, sizeof(*request));
	request->header.nlmsg_len = NLMSG_LENGTH(size);
	request->header.nlmsg_type = type;
	request->header.nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	return request->room;
}

void ext_netlink_unnest(struct rtattr **attributes, int highest, struct rtattr *nest)
{
	netlink_parse_rtattr_flags(attributes, highest, nest ? RTA_DATA(nest) : NULL,
				   nest ? (int)RTA_PAYLOAD(nest) : 0, NLA_F_NESTED);
}

mpls_label_t ext_netlink_label(struct nlmsghdr *message)
{
	struct rtattr *attributes[RTA_MAX + 1];

	netlink_parse_rtattr(attributes, RTA_MAX, RTM_RTA(NLMSG_DATA(message)),
			     (int)RTM_PAYLOAD(message));
	return MPLS_LABEL_VALUE(ntohl(ext_netlink_u32(attributes[RTA_DST])));
}

int ext_failed(int error)
{
	if (error)
		strlcpy(last_error, safe_strerror(error), sizeof(last_error));
	return error;
}

const char *ext_cannot(const char *deed, ...)
{
	static char text[160];
	va_list arguments;

	va_start(arguments, deed);
	snprintfrr(text, sizeof(text), "zebra cannot %pVA: %s",
		   (&(struct va_format){ deed, &arguments }), last_error);
	va_end(arguments);
	return text;
}

static int read_ack(struct nlmsghdr *message)
{
	struct nlmsgerr *ack = NLMSG_DATA(message);
	struct rtattr *attributes[NLMSGERR_ATTR_MAX + 1];
	int error = ext_failed(-ack->error);

	if (error && CHECK_FLAG(message->nlmsg_flags, NLM_F_ACK_TLVS)) {
		netlink_parse_rtattr(attributes, NLMSGERR_ATTR_MAX, (struct rtattr *)(ack + 1),
				     (int)NLMSG_PAYLOAD(message, sizeof(*ack)));
		if (attributes[NLMSGERR_ATTR_MSG])
			strlcpy(last_error, RTA_DATA(attributes[NLMSGERR_ATTR_MSG]),
				sizeof(last_error));
	}
	return error;
}

/* The kernel has answered by the time that send() returns, so a missing answer has been lost. */
static int read_answer(int from, uint32_t sequence, ext_netlink_callback *callback, void *arg)
{
	static union {
		struct nlmsghdr first;
		uint8_t room[32768];
	} buf;
	bool interrupted = false;

	for (;;) {
		ssize_t len = recv(from, &buf, sizeof(buf), MSG_DONTWAIT);

		if (len < 0)
			return ext_failed(errno);
		for (struct nlmsghdr *message = &buf.first; NLMSG_OK(message, (size_t)len);
		     message = NLMSG_NEXT(message, len)) {
			if (message->nlmsg_seq != sequence)
				continue;
			interrupted |= CHECK_FLAG(message->nlmsg_flags, NLM_F_DUMP_INTR) != 0;
			if (message->nlmsg_type == NLMSG_DONE)
				return ext_failed(interrupted ? EINTR
							      : -*(int *)NLMSG_DATA(message));
			if (message->nlmsg_type == NLMSG_ERROR)
				return read_ack(message);
			if (callback)
				callback(message, arg);
		}
	}
}

uint32_t ext_netlink_port(void)
{
	socklen_t len = sizeof(address);
	int on = 1;

	if (fd >= 0)
		return address.nl_pid;
	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, len) ||
	    getsockname(fd, (struct sockaddr *)&address, &len))
		return 0;
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	return address.nl_pid;
}

int ext_netlink_talk(struct ext_netlink *request, ext_netlink_callback *callback, void *arg)
{
	static uint32_t sequence;

	request->header.nlmsg_seq = ++sequence;
	if (!ext_netlink_port() || send(fd, request, request->header.nlmsg_len, 0) < 0)
		return ext_failed(errno);
	return read_answer(fd, sequence, callback, arg);
}

/* Jobs run between the dataplane's batches, whose answers have all been read. */
int ext_netlink_tell(struct nlmsghdr *request)
{
	const struct zebra_ns *zns = zebra_ns_lookup(NS_DEFAULT);
	int sock = zns ? zns->netlink_dplane_out.sock : -1;

	request->nlmsg_flags |= NLM_F_REQUEST | NLM_F_ACK;
	if (send(sock, request, request->nlmsg_len, 0) < 0)
		return ext_failed(errno);
	return read_answer(sock, request->nlmsg_seq, NULL, NULL);
}
