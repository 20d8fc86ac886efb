// SPDX-License-Identifier: GPL-2.0-or-later
/* tc filters. A function that returns an int gives 0 or an errno. */

#ifndef _LDP_EXT_CORE_ZEBRA_TC_H
#define _LDP_EXT_CORE_ZEBRA_TC_H

#include "ldpd/ext/core/zebra/netlink.h"

/* On an interface that is not ours: after the operator's own filters, and told from theirs */
#define EXT_TC_PRIORITY 65000
#define EXT_TC_HANDLE	0x4c4450

struct tc_filter {
	ifindex_t ifindex;
	bool egress;
	const char *kind;
	uint16_t protocol, priority;
	uint32_t handle;
};

/* It is no error if the interface has one. */
extern int ext_tc_add_clsact(ifindex_t ifindex);
/* Removes it if it has no filters, and we have added it or, with "ours", an earlier zebra has. */
extern void ext_tc_drop_clsact(ifindex_t ifindex, bool ours);

/* Starts a request about the filter. */
extern void ext_tc_name(struct ext_netlink *request, uint16_t type, uint16_t flags,
			const struct tc_filter *filter);
/* A filter of the kind "bpf", whose program gives the verdict */
extern int ext_tc_add_program(const struct tc_filter *filter, int program, const char *name);
extern bool ext_tc_exists(const struct tc_filter *filter);
extern int ext_tc_delete(const struct tc_filter *filter);
/* Removes it from every interface, as after a crash. */
extern void ext_tc_delete_everywhere(struct tc_filter filter);

#endif /* _LDP_EXT_CORE_ZEBRA_TC_H */
