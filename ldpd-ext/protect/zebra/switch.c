// SPDX-License-Identifier: GPL-2.0-or-later
/* The state of the gates, which zebra's main thread may be too busy to change in time. */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/frr_pthread.h"

#include "ldpd/ext/protect/zebra/gate.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct slot {
	ifindex_t ifindex;
	bool open, for_transit;
	/* The link is down, and the main thread has yet to hear of it. */
	bool unheard;
} slots[PROGRAM_SLOTS];

static struct frr_pthread *watcher;
static int link_socket = -1;

static void publish(void)
{
	struct program_state state = {};
	size_t transits = 0;

	for (uint32_t i = 1; i < array_size(slots); i++) {
		state.open[i] = slots[i].open || slots[i].unheard;
		if ((slots[i].for_transit || slots[i].unheard) &&
		    transits < array_size(state.transit))
			state.transit[transits++] = i;
	}
	program_set_state(&state);
}

static void link_changed(const struct ifinfomsg *link)
{
	bool down = !CHECK_FLAG(link->ifi_flags, IFF_RUNNING), changed = false;

	frr_mutex_lock_autounlock(&lock);
	for (struct slot *slot = slots; slot < slots + array_size(slots); slot++) {
		if (slot->ifindex != link->ifi_index || slot->open || slot->unheard == down)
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
			link_changed(&message.link);
	event_add_read(event->master, readable, NULL, link_socket, NULL);
}

/* Without it, the main thread still opens the gates. */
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

void switch_watch(uint32_t slot, ifindex_t ifindex)
{
	if (ifindex && !watcher)
		start_watcher();
	frr_with_mutex (&lock) {
		slots[slot].ifindex = ifindex;
	}
}

void switch_set(uint32_t slot, bool open, bool for_transit)
{
	frr_mutex_lock_autounlock(&lock);
	if (slots[slot].open == open && slots[slot].for_transit == for_transit &&
	    slots[slot].ifindex)
		return;
	slots[slot] = (struct slot){ slots[slot].ifindex, open, for_transit };
	publish();
}

bool switch_is_open(uint32_t slot)
{
	frr_mutex_lock_autounlock(&lock);
	return slots[slot].open || slots[slot].unheard;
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
