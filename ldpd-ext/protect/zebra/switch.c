// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the programs steer. A thread of its own hears of a lost carrier, since zebra's main thread
 * may be busy, and the dataplane thread may be waiting for the kernel.
 */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/frr_pthread.h"

#include "ldpd/ext/core/zebra/keeper/program.h"
#include "ldpd/ext/protect/zebra/steer.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct slot {
	ifindex_t ifindex;
	unsigned int what;
	uint8_t mac[ETH_ALEN];
	bool taken;
	/* The link is down, and the main thread has yet to hear of it. */
	bool unheard;
} slots[STEER_SLOTS];
static ifindex_t near_end, far_end;

static struct steer_state published;
static struct ext_variable variable = { ".data.steering", sizeof(published), &published };

static struct frr_pthread *watcher;
static int link_socket = -1;

static void publish(void)
{
	struct steer_state state = { .near = near_end, .far = far_end };
	size_t transits = 0, neighbors = 0;

	for (uint32_t i = 1; i < array_size(slots); i++) {
		const struct slot *slot = &slots[i];

		if ((CHECK_FLAG(slot->what, STEER_ARRIVING) || slot->unheard) &&
		    transits < STEER_AT_ONCE)
			state.transit[transits++] = i;
		if (!CHECK_FLAG(slot->what, STEER_LEAVING) || neighbors == STEER_AT_ONCE)
			continue;
		state.neighbors[neighbors] = (struct steer_neighbor){
			slot->ifindex, i, .all = CHECK_FLAG(slot->what, STEER_ALL_LEAVING)
		};
		memcpy(state.neighbors[neighbors++].mac, slot->mac, ETH_ALEN);
	}
	ext_variable_write(&variable, &state);
}

static void carrier_changed(const struct ifinfomsg *link)
{
	bool down = !CHECK_FLAG(link->ifi_flags, IFF_RUNNING), changed = false;

	frr_mutex_lock_autounlock(&lock);
	for (struct slot *slot = slots; slot < slots + array_size(slots); slot++) {
		if (slot->ifindex != link->ifi_index || slot->what || slot->unheard == down)
			continue;
		slot->unheard = down;
		changed = true;
	}
	if (changed)
		publish();
}

static void readable(struct event *event)
{
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} message;

	/* Each datagram is one notification, and its attributes are cut off. */
	while (recv(link_socket, &message, sizeof(message), 0) == sizeof(message))
		if (message.header.nlmsg_type == RTM_NEWLINK &&
		    message.link.ifi_family == AF_UNSPEC)
			carrier_changed(&message.link);
	event_add_read(event->master, readable, NULL, link_socket, NULL);
}

/* Without it, the main thread still steers. */
static void start_watcher(void)
{
	struct sockaddr_nl address = { AF_NETLINK, .nl_groups = RTMGRP_LINK };

	link_socket = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (link_socket < 0 || bind(link_socket, (struct sockaddr *)&address, sizeof(address))) {
		zlog_warn("cannot watch the carrier of protected links: %m");
		switch_stop();
		return;
	}
	watcher = frr_pthread_new(NULL, "LDP carrier watcher", "zebra_carrier");
	event_add_read(watcher->master, readable, NULL, link_socket, NULL);
	frr_pthread_run(watcher, NULL);
	frr_pthread_wait_running(watcher);
}

uint32_t switch_take_slot(void)
{
	if (!watcher)
		start_watcher();
	frr_mutex_lock_autounlock(&lock);
	for (uint32_t slot = 1; slot < array_size(slots); slot++) {
		if (!slots[slot].taken) {
			slots[slot].taken = true;
			return slot;
		}
	}
	return 0;
}

void switch_set(uint32_t slot, ifindex_t ifindex, unsigned int what)
{
	frr_mutex_lock_autounlock(&lock);
	slots[slot].ifindex = ifindex;
	if (slots[slot].what == what)
		return;
	slots[slot].what = what;
	slots[slot].unheard = false;
	publish();
}

void switch_set_mac(uint32_t slot, const void *mac)
{
	frr_mutex_lock_autounlock(&lock);
	memcpy(slots[slot].mac, mac, ETH_ALEN);
	publish();
}

void switch_set_pair(ifindex_t near, ifindex_t far)
{
	frr_mutex_lock_autounlock(&lock);
	near_end = near;
	far_end = far;
	publish();
}

bool switch_free_slot(uint32_t slot)
{
	frr_mutex_lock_autounlock(&lock);
	slots[slot] = (struct slot){};
	publish();
	for (size_t i = 1; i < array_size(slots); i++)
		if (slots[i].taken)
			return false;
	return true;
}

void switch_stop(void)
{
	if (watcher) {
		frr_pthread_stop(watcher, NULL);
		frr_pthread_destroy(watcher);
	}
	watcher = NULL;
	if (link_socket >= 0)
		close(link_socket);
	link_socket = -1;
}
