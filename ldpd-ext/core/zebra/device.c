// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes and removes devices. */

#include <zebra.h>

#include <sys/ioctl.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>

#include <linux/rtnetlink.h>
#include <fcntl.h>
#include <linux/veth.h>

#include "lib/privs.h"

#include "ldpd/ext/core/zebra/device.h"

/* Linux has 64. */
#define MOST_FEATURES 512

static void describe(struct ext_netlink *request, const struct ext_device *device)
{
	ext_netlink_put_string(request, IFLA_IFNAME, device->name);
	ext_netlink_put(request, IFLA_ADDRESS, device->mac, ETH_ALEN);
	ext_netlink_put32(request, IFLA_MTU, device->mtu);
	if (device->splits)
		ext_netlink_put32(request, IFLA_GSO_MAX_SEGS, 1);
	/* Each queue of a veth is merged on one CPU. */
	if (device->splits || device->merges) {
		ext_netlink_put32(request, IFLA_NUM_RX_QUEUES, sysconf(_SC_NPROCESSORS_ONLN));
		ext_netlink_put32(request, IFLA_NUM_TX_QUEUES, sysconf(_SC_NPROCESSORS_ONLN));
	}
}

static bool ethtool(const char *name, void *command)
{
	struct ifreq request = { .ifr_data = command };
	bool done = false;

	strlcpy(request.ifr_name, name, sizeof(request.ifr_name));
	frr_with_privs (&zserv_privs) {
		int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

		done = fd >= 0 && ioctl(fd, SIOCETHTOOL, &request) >= 0;
		if (!done)
			zlog_warn("cannot set the offloads of %s: %s", name, safe_strerror(errno));
		if (fd >= 0)
			close(fd);
	}
	return done;
}

/* Only their names tell them, and each kernel has more kinds. */
static void stop_segmentation_offloads(const char *name)
{
	union {
		struct ethtool_gstrings list;
		uint8_t room[sizeof(struct ethtool_gstrings) +
			     (size_t)MOST_FEATURES * ETH_GSTRING_LEN];
	} names = { .list = { ETHTOOL_GSTRINGS, ETH_SS_FEATURES } };
	union {
		struct ethtool_sfeatures list;
		uint8_t room[sizeof(struct ethtool_sfeatures) + MOST_FEATURES / 4];
	} wanted;

	if (!ethtool(name, &names))
		return;
	memset(&wanted, 0, sizeof(wanted));
	wanted.list.cmd = ETHTOOL_SFEATURES;
	wanted.list.size = (names.list.len + 31) / 32;
	for (size_t i = 0; i < names.list.len; i++) {
		const char *feature = (const char *)names.list.data + i * ETH_GSTRING_LEN;

		if (strstr(feature, "-segmentation") || strmatch(feature, "tx-gso-list"))
			wanted.list.features[i / 32].valid |= 1U << i % 32;
	}
	ethtool(name, &wanted);
}

static void finish(const struct ext_device *device)
{
	ext_device_switch_on("ipv6", device->name, "addr_gen_mode");
	/* A frame from a tap does not say how many segments it has, and so passes their limit. */
	if (device->splits)
		stop_segmentation_offloads(device->name);
	if (device->merges)
		ethtool(device->name, &(struct ethtool_value){ ETHTOOL_SGRO, true });
}

int ext_device_create(const struct ext_device *device, const struct ext_device *peer)
{
	struct rtattr *info, *data, *other;
	struct ifinfomsg *link;
	struct ext_netlink request;
	int error;

	link = ext_netlink_begin(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, sizeof(*link));
	link->ifi_index = device->ifindex;
	describe(&request, device);
	info = ext_netlink_nest(&request, IFLA_LINKINFO);
	ext_netlink_put_string(&request, IFLA_INFO_KIND, peer ? "veth" : "dummy");
	if (peer) {
		data = ext_netlink_nest(&request, IFLA_INFO_DATA);
		other = ext_netlink_nest(&request, VETH_INFO_PEER);
		request.header.nlmsg_len += sizeof(struct ifinfomsg);
		describe(&request, peer);
		nl_attr_nest_end(&request.header, other);
		nl_attr_nest_end(&request.header, data);
	}
	nl_attr_nest_end(&request.header, info);

	error = ext_netlink_talk(&request, NULL, NULL);
	if (!error)
		finish(device);
	if (!error && peer)
		finish(peer);
	return error;
}

int ext_device_up(ifindex_t ifindex, uint32_t mtu)
{
	struct ext_netlink request;
	struct ifinfomsg *link = ext_netlink_begin(&request, RTM_SETLINK, 0, sizeof(*link));

	link->ifi_index = ifindex;
	link->ifi_flags = link->ifi_change = IFF_UP;
	if (mtu)
		ext_netlink_put32(&request, IFLA_MTU, mtu);
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_device_delete(ifindex_t ifindex)
{
	struct ext_netlink request;
	struct ifinfomsg *link = ext_netlink_begin(&request, RTM_DELLINK, 0, sizeof(*link));

	link->ifi_index = ifindex;
	return ext_netlink_talk(&request, NULL, NULL);
}

static int open_setting(const char *family, const char *name, const char *setting, int flags)
{
	char path[96];

	snprintf(path, sizeof(path), "/proc/sys/net/%s/conf/%s/%s", family, name, setting);
	return open(path, flags | O_CLOEXEC);
}

bool ext_device_switch_on(const char *family, const char *name, const char *setting)
{
	bool done = false;

	frr_with_privs (&zserv_privs) {
		int fd = open_setting(family, name, setting, O_WRONLY);

		done = fd >= 0 && write(fd, "1", 1) == 1;
		if (fd >= 0)
			close(fd);
	}
	return done;
}

int ext_device_setting(const char *family, const char *name, const char *setting)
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
