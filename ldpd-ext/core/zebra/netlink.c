// SPDX-License-Identifier: GPL-2.0-or-later
/* Netlink requests on a socket of our own. */

#include <zebra.h>

#include "lib/privs.h"

#include "ldpd/ext/core/zebra/netlink.h"

static char last_error[96];

void *ext_netlink_begin(struct ext_netlink *request, uint16_t type, uint16_t flags, size_t size)
{
	memset(request, 0, sizeof(*request));
	request->header.nlmsg_len = NLMSG_LENGTH(size);
	request->header.nlmsg_type = type;
	request->header.nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	return request->room;
}

const char *ext_netlink_error(void)
{
	return last_error;
}

static int failed(int error)
{
	strlcpy(last_error, safe_strerror(error), sizeof(last_error));
	return error;
}

static int read_ack(struct nlmsghdr *message)
{
	struct nlmsgerr *ack = NLMSG_DATA(message);
	struct rtattr *attributes[NLMSGERR_ATTR_MAX + 1];
	int error = failed(-ack->error);

	if (error && CHECK_FLAG(message->nlmsg_flags, NLM_F_ACK_TLVS)) {
		netlink_parse_rtattr(attributes, NLMSGERR_ATTR_MAX, (struct rtattr *)(ack + 1),
				     (int)NLMSG_PAYLOAD(message, sizeof(*ack)));
		if (attributes[NLMSGERR_ATTR_MSG])
			strlcpy(last_error, RTA_DATA(attributes[NLMSGERR_ATTR_MSG]),
				sizeof(last_error));
	}
	return error;
}

static int read_answer(int fd, ext_netlink_callback *callback, void *arg)
{
	static union {
		struct nlmsghdr first;
		uint8_t room[32768];
	} buf;

	for (;;) {
		ssize_t len = recv(fd, &buf, sizeof(buf), 0);

		if (len < 0 && errno != EINTR)
			return failed(errno);
		for (struct nlmsghdr *message = &buf.first;
		     len > 0 && NLMSG_OK(message, (size_t)len);
		     message = NLMSG_NEXT(message, len)) {
			if (message->nlmsg_type == NLMSG_DONE)
				return 0;
			if (message->nlmsg_type == NLMSG_ERROR)
				return read_ack(message);
			if (callback)
				callback(message, arg);
		}
	}
}

int ext_netlink_talk(struct ext_netlink *request, ext_netlink_callback *callback, void *arg)
{
	int fd, error = 0, on = 1;

	frr_with_privs (&zserv_privs) {
		fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
		if (fd < 0)
			return failed(errno);
		setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
		setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
		if (send(fd, request, request->header.nlmsg_len, 0) < 0)
			error = failed(errno);
		else
			error = read_answer(fd, callback, arg);
		close(fd);
	}
	return error;
}
