// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes devices, and puts back what others change of them. */

#include <zebra.h>

#include <sys/ioctl.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <linux/veth.h>

#include "lib/frrstr.h"

#include "ldpd/ext/core/zebra/keeper/device.h"

/* Linux has 64. */
#define MOST_FEATURES 512
#define FEATURE_WORDS (MOST_FEATURES / 32)

bool ext_device_is_ours(const struct ext_kernel_link *link)
{
	static const uint8_t start[] = { EXT_DEVICE_MAC };

	return frrstr_startswith(link->name, EXT_DEVICE_PREFIX) &&
	       memcmp(link->mac, start, sizeof(start)) == 0;
}

/* Offloads */

static int ethtool(const char *name, void *command)
{
	struct ifreq request = { .ifr_data = command };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), error;

	strlcpy(request.ifr_name, name, sizeof(request.ifr_name));
	error = fd < 0 || ioctl(fd, SIOCETHTOOL, &request) < 0 ? errno : 0;
	if (fd >= 0)
		close(fd);
	return ext_failed(error);
}

/* Returns 0 or 1, or -1 for a feature that may be either. */
static int wanted_offload(const char *feature, uint16_t traits)
{
	/* A frame from a tap does not say how many segments it has, and so passes gso_max_segs. */
	if (strstr(feature, "-segmentation") || strmatch(feature, "tx-gso-list"))
		return 0;
	if (frrstr_startswith(feature, "tx-checksum"))
		return CHECK_FLAG(traits, EXT_SUMS) ? 0 : -1;
	return strmatch(feature, "rx-gro") ? !!CHECK_FLAG(traits, EXT_MERGES) : -1;
}

/* Only their names tell them, and each kernel has more kinds. */
static int mend_offloads(const char *name, uint16_t traits)
{
	static union {
		struct ethtool_gstrings list;
		uint8_t room[sizeof(struct ethtool_gstrings) +
			     (size_t)MOST_FEATURES * ETH_GSTRING_LEN];
	} names = { .list = { ETHTOOL_GSTRINGS, ETH_SS_FEATURES } };
	union {
		struct ethtool_sfeatures list;
		uint64_t room[1 + FEATURE_WORDS];
	} wanted = { .room = {} };
	int error = names.list.len ? 0 : ethtool(name, &names);

	wanted.list.cmd = ETHTOOL_SFEATURES;
	wanted.list.size = (names.list.len + 31) / 32;
	for (size_t i = 0; i < names.list.len; i++) {
		int on = wanted_offload((const char *)names.list.data + i * ETH_GSTRING_LEN,
					traits);

		wanted.list.features[i / 32].valid |= (uint32_t)(on >= 0) << i % 32;
		wanted.list.features[i / 32].requested |= (uint32_t)(on > 0) << i % 32;
	}
	/* The kernel does nothing if they are so already. */
	return error ? error : ethtool(name, &wanted);
}

/* Making */

static void describe(struct ext_netlink *request, const struct ext_device *device, size_t end,
		     const char *name)
{
	ext_netlink_put_string(request, IFLA_IFNAME, name);
	ext_netlink_put(request, IFLA_ADDRESS, device->ends[end].mac, ETH_ALEN);
	ext_netlink_put32(request, IFLA_MTU, device->mtu);
	if (CHECK_FLAG(device->ends[end].traits, EXT_SPLITS))
		ext_netlink_put32(request, IFLA_GSO_MAX_SEGS, 1);
}

/* Each queue of a veth is merged on one CPU. */
static void add_queues(struct ext_netlink *request)
{
	ext_netlink_put32(request, IFLA_NUM_RX_QUEUES, sysconf(_SC_NPROCESSORS_ONLN));
	ext_netlink_put32(request, IFLA_NUM_TX_QUEUES, sysconf(_SC_NPROCESSORS_ONLN));
}

static int create(const struct ext_device *device, const struct ext_device_state *state)
{
	struct rtattr *info, *data, *peer;
	struct ext_netlink request;

	ext_netlink_begin(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
			  sizeof(struct ifinfomsg));
	describe(&request, device, 0, state->names[0]);
	if (device->ends[1].name[0])
		add_queues(&request);
	info = ext_netlink_nest(&request, IFLA_LINKINFO);
	ext_netlink_put_string(&request, IFLA_INFO_KIND, device->kind);
	if (device->ends[1].name[0]) {
		data = ext_netlink_nest(&request, IFLA_INFO_DATA);
		peer = ext_netlink_nest(&request, VETH_INFO_PEER);
		request.header.nlmsg_len += sizeof(struct ifinfomsg);
		describe(&request, device, 1, state->names[1]);
		add_queues(&request);
		nl_attr_nest_end(&request.header, peer);
		nl_attr_nest_end(&request.header, data);
	} else if (strmatch(device->kind, "bridge")) {
		data = ext_netlink_nest(&request, IFLA_INFO_DATA);
		ext_netlink_put(&request, IFLA_BR_MCAST_SNOOPING, &(uint8_t){ 0 }, 1);
		nl_attr_nest_end(&request.header, data);
	}
	nl_attr_nest_end(&request.header, info);
	return ext_netlink_talk(&request, NULL, NULL);
}

static int make(const struct ext_device *device, struct ext_device_state *state, size_t ends)
{
	struct ext_kernel_link link;
	uint16_t number = 0;
	int error;

	for (size_t i = 0; i < ends; i++)
		strlcpy(state->names[i], device->ends[i].name, IFNAMSIZ);
	if (CHECK_FLAG(device->ends[0].traits, EXT_NUMBERED))
		do
			snprintfrr(state->names[0], IFNAMSIZ, "%s%u", device->ends[0].name,
				   number++);
		while (!ext_link_read(&link, 0, state->names[0]));

	if (ext_keeper_inherits && !ext_link_read(&link, 0, state->names[0]) &&
	    ext_device_is_ours(&link))
		error = 0;
	else
		error = create(device, state);
	for (size_t i = 0; !error && i < ends; i++) {
		error = ext_link_read(&link, 0, state->names[i]);
		state->ifindex[i] = link.ifindex;
	}
	return error;
}

void ext_device_remove(struct ext_device_state *state)
{
	for (size_t i = 0; i < array_size(state->ifindex); i++) {
		if (state->ifindex[i])
			ext_link_delete(state->ifindex[i]);
		state->ifindex[i] = 0;
	}
}

/* Mending */

static void put_no_addresses(struct ext_netlink *request)
{
	struct rtattr *families = ext_netlink_nest(request, IFLA_AF_SPEC);
	struct rtattr *ipv6 = ext_netlink_nest(request, AF_INET6);

	ext_netlink_put(request, IFLA_INET6_ADDR_GEN_MODE, &(uint8_t){ IN6_ADDR_GEN_MODE_NONE }, 1);
	nl_attr_nest_end(&request->header, ipv6);
	nl_attr_nest_end(&request->header, families);
}

/* It goes down for this, since an interface that is up cannot be renamed. */
static int reset(const struct ext_device *device, struct ext_device_state *state, size_t end)
{
	uint32_t promiscuous = CHECK_FLAG(device->ends[end].traits, EXT_PROMISCUOUS) ? IFF_PROMISC
										     : 0;
	struct ext_netlink request;
	struct ifinfomsg *header;

	ext_link_change(&request, state->ifindex[end])->ifi_change = IFF_UP;
	ext_netlink_talk(&request, NULL, NULL);

	/* A kernel without IPv6 refuses this, and needs it no more than that. */
	ext_link_change(&request, state->ifindex[end]);
	put_no_addresses(&request);
	ext_netlink_talk(&request, NULL, NULL);

	header = ext_link_change(&request, state->ifindex[end]);
	header->ifi_flags = header->ifi_change = IFF_UP | IFF_NOARP | promiscuous;
	describe(&request, device, end, state->names[end]);
	ext_netlink_put32(&request, IFLA_MASTER, 0);
	return ext_netlink_talk(&request, NULL, NULL);
}

static int mend_link(const struct ext_device *device, struct ext_device_state *state, size_t end,
		     const struct ext_kernel_link *link)
{
	const struct ext_device_end *spec = &device->ends[end];
	struct ext_netlink request;

	if (!CHECK_FLAG(link->flags, IFF_UP) || link->master ||
	    !strmatch(link->name, state->names[end]) ||
	    (CHECK_FLAG(spec->traits, EXT_PROMISCUOUS) && !link->promiscuity))
		return reset(device, state, end);
	if (link->mtu == device->mtu && memcmp(link->mac, spec->mac, ETH_ALEN) == 0 &&
	    (!CHECK_FLAG(spec->traits, EXT_SPLITS) || link->gso_max_segs == 1))
		return 0;
	ext_link_change(&request, link->ifindex);
	describe(&request, device, end, link->name);
	return ext_netlink_talk(&request, NULL, NULL);
}

static const char *mend_end(const struct ext_device *device, struct ext_device_state *state,
			    size_t end, const struct ext_kernel_link *link)
{
	uint16_t traits = device->ends[end].traits;
	const char *name = state->names[end];

	/* It has no address either way, so a refusal is no obstacle. */
	if (ext_setting_read("ipv6", link->name, "disable_ipv6") == 0)
		ext_setting_write("ipv6", link->name, "disable_ipv6", 1);
	if (mend_link(device, state, end, link))
		return ext_cannot("bring %s up", name);
	if (CHECK_FLAG(traits, EXT_SPLITS) && mend_offloads(name, traits))
		return ext_cannot("set the offloads of %s", name);
	if (CHECK_FLAG(traits, EXT_TAKES_LABELS) && ext_setting_read("mpls", name, "input") != 1 &&
	    ext_setting_write("mpls", name, "input", 1))
		return ext_cannot("set net.mpls.conf.%s.input", name);
	return NULL;
}

/* Returns ENODEV if either end has gone, or has been given something that may keep frames back. */
static int read_ends(const struct ext_device_state *state, size_t ends,
		     struct ext_kernel_link links[2])
{
	int error = 0;

	for (size_t i = 0; !error && i < ends; i++) {
		error = state->ifindex[i] ? ext_link_read(&links[i], state->ifindex[i], NULL)
					  : ENODEV;
		if (!error && (links[i].queues || links[i].has_xdp || links[i].holds_back))
			error = ext_failed(ENODEV);
	}
	return error;
}

const char *ext_device_mend(const struct ext_device *device, struct ext_device_state *state)
{
	size_t ends = device->ends[1].name[0] ? 2 : 1;
	struct ext_kernel_link links[2];
	int error = read_ends(state, ends, links);
	const char *obstacle = NULL;

	if (error == ENODEV) {
		ext_device_remove(state);
		error = make(device, state, ends);
		error = error ? error : read_ends(state, ends, links);
	}
	if (error)
		return ext_cannot("make the %s device %s", device->kind, state->names[0]);
	for (size_t i = 0; !obstacle && i < ends; i++)
		obstacle = mend_end(device, state, i, &links[i]);
	return obstacle;
}

/* The wish */

struct kept_device {
	struct ext_kept kept;
	struct ext_device_state state;
};

static const char *mend(struct ext_kept *kept)
{
	struct ext_device_state *state = &((struct kept_device *)kept)->state;
	const char *obstacle = ext_device_mend(kept->spec, state);

	kept->seen = (struct ext_seen){ state->ifindex[0], state->ifindex[1] };
	return obstacle;
}

static void undo(struct ext_kept *kept)
{
	if (!kept->left)
		ext_device_remove(&((struct kept_device *)kept)->state);
}

void ext_want_device(struct ext_wish *wish, const struct ext_device *device)
{
	static const struct ext_kind kind = { sizeof(struct kept_device), sizeof(*device), mend,
					      undo, .polled = true };

	ext_wish_declare(wish, &kind, EXT_OWN_DEVICES, device);
}
