// SPDX-License-Identifier: GPL-2.0-or-later
/* The tc filters and actions that carry Ethernet over MPLS. Each returns 0 or an errno. */

#ifndef _LDP_EXT_PW_ZEBRA_TC_H
#define _LDP_EXT_PW_ZEBRA_TC_H

#include "ldpd/ext/core/zebra/tc.h"

/* A filter that is being written */
struct tc_request {
	struct ext_netlink netlink;
	struct rtattr *options, *actions;
	int action_count;
};

/* An fw filter matches the marks that are its handle, but for their low 20 bits. */
extern void tc_filter_begin(struct tc_request *request, const struct tc_filter *filter);
/* Strips the Ethernet header and so many words, each as if it were a label. */
extern void tc_decapsulate(struct tc_request *request, unsigned int words);
extern void tc_set_mark(struct tc_request *request, uint32_t mark);
/* Ends the filter by sending the frame out of the interface. */
extern int tc_filter_finish(struct tc_request *request, ifindex_t ifindex);

#endif /* _LDP_EXT_PW_ZEBRA_TC_H */
