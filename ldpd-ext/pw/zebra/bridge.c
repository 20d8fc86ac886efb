// SPDX-License-Identifier: GPL-2.0-or-later
/* Sets a bridge port's flags, and removes what its bridge has learned. */

#include <zebra.h>

#include <linux/if_link.h>
#include <linux/neighbour.h>

#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/netlink.h"
#include "ldpd/ext/core/zebra/zebra.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/bridge.h"

static void set_port(ifindex_t ifindex, int type, const void *value, size_t len)
{
	struct ext_netlink request;
	struct ifinfomsg *link = ext_netlink_begin(&request, RTM_SETLINK, 0, sizeof(*link));
	struct rtattr *port;

	link->ifi_family = AF_BRIDGE;
	link->ifi_index = ifindex;
	port = ext_netlink_nest(&request, IFLA_PROTINFO | NLA_F_NESTED);
	ext_netlink_put(&request, type, value, len);
	nl_attr_nest_end(&request.header, port);
	ext_netlink_talk(&request, NULL, NULL);
}

void pw_bridge_isolate(ifindex_t port, bool on)
{
	set_port(port, IFLA_BRPORT_ISOLATED, &(uint8_t){ on }, sizeof(uint8_t));
}

void pw_bridge_flush(ifindex_t port)
{
	set_port(port, IFLA_BRPORT_FLUSH, NULL, 0);
}

static void name_entry(struct ext_netlink *request, uint16_t type, ifindex_t port,
		       const uint8_t *address)
{
	struct ndmsg *entry = ext_netlink_begin(request, type, 0, sizeof(*entry));

	entry->ndm_family = AF_BRIDGE;
	entry->ndm_ifindex = port;
	entry->ndm_flags = NTF_MASTER;
	ext_netlink_put(request, NDA_LLADDR, address, ETH_ALEN);
}

static void note_static(struct nlmsghdr *message, void *is_static)
{
	const struct ndmsg *entry = NLMSG_DATA(message);

	*(bool *)is_static = entry->ndm_state & (NUD_NOARP | NUD_PERMANENT);
}

static void forget_address(ifindex_t port, const uint8_t *address)
{
	struct ext_netlink request;
	bool is_static = false;

	name_entry(&request, RTM_GETNEIGH, port, address);
	ext_netlink_talk(&request, note_static, &is_static);
	if (is_static)
		return;
	name_entry(&request, RTM_DELNEIGH, port, address);
	ext_netlink_talk(&request, NULL, NULL);
}

static ifindex_t bridge_of(const struct interface *ifp)
{
	return ifp && IS_ZEBRA_IF_BRIDGE_SLAVE(ifp)
		       ? ((struct zebra_if *)ifp->info)->brslave_info.bridge_ifindex
		       : 0;
}

static void flush_others(ifindex_t port)
{
	struct interface *ifp = if_lookup_by_index(port, VRF_DEFAULT);
	ifindex_t bridge = bridge_of(ifp);
	struct vrf *vrf = vrf_lookup_by_id(VRF_DEFAULT);

	FOR_ALL_INTERFACES (vrf, ifp)
		if (bridge && bridge_of(ifp) == bridge && ifp->ifindex != port)
			pw_bridge_flush(ifp->ifindex);
}

void pw_bridge_forget(const void *message)
{
	const struct pw_forget_msg *forget = message;

	if (forget->others)
		flush_others(forget->port);
	else if (!forget->count)
		pw_bridge_flush(forget->port);
	for (size_t i = 0; i < MIN(forget->count, array_size(forget->addresses)); i++)
		forget_address(forget->port, forget->addresses[i]);
}
