// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A copy of what the bridges of the VPLSs have learned, kept in the dataplane thread. The kernel
 * forgets a port's addresses as the port goes down, so it is too late to ask for them then. It
 * announces the port's new state before the deletions, and one socket hears both in that order.
 */

#include <zebra.h>

#include <linux/filter.h>
#include <linux/if_link.h>
#include <linux/neighbour.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "ldpd/ext/core/common/ifindexes.h"
#include "ldpd/ext/core/zebra/keeper/job.h"
#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/learned.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_LEARNED, "LDP VPLS address");

#define SOCKET_ROOM (4 << 20)

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	struct {
		ifindex_t bridge;
		uint16_t vlan;
		uint8_t address[ETH_ALEN];
	} key;
	ifindex_t port;
	/* lde has been told since the port went down. A static entry stays in the bridge. */
	bool reported;
	/* The dump that is being read has not had it so far. */
	bool missing;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_cmp);

struct report {
	struct ext_job job;
	struct pw_lost_msg lost;
};

struct move {
	struct ext_job job;
	ifindex_t before, now;
};

static struct entries_head entries = INIT_RBTREE_UNIQ(entries);
/* A darr, which has each bridge once for each of its pseudowires */
static ifindex_t *bridges;
static int fd = -1;

static void entry_free(struct entry *entry)
{
	entries_del(&entries, entry);
	XFREE(MTYPE_EXT_LEARNED, entry);
}

/* Reports */

static void send_report(struct ext_job *job)
{
	ext_ldpd_send(&((struct report *)job)->lost);
}

static void report_port(ifindex_t port, const char *name, bool only_missing)
{
	struct report *report = NULL;
	struct entry *entry;

	frr_each (entries, &entries, entry) {
		if (entry->port != port || entry->reported || (only_missing && !entry->missing))
			continue;
		if (!report) {
			report = ext_job_new(sizeof(*report), NULL, send_report);
			report->lost.type = EXT_ZAPI_BRIDGE_LOST;
			strlcpy(report->lost.port, name, sizeof(report->lost.port));
		}
		entry->reported = true;
		memcpy(report->lost.addresses[report->lost.count++], entry->key.address, ETH_ALEN);
		if (report->lost.count == array_size(report->lost.addresses)) {
			ext_job_return(&report->job);
			report = NULL;
		}
	}
	if (report)
		ext_job_return(&report->job);
}

/* The kernel's messages */

static void port_changed(struct nlmsghdr *message)
{
	struct ifinfomsg *link = NLMSG_DATA(message);
	struct rtattr *attributes[IFLA_MAX + 1];
	struct entry *entry;

	netlink_parse_rtattr(attributes, IFLA_MAX, IFLA_RTA(link), (int)IFLA_PAYLOAD(message));
	if (!attributes[IFLA_IFNAME] ||
	    !ext_ifindex_find(bridges, (ifindex_t)ext_netlink_u32(attributes[IFLA_MASTER])))
		return;
	if (!CHECK_FLAG(link->ifi_flags, IFF_RUNNING)) {
		report_port(link->ifi_index, RTA_DATA(attributes[IFLA_IFNAME]), false);
		return;
	}
	frr_each (entries, &entries, entry)
		if (entry->port == link->ifi_index)
			entry->reported = false;
}

static void entry_changed(struct nlmsghdr *message, void *unused)
{
	struct ndmsg *neighbor = NLMSG_DATA(message);
	size_t header = NLMSG_ALIGN(sizeof(*neighbor));
	struct rtattr *attributes[NDA_MAX + 1];
	struct entry given = { .port = neighbor->ndm_ifindex }, *entry;

	netlink_parse_rtattr(attributes, NDA_MAX, (struct rtattr *)((uint8_t *)neighbor + header),
			     (int)NLMSG_PAYLOAD(message, header));
	given.key.bridge = (ifindex_t)ext_netlink_u32(attributes[NDA_MASTER]);
	if (!ext_ifindex_find(bridges, given.key.bridge) || !attributes[NDA_LLADDR])
		return;
	memcpy(given.key.address, RTA_DATA(attributes[NDA_LLADDR]), ETH_ALEN);
	if (attributes[NDA_VLAN])
		given.key.vlan = *(const uint16_t *)RTA_DATA(attributes[NDA_VLAN]);

	entry = entries_find(&entries, &given);
	if (entry)
		entry_free(entry);
	/* A permanent entry is an address of the PE's own. */
	if (message->nlmsg_type == RTM_DELNEIGH || CHECK_FLAG(neighbor->ndm_state, NUD_PERMANENT))
		return;
	entry = XMALLOC(MTYPE_EXT_LEARNED, sizeof(*entry));
	*entry = given;
	entries_add(&entries, entry);
}

/* An address that has gone unheard may have gone with its port, and so is reported too. */
static void read_all(void)
{
	struct ext_netlink request;
	struct ndmsg *all = ext_netlink_begin(&request, RTM_GETNEIGH, NLM_F_DUMP, sizeof(*all));
	char name[IFNAMSIZ];
	struct entry *entry;

	all->ndm_family = AF_BRIDGE;
	frr_each (entries, &entries, entry)
		entry->missing = true;
	if (ext_netlink_talk(&request, entry_changed, NULL)) {
		zlog_warn("%s", ext_cannot("read the addresses of a VPLS"));
		return;
	}
	frr_each_safe (entries, &entries, entry) {
		if (!entry->missing)
			continue;
		if (!entry->reported && if_indextoname(entry->port, name))
			report_port(entry->port, name, true);
		entry_free(entry);
	}
}

static void readable(struct event *event)
{
	static union {
		struct nlmsghdr first;
		uint8_t room[32768];
	} buf;
	bool overflowed = false;
	ssize_t len;

	while ((len = recv(fd, &buf, sizeof(buf), 0)) > 0 || errno == ENOBUFS) {
		overflowed |= len < 0;
		for (struct nlmsghdr *message = &buf.first;
		     len > 0 && NLMSG_OK(message, (size_t)len);
		     message = NLMSG_NEXT(message, len)) {
			if (message->nlmsg_type == RTM_NEWLINK)
				port_changed(message);
			if (message->nlmsg_type == RTM_NEWNEIGH ||
			    message->nlmsg_type == RTM_DELNEIGH)
				entry_changed(message, NULL);
		}
	}
	if (overflowed)
		read_all();
	event_add_read(ext_dplane_loop(), readable, NULL, fd, NULL);
}

/* Which bridges are followed */

/* The filter passes only a bridge's messages. Those of both groups start with their family. */
static void open_socket(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, NLMSG_HDRLEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, AF_BRIDGE, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT16_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { array_size(code), code };
	struct sockaddr_nl address = { AF_NETLINK };
	int room = SOCKET_ROOM;

	fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);
	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address))) {
		zlog_err("cannot hear what the bridge of a VPLS learns: %m");
		return;
	}
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &room, sizeof(room));
	if (ext_dplane_loop())
		event_add_read(ext_dplane_loop(), readable, NULL, fd, NULL);
}

static void set_listening(bool on)
{
	static const int groups[] = { RTNLGRP_LINK, RTNLGRP_NEIGH };

	if (fd < 0)
		open_socket();
	for (size_t i = 0; i < array_size(groups); i++)
		setsockopt(fd, SOL_NETLINK, on ? NETLINK_ADD_MEMBERSHIP : NETLINK_DROP_MEMBERSHIP,
			   &groups[i], sizeof(groups[i]));
}

static void join(ifindex_t bridge)
{
	bool known = ext_ifindex_find(bridges, bridge);

	*darr_append_mt(bridges, MTYPE_EXT_LEARNED) = bridge;
	if (known)
		return;
	set_listening(true);
	read_all();
}

static void leave(ifindex_t bridge)
{
	ifindex_t *place = ext_ifindex_find(bridges, bridge);
	struct entry *entry;

	if (!place)
		return;
	*place = darr_pop(bridges);
	if (ext_ifindex_find(bridges, bridge))
		return;
	frr_each_safe (entries, &entries, entry)
		if (entry->key.bridge == bridge)
			entry_free(entry);
	if (darr_len(bridges))
		return;
	darr_free(bridges);
	set_listening(false);
}

static void work(struct ext_job *job)
{
	const struct move *move = (struct move *)job;

	if (move->now)
		join(move->now);
	if (move->before)
		leave(move->before);
}

void pw_learned_follow(ifindex_t before, ifindex_t now)
{
	struct move *move;

	if (before == now)
		return;
	move = ext_job_new(sizeof(*move), work, NULL);
	move->before = before;
	move->now = now;
	ext_job_post(&move->job);
}
