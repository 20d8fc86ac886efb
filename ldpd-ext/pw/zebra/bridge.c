// SPDX-License-Identifier: GPL-2.0-or-later
/* Removes what a bridge has learned. */

#include <zebra.h>

#include <linux/if_link.h>
#include <linux/neighbour.h>

#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/keeper/link.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/bridge.h"

struct forgetting {
	struct ext_job job;
	struct pw_forget_msg what;
};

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

static void work(struct ext_job *job)
{
	const struct pw_forget_msg *forget = &((struct forgetting *)job)->what;

	if (!forget->count)
		ext_link_set_port(forget->port, IFLA_BRPORT_FLUSH, NULL, 0);
	for (size_t i = 0; i < forget->count; i++)
		forget_address(forget->port, forget->addresses[i]);
}

static void post(const struct pw_forget_msg *forget)
{
	struct forgetting *forgetting = ext_job_new(sizeof(*forgetting), work, NULL);

	forgetting->what = *forget;
	ext_job_post(&forgetting->job);
}

void pw_bridge_flush(ifindex_t port)
{
	post(&(struct pw_forget_msg){ .port = port });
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
	if (forget->count || !forget->others)
		post(forget);
}
