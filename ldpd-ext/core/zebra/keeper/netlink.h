// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Netlink requests, for jobs and wishes. The dataplane has no operation for these, and
 * netlink_talk() keeps the kernel's reason to itself.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_NETLINK_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_NETLINK_H

#include <linux/netlink.h>
#include <linux/rtnetlink.h>

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_ns.h"
#include "zebra/kernel_netlink.h"

#include "ldpd/ext/compat.h"
#include EXT_NETLINK_PARSER_H

struct ext_netlink {
	struct nlmsghdr header;
	uint8_t room[1024];
};

/* Returns the cleared header of this size that follows netlink's own. */
extern void *ext_netlink_begin(struct ext_netlink *request, uint16_t type, uint16_t flags,
			       size_t size);

static inline void ext_netlink_put(struct ext_netlink *request, int type, const void *data,
				   size_t len)
{
	nl_attr_put(&request->header, sizeof(*request), type, data, len);
}

static inline void ext_netlink_put32(struct ext_netlink *request, int type, uint32_t value)
{
	ext_netlink_put(request, type, &value, sizeof(value));
}

static inline void ext_netlink_put_string(struct ext_netlink *request, int type, const char *text)
{
	ext_netlink_put(request, type, text, strlen(text) + 1);
}

/* End it with nl_attr_nest_end(). */
static inline struct rtattr *ext_netlink_nest(struct ext_netlink *request, int type)
{
	return nl_attr_nest(&request->header, sizeof(*request), type);
}

/*
 * Returns 0 or an errno, which is EINTR if a change has interrupted a dump. The callback, if any,
 * is given each message of the answer.
 */
typedef void ext_netlink_callback(struct nlmsghdr *message, void *arg);
extern int ext_netlink_talk(struct ext_netlink *request, ext_netlink_callback *callback, void *arg);
/* By the dataplane's socket. zebra hears nothing of the change, and so cannot be flooded. */
extern int ext_netlink_tell(struct nlmsghdr *request);
/* The port that the notifications of our own changes name */
extern uint32_t ext_netlink_port(void);

/* Notes the reason for a failure that is not netlink's, and returns the error. */
extern int ext_failed(int error);
/* "zebra cannot DEED: the reason for the last failure", in a buffer that the next call reuses */
extern const char *ext_cannot(const char *deed, ...) PRINTFRR(1, 2);

static inline uint32_t ext_netlink_u32(const struct rtattr *attribute)
{
	return attribute ? *(const uint32_t *)RTA_DATA(attribute) : 0;
}

static inline bool ext_netlink_is(const struct rtattr *attribute, const char *text)
{
	return attribute && strmatch(RTA_DATA(attribute), text);
}

/* Of a message about an entry of the label table */
extern mpls_label_t ext_netlink_label(struct nlmsghdr *message);
/* Gives no attributes if the nest is NULL. */
extern void ext_netlink_unnest(struct rtattr **attributes, int highest, struct rtattr *nest);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_NETLINK_H */
