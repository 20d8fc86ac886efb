// SPDX-License-Identifier: GPL-2.0-or-later
/* One netlink request and its answer. */

#include <zebra.h>

#include "ldpd/ext/ping/common/netlink.h"

const void *ping_netlink(uint16_t type, uint16_t flags, const void *header, size_t size,
			 uint16_t attribute, const void *value, size_t value_len, size_t *len)
{
	static union {
		struct nlmsghdr header;
		uint8_t bytes[16384];
	} message;
	struct rtattr *item = (struct rtattr *)(message.bytes + NLMSG_SPACE(size));
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE);
	ssize_t got = -1;

	if (fd < 0)
		return NULL;
	message.header = (struct nlmsghdr){ NLMSG_SPACE(size) + RTA_SPACE(value_len), type,
					    NLM_F_REQUEST | flags };
	memcpy(NLMSG_DATA(&message.header), header, size);
	*item = (struct rtattr){ RTA_LENGTH(value_len), attribute };
	memcpy(RTA_DATA(item), value, value_len);
	/* The kernel has answered by the time that send() returns. */
	if (send(fd, &message, message.header.nlmsg_len, 0) > 0)
		got = recv(fd, &message, sizeof(message), 0);
	close(fd);

	if (got < (ssize_t)NLMSG_SPACE(size) || message.header.nlmsg_type == NLMSG_ERROR)
		return NULL;
	*len = got - NLMSG_SPACE(size);
	return NLMSG_DATA(&message.header);
}

const void *ping_attribute(const void *attributes, size_t len, uint16_t type, size_t *value_len)
{
	int left = (int)len;

	*value_len = 0;
	for (const struct rtattr *item = attributes; RTA_OK(item, left);
	     item = RTA_NEXT(item, left)) {
		if (item->rta_type != type)
			continue;
		*value_len = RTA_PAYLOAD(item);
		return RTA_DATA(item);
	}
	return NULL;
}
