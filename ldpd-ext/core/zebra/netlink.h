// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Netlink requests from zebra's main thread. The dataplane has no operation
 * for these, and netlink_talk() keeps the kernel's reason to itself.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_NETLINK_H
#define _LDP_EXT_CORE_ZEBRA_NETLINK_H

#include <linux/netlink.h>
#include <linux/rtnetlink.h>

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_ns.h"
#include "zebra/kernel_netlink.h"

#include "ldpd/ext/compat.h"
#include EXT_NETLINK_PARSER_H

extern struct zebra_privs_t zserv_privs;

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

/* Returns 0 or an errno. The callback, if any, is given each message of the answer. */
typedef void ext_netlink_callback(struct nlmsghdr *message, void *arg);
extern int ext_netlink_talk(struct ext_netlink *request, ext_netlink_callback *callback, void *arg);
/* The kernel's words for the last error */
extern const char *ext_netlink_error(void);

#endif /* _LDP_EXT_CORE_ZEBRA_NETLINK_H */
