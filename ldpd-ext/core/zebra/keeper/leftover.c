// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds our devices, qdiscs and filters by their names and handles, and removes them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/core/zebra/keeper/down.h"
#include "ldpd/ext/core/zebra/keeper/lane.h"
#include "ldpd/ext/core/zebra/keeper/leftover.h"
#include "ldpd/ext/core/zebra/keeper/port.h"
#include "ldpd/ext/core/zebra/keeper/tc.h"

#define DUMP_TRIES 10

static ifindex_t *closed_ports; /* a darr */

struct found {
	/* Both are darrs. */
	struct ext_kernel_link *links;
	struct tcmsg *qdiscs;
};

static void note(struct nlmsghdr *message, void *arg)
{
	const struct tcmsg *qdisc = NLMSG_DATA(message);
	struct ext_kernel_link link;
	struct found *found = arg;

	if (message->nlmsg_type == RTM_NEWLINK) {
		ext_link_parse(&link, message);
		darr_push(found->links, link);
	} else if (qdisc->tcm_parent == TC_H_CLSACT || qdisc->tcm_handle == EXT_TC_ROOT) {
		darr_push(found->qdiscs, *qdisc);
	}
}

/* What is found twice is removed once. */
static void dump(uint16_t type, size_t size, struct found *found)
{
	struct ext_netlink request;

	ext_netlink_begin(&request, type, NLM_F_DUMP, size);
	for (int i = 0; i < DUMP_TRIES && ext_netlink_talk(&request, note, found) == EINTR; i++)
		;
}

static void sort_out_filters(const struct tcmsg *qdisc)
{
	struct ext_filters in, out;
	struct ext_kernel_link link;

	if (ext_link_read(&link, qdisc->tcm_ifindex, NULL) || ext_device_is_ours(&link))
		return;
	ext_tc_read(&(struct ext_filter){ link.ifindex, EXT_TC_INGRESS }, &in);
	ext_tc_read(&(struct ext_filter){ link.ifindex, EXT_TC_EGRESS }, &out);
	if (in.lasts || out.lasts || qdisc->tcm_handle == EXT_TC_ROOT)
		darr_push(closed_ports, link.ifindex);
	else if (in.ours.priority || out.ours.priority)
		ext_port_tidy(link.ifindex);
}

/* A catcher's bridge stays for as long as its port does. */
static void sort_out_device(const struct ext_kernel_link *device, const struct ext_kernel_link *all)
{
	const struct ext_kernel_link *port;
	const struct ext_kept *kept = NULL;

	while ((kept = ext_kept_next(EXT_OWN_DEVICES, kept)))
		if (kept->seen.ifindex == device->ifindex || kept->seen.peer == device->ifindex)
			return;
	darr_foreach_p (all, port) {
		if (port->master != device->ifindex)
			continue;
		darr_push(closed_ports, port->ifindex);
		return;
	}
	ext_link_delete(device->ifindex);
}

static void disarm(struct ext_job *job)
{
	const struct ext_kernel_link *link;
	const struct tcmsg *qdisc;
	struct found found = {};

	dump(RTM_GETLINK, sizeof(struct ifinfomsg), &found);
	dump(RTM_GETQDISC, sizeof(struct tcmsg), &found);

	darr_foreach_p (found.qdiscs, qdisc)
		sort_out_filters(qdisc);
	darr_foreach_p (found.links, link) {
		ext_link_heed_linkdown(link->name);
		ext_down_tidy(link->ifindex);
		if (ext_device_is_ours(link))
			sort_out_device(link, found.links);
	}
	ext_lanes_tidy();
	darr_free(found.links);
	darr_free(found.qdiscs);
}

/* ldp-close-ports may have closed some since zebra started. */
static void open_ports(struct ext_job *job)
{
	const struct ext_kernel_link *link;
	const ifindex_t *ifindex;
	struct found found = {};

	if (!zebra_router_in_shutdown())
		dump(RTM_GETLINK, sizeof(struct ifinfomsg), &found);
	darr_foreach_p (found.links, link)
		if (ext_program_is_our_xdp(link->xdp))
			darr_push(closed_ports, link->ifindex);
	darr_free(found.links);

	darr_foreach_p (closed_ports, ifindex)
		if (!zebra_router_in_shutdown())
			ext_port_tidy(*ifindex);
	darr_free(closed_ports);
}

void ext_leftovers_open(void)
{
	ext_job_post(ext_job_new(sizeof(struct ext_job), open_ports, NULL));
}

void ext_leftovers_disarm(void)
{
	ext_job_post(ext_job_new(sizeof(struct ext_job), disarm, NULL));
}

static void inherit(struct ext_job *job)
{
	ext_keeper_inherits = true;
}

void ext_leftovers_inherit(void)
{
	ext_job_post(ext_job_new(sizeof(struct ext_job), inherit, NULL));
}

/* The new maps must be filled by now, so this waits for the wishes that were declared before it. */
static void take_over(struct ext_job *job)
{
	ext_keeper_inherits = false;
	disarm(job);
	open_ports(job);
	ext_kepts_review(0);
}

static void maps_filled(struct ext_job *job)
{
	if (!zebra_router_in_shutdown())
		ext_job_post(ext_job_new(sizeof(struct ext_job), take_over, NULL));
}

void ext_leftovers_take_over(void)
{
	ext_job_post(ext_job_new(sizeof(struct ext_job), NULL, maps_filled));
}
