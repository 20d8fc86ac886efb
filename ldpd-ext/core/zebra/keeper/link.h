// SPDX-License-Identifier: GPL-2.0-or-later
/* What we need of an interface that is not ours, and the reading and writing of any interface. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_LINK_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_LINK_H

#include <linux/if_ether.h>
#include <linux/if_link.h>

#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"

/* The kernel ends this by itself if zebra dies. */
extern void ext_want_promiscuous(struct ext_wish *wish, ifindex_t ifindex);
/* The bridge passes no frame from one isolated port to another. seen.peer is the bridge, or 0. */
extern void ext_want_isolated(struct ext_wish *wish, ifindex_t ifindex);
/*
 * Changes nothing. For a VLAN, seen.ifindex is the interface beneath it and seen.counters[0] its
 * tag. If that is a VLAN too, seen.peer and seen.counters[1] say the same of it.
 */
extern void ext_watch_vlan(struct ext_wish *wish, ifindex_t ifindex);
/*
 * seen.counters starts with the neighbor's MAC address, or with zeros. If it is to be held, the
 * kernel goes on sending to that address though the neighbor does not answer.
 */
extern void ext_watch_neighbor(struct ext_wish *wish, ifindex_t ifindex,
			       const struct ext_prefix *address, bool held);
/* The kernel passes over the routes through the interface while that has no carrier. */
extern void ext_want_linkdown_ignored(struct ext_wish *wish, ifindex_t ifindex);
/*
 * Changes nothing. seen.value is 1 if the interface has a global IPv6 address that never expires.
 * It is read again when the digest of the addresses is another.
 */
extern void ext_watch_addresses(struct ext_wish *wish, ifindex_t ifindex, uint32_t digest);

/* The rest is for the dataplane thread. A function that returns an int gives 0 or an errno. */

struct ext_kernel_link {
	ifindex_t ifindex, master, lower;
	char name[IFNAMSIZ], kind[16];
	uint8_t mac[ETH_ALEN];
	uint32_t flags, mtu, gso_max_segs, promiscuity;
	/* The ID of its generic XDP program, or 0 */
	uint32_t xdp;
	bool in_bridge, isolated;
	/* It has a root qdisc, or an XDP program of any mode. */
	bool queues, has_xdp;
	/*
	 * It waits for a supplicant, or is a bridge with STP, VLAN filtering or multicast snooping.
	 */
	bool holds_back;
	/* Of a bridge's port: whether it learns, whether it forwards, and its group_fwd_mask */
	bool learns, forwards;
	uint16_t group_mask;
	/* A VLAN has its type in the upper half, and its ID in the lower. */
	uint32_t tag;
};

/* With an ifindex of 0, by its name */
extern int ext_link_read(struct ext_kernel_link *link, ifindex_t ifindex, const char *name);
extern void ext_link_parse(struct ext_kernel_link *link, struct nlmsghdr *message);
/* Starts a request that changes the interface. */
extern struct ifinfomsg *ext_link_change(struct ext_netlink *request, ifindex_t ifindex);
extern int ext_link_set_master(ifindex_t ifindex, ifindex_t master);
/* One IFLA_BRPORT_ attribute of a bridge's port */
extern int ext_link_set_port(ifindex_t ifindex, int type, const void *value, size_t len);
/* A descriptor of -1 removes the generic XDP program. */
extern int ext_link_set_xdp(ifindex_t ifindex, int fd);
extern int ext_link_delete(ifindex_t ifindex);

/* Undoes ext_want_linkdown_ignored(), whichever zebra has done it. */
extern void ext_link_heed_linkdown(const char *name);

/* /proc/sys/net/FAMILY/conf/NAME/SETTING. The first returns -1 if there is none. */
extern int ext_setting_read(const char *family, const char *name, const char *setting);
extern int ext_setting_write(const char *family, const char *name, const char *setting, int value);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_LINK_H */
