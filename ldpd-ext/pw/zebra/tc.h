// SPDX-License-Identifier: GPL-2.0-or-later
/* The tc filters and actions that carry Ethernet over MPLS. Each returns 0 or an errno. */

#ifndef _LDP_EXT_PW_ZEBRA_TC_H
#define _LDP_EXT_PW_ZEBRA_TC_H

#include "ldpd/ext/core/zebra/netlink.h"

struct tc_filter {
	ifindex_t ifindex;
	bool egress;
	const char *kind;
	uint16_t protocol, priority;
	uint32_t handle;
};

/* A filter that is being written */
struct tc_request {
	struct ext_netlink netlink;
	struct rtattr *options, *actions;
	int action_count;
};

extern int tc_add_clsact(ifindex_t ifindex);
extern int tc_filter_delete(const struct tc_filter *filter);

/* A flower filter matches the label that is its handle, and an fw filter that mark. */
extern void tc_filter_begin(struct tc_request *request, const struct tc_filter *filter);
/* Puts a label and a new Ethernet header in front of the frame. */
extern void tc_encapsulate(struct tc_request *request, uint32_t label, const uint8_t *to,
			   const uint8_t *from);
extern void tc_decapsulate(struct tc_request *request);
extern void tc_set_mark(struct tc_request *request, uint32_t mark);
/* Ends the filter with a redirect: out of the interface, or as if it had received the frame. */
extern int tc_filter_finish(struct tc_request *request, ifindex_t ifindex, bool as_received);

#endif /* _LDP_EXT_PW_ZEBRA_TC_H */
