// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads and changes interfaces and their settings. */

#include <zebra.h>

#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_bridge.h>
#include <linux/if_packet.h>
#include <linux/neighbour.h>

#include "ldpd/ext/core/zebra/keeper/link.h"

static uint8_t byte_of(const struct rtattr *attribute)
{
	return attribute ? *(const uint8_t *)RTA_DATA(attribute) : 0;
}

static void parse_bridging(struct ext_kernel_link *link, struct rtattr **info)
{
	struct rtattr *port[IFLA_BRPORT_MAX + 1], *bridge[IFLA_BR_MAX + 1];

	ext_netlink_unnest(port, IFLA_BRPORT_MAX,
			   link->in_bridge ? info[IFLA_INFO_SLAVE_DATA] : NULL);
	link->isolated = byte_of(port[IFLA_BRPORT_ISOLATED]);
	link->learns = byte_of(port[IFLA_BRPORT_LEARNING]);
	link->forwards = byte_of(port[IFLA_BRPORT_STATE]) == BR_STATE_FORWARDING;
	if (port[IFLA_BRPORT_GROUP_FWD_MASK])
		link->group_mask = *(uint16_t *)RTA_DATA(port[IFLA_BRPORT_GROUP_FWD_MASK]);

	ext_netlink_unnest(bridge, IFLA_BR_MAX,
			   strmatch(link->kind, "bridge") ? info[IFLA_INFO_DATA] : NULL);
	link->holds_back |= ext_netlink_u32(bridge[IFLA_BR_STP_STATE]) ||
			    byte_of(bridge[IFLA_BR_VLAN_FILTERING]) ||
			    byte_of(bridge[IFLA_BR_MCAST_SNOOPING]);
}

void ext_link_parse(struct ext_kernel_link *link, struct nlmsghdr *message)
{
	struct rtattr *top[IFLA_MAX + 1], *info[IFLA_INFO_MAX + 1];
	struct rtattr *vlan[IFLA_VLAN_MAX + 1], *xdp[IFLA_XDP_MAX + 1];
	struct ifinfomsg *header = NLMSG_DATA(message);

	netlink_parse_rtattr_flags(top, IFLA_MAX, IFLA_RTA(header), (int)IFLA_PAYLOAD(message),
				   NLA_F_NESTED);
	ext_netlink_unnest(info, IFLA_INFO_MAX, top[IFLA_LINKINFO]);
	ext_netlink_unnest(xdp, IFLA_XDP_MAX, top[IFLA_XDP]);
	*link = (struct ext_kernel_link){
		.xdp = ext_netlink_u32(xdp[IFLA_XDP_SKB_PROG_ID]),
		.ifindex = header->ifi_index,
		.master = (ifindex_t)ext_netlink_u32(top[IFLA_MASTER]),
		.lower = top[IFLA_LINK_NETNSID] ? 0 : (ifindex_t)ext_netlink_u32(top[IFLA_LINK]),
		.flags = header->ifi_flags,
		.mtu = ext_netlink_u32(top[IFLA_MTU]),
		.gso_max_segs = ext_netlink_u32(top[IFLA_GSO_MAX_SEGS]),
		.promiscuity = ext_netlink_u32(top[IFLA_PROMISCUITY]),
		.in_bridge = ext_netlink_is(info[IFLA_INFO_SLAVE_KIND], "bridge"),
		.queues = !ext_netlink_is(top[IFLA_QDISC], "noqueue") &&
			  !ext_netlink_is(top[IFLA_QDISC], "noop"),
		.has_xdp = byte_of(xdp[IFLA_XDP_ATTACHED]),
		.holds_back = byte_of(top[IFLA_LINKMODE]) ||
			      byte_of(top[IFLA_OPERSTATE]) == IF_OPER_DORMANT,
	};
	if (top[IFLA_IFNAME])
		strlcpy(link->name, RTA_DATA(top[IFLA_IFNAME]), sizeof(link->name));
	if (info[IFLA_INFO_KIND])
		strlcpy(link->kind, RTA_DATA(info[IFLA_INFO_KIND]), sizeof(link->kind));
	if (top[IFLA_ADDRESS] && RTA_PAYLOAD(top[IFLA_ADDRESS]) == ETH_ALEN)
		memcpy(link->mac, RTA_DATA(top[IFLA_ADDRESS]), ETH_ALEN);
	ext_netlink_unnest(vlan, IFLA_VLAN_MAX,
			   strmatch(link->kind, "vlan") ? info[IFLA_INFO_DATA] : NULL);
	if (vlan[IFLA_VLAN_ID] && vlan[IFLA_VLAN_PROTOCOL])
		link->tag = (uint32_t)ntohs(*(uint16_t *)RTA_DATA(vlan[IFLA_VLAN_PROTOCOL])) << 16 |
			    *(uint16_t *)RTA_DATA(vlan[IFLA_VLAN_ID]);
	parse_bridging(link, info);
}

static void link_received(struct nlmsghdr *message, void *link)
{
	ext_link_parse(link, message);
}

int ext_link_read(struct ext_kernel_link *link, ifindex_t ifindex, const char *name)
{
	struct ext_netlink request;
	struct ifinfomsg *header = ext_netlink_begin(&request, RTM_GETLINK, 0, sizeof(*header));

	memset(link, 0, sizeof(*link));
	header->ifi_index = ifindex;
	if (name)
		ext_netlink_put_string(&request, IFLA_IFNAME, name);
	return ext_netlink_talk(&request, link_received, link);
}

struct ifinfomsg *ext_link_change(struct ext_netlink *request, ifindex_t ifindex)
{
	struct ifinfomsg *header = ext_netlink_begin(request, RTM_SETLINK, 0, sizeof(*header));

	header->ifi_index = ifindex;
	return header;
}

int ext_link_set_master(ifindex_t ifindex, ifindex_t master)
{
	struct ext_netlink request;

	ext_link_change(&request, ifindex);
	ext_netlink_put32(&request, IFLA_MASTER, master);
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_link_set_port(ifindex_t ifindex, int type, const void *value, size_t len)
{
	struct ext_netlink request;
	struct rtattr *port;

	ext_link_change(&request, ifindex)->ifi_family = AF_BRIDGE;
	port = ext_netlink_nest(&request, IFLA_PROTINFO | NLA_F_NESTED);
	ext_netlink_put(&request, type, value, len);
	nl_attr_nest_end(&request.header, port);
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_link_set_xdp(ifindex_t ifindex, int fd)
{
	struct ext_netlink request;
	struct rtattr *xdp;

	ext_link_change(&request, ifindex);
	xdp = ext_netlink_nest(&request, IFLA_XDP | NLA_F_NESTED);
	ext_netlink_put32(&request, IFLA_XDP_FD, fd);
	ext_netlink_put32(&request, IFLA_XDP_FLAGS, XDP_FLAGS_SKB_MODE);
	nl_attr_nest_end(&request.header, xdp);
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_link_delete(ifindex_t ifindex)
{
	struct ext_netlink request;

	ext_link_change(&request, ifindex);
	request.header.nlmsg_type = RTM_DELLINK;
	return ext_netlink_talk(&request, NULL, NULL);
}

/* Settings */

static int open_setting(const char *family, const char *name, const char *setting, int flags)
{
	char path[96];

	snprintf(path, sizeof(path), "/proc/sys/net/%s/conf/%s/%s", family, name, setting);
	return open(path, flags | O_CLOEXEC);
}

int ext_setting_read(const char *family, const char *name, const char *setting)
{
	int fd = open_setting(family, name, setting, O_RDONLY);
	char text[16] = "";
	ssize_t len;

	if (fd < 0)
		return -1;
	len = read(fd, text, sizeof(text) - 1);
	close(fd);
	return len > 0 ? (int)strtol(text, NULL, 10) : -1;
}

int ext_setting_write(const char *family, const char *name, const char *setting, int value)
{
	int fd = open_setting(family, name, setting, O_WRONLY);
	int error = fd < 0 || dprintf(fd, "%d", value) < 0 ? errno : 0;

	if (fd >= 0)
		close(fd);
	return ext_failed(error);
}

/* Wishes */

static int packet_socket = -1;

static int set_promiscuous(struct ext_kept *kept, bool on)
{
	struct packet_mreq membership = { .mr_ifindex = kept->ifindex,
					  .mr_type = PACKET_MR_PROMISC };

	if (packet_socket < 0)
		packet_socket = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
	if (packet_socket < 0 || setsockopt(packet_socket, SOL_PACKET,
					    on ? PACKET_ADD_MEMBERSHIP : PACKET_DROP_MEMBERSHIP,
					    &membership, sizeof(membership)))
		return ext_failed(errno);
	kept->seen.value = on;
	return 0;
}

/* A visit to another namespace ends the membership. */
static const char *mend_promiscuous(struct ext_kept *kept)
{
	struct ext_kernel_link link;

	if (ext_link_read(&link, kept->ifindex, NULL) ||
	    (!(kept->seen.value && link.promiscuity) && set_promiscuous(kept, true)))
		return ext_cannot("make the interface promiscuous");
	return NULL;
}

static void undo_promiscuous(struct ext_kept *kept)
{
	if (kept->seen.value)
		set_promiscuous(kept, false);
}

void ext_want_promiscuous(struct ext_wish *wish, ifindex_t ifindex)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(ifindex),
					      mend_promiscuous, undo_promiscuous };

	ext_wish_declare(wish, &kind, ifindex, &ifindex);
}

static int isolate(ifindex_t ifindex, uint8_t on)
{
	return ext_link_set_port(ifindex, IFLA_BRPORT_ISOLATED, &on, sizeof(on));
}

static const char *mend_isolated(struct ext_kept *kept)
{
	struct ext_kernel_link link;
	int error = ext_link_read(&link, kept->ifindex, NULL);

	kept->seen.peer = link.in_bridge ? link.master : 0;
	if (error || (link.in_bridge && !link.isolated && isolate(kept->ifindex, true)))
		return ext_cannot("isolate the bridge's port");
	return NULL;
}

static void undo_isolated(struct ext_kept *kept)
{
	if (!kept->left)
		isolate(kept->ifindex, false);
}

void ext_want_isolated(struct ext_wish *wish, ifindex_t ifindex)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(ifindex),
					      mend_isolated, undo_isolated };

	ext_wish_declare(wish, &kind, ifindex, &ifindex);
}

static const char *read_vlan(struct ext_kept *kept)
{
	struct ext_kernel_link link, beneath = {};

	ext_link_read(&link, kept->ifindex, NULL);
	if (link.tag && link.lower)
		ext_link_read(&beneath, link.lower, NULL);
	kept->seen = (struct ext_seen){ beneath.ifindex, beneath.tag ? beneath.lower : 0,
					.counters = { link.tag, beneath.tag } };
	return NULL;
}

void ext_watch_vlan(struct ext_wish *wish, ifindex_t ifindex)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(ifindex), read_vlan };

	ext_wish_declare(wish, &kind, ifindex, &ifindex);
}

struct neighbor {
	struct ext_prefix address;
	uint16_t held;
};

static struct ndmsg *name_neighbor(struct ext_netlink *request, uint16_t type, uint16_t flags,
				   const struct ext_kept *kept)
{
	const struct ext_prefix *address = &((const struct neighbor *)kept->spec)->address;
	struct ndmsg *header = ext_netlink_begin(request, type, flags, sizeof(*header));

	header->ndm_family = address->family;
	header->ndm_ifindex = kept->ifindex;
	ext_netlink_put(request, NDA_DST, address->addr, ext_host_bits(address->family) / 8);
	return header;
}

static void neighbor_received(struct nlmsghdr *message, void *arg)
{
	struct rtattr *attributes[NDA_MAX + 1];
	size_t header = NLMSG_ALIGN(sizeof(struct ndmsg));
	struct ext_seen *seen = arg;

	netlink_parse_rtattr(attributes, NDA_MAX,
			     (struct rtattr *)((uint8_t *)NLMSG_DATA(message) + header),
			     (int)NLMSG_PAYLOAD(message, header));
	if (attributes[NDA_LLADDR] && RTA_PAYLOAD(attributes[NDA_LLADDR]) == ETH_ALEN)
		memcpy(seen->counters, RTA_DATA(attributes[NDA_LLADDR]), ETH_ALEN);
	seen->value = CHECK_FLAG(((struct ndmsg *)NLMSG_DATA(message))->ndm_state,
				 NUD_PERMANENT | NUD_NOARP);
}

/*
 * The last address stands if the kernel forgets the neighbor. One that is held is confirmed and
 * not made permanent, so that it may return with another address and a crash leaves nothing.
 */
static const char *mend_neighbor(struct ext_kept *kept)
{
	struct ext_netlink request;

	name_neighbor(&request, RTM_GETNEIGH, 0, kept);
	ext_netlink_talk(&request, neighbor_received, &kept->seen);
	if (!((const struct neighbor *)kept->spec)->held || kept->seen.value ||
	    !kept->seen.counters[0])
		return NULL;
	name_neighbor(&request, RTM_NEWNEIGH, NLM_F_CREATE | NLM_F_REPLACE, kept)->ndm_state =
		NUD_REACHABLE;
	ext_netlink_put(&request, NDA_LLADDR, kept->seen.counters, ETH_ALEN);
	return ext_netlink_talk(&request, NULL, NULL) ? ext_cannot("keep the neighbor's address")
						      : NULL;
}

void ext_watch_neighbor(struct ext_wish *wish, ifindex_t ifindex, const struct ext_prefix *address,
			bool held)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(struct neighbor),
					      mend_neighbor, .polled = true };

	if (wish->declared && ext_prefix_cmp(wish->declared, address) != 0)
		ext_wish_drop(wish);
	ext_wish_declare(wish, &kind, ifindex, &(struct neighbor){ *address, held });
}

static void address_received(struct nlmsghdr *message, void *arg)
{
	const struct ifaddrmsg *address = NLMSG_DATA(message);
	struct ext_kept *kept = arg;

	if ((ifindex_t)address->ifa_index == kept->ifindex && address->ifa_scope != RT_SCOPE_LINK &&
	    CHECK_FLAG(address->ifa_flags, IFA_F_PERMANENT))
		kept->seen.value = 1;
}

static const char *read_addresses(struct ext_kept *kept)
{
	struct ext_netlink request;
	struct ifaddrmsg *header = ext_netlink_begin(&request, RTM_GETADDR, NLM_F_DUMP,
						     sizeof(*header));

	header->ifa_family = AF_INET6;
	kept->seen.value = 0;
	return ext_netlink_talk(&request, address_received, kept) ? ext_cannot("read the addresses")
								  : NULL;
}

void ext_watch_addresses(struct ext_wish *wish, ifindex_t ifindex, uint32_t digest)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(digest),
					      read_addresses };

	ext_wish_declare(wish, &kind, ifindex, &digest);
}

#define LINKDOWN "ignore_routes_with_linkdown"
/* The kernel takes it as it takes 1, and a later zebra can tell that it is not the operator's. */
#define OUR_YES 2

static const char *const families[] = { "ipv4", "ipv6" };

static const char *mend_linkdown(struct ext_kept *kept)
{
	struct ext_kernel_link link;

	if (ext_link_read(&link, kept->ifindex, NULL))
		return ext_cannot("read the interface");
	for (size_t i = 0; i < array_size(families); i++)
		if (ext_setting_read(families[i], link.name, LINKDOWN) == 0 &&
		    ext_setting_write(families[i], link.name, LINKDOWN, OUR_YES))
			return ext_cannot("set net.%s.conf.%s." LINKDOWN, families[i], link.name);
	return NULL;
}

void ext_link_heed_linkdown(const char *name)
{
	for (size_t i = 0; i < array_size(families); i++)
		if (ext_setting_read(families[i], name, LINKDOWN) == OUR_YES)
			ext_setting_write(families[i], name, LINKDOWN, 0);
}

static void undo_linkdown(struct ext_kept *kept)
{
	struct ext_kernel_link link;

	if (!ext_link_read(&link, kept->ifindex, NULL))
		ext_link_heed_linkdown(link.name);
}

void ext_want_linkdown_ignored(struct ext_wish *wish, ifindex_t ifindex)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(ifindex),
					      mend_linkdown, undo_linkdown, .polled = true };

	ext_wish_declare(wish, &kind, ifindex, &ifindex);
}
