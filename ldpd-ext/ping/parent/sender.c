// SPDX-License-Identifier: GPL-2.0-or-later
/* Sends a packet, with whatever labels, to a next hop's link-layer address, or else routes it. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/neighbour.h>

#include "ldpd/ext/ping/common/netlink.h"
#include "ldpd/ext/ping/parent/ping.h"

#define LOOK_MS		20
#define MOST_LOOKS	50
#define MOST_WAITING	64
#define LONGEST_ADDRESS 32

#define RESOLVED (NUD_PERMANENT | NUD_NOARP | NUD_REACHABLE | NUD_PROBE | NUD_STALE | NUD_DELAY)

/* A sockaddr_ll has room for only 8 octets, and an IPv6 tunnel's address has 16. */
union link_address {
	struct sockaddr_ll link;
	uint8_t bytes[offsetof(struct sockaddr_ll, sll_addr) + LONGEST_ADDRESS];
};

PREDECL_DLIST(waiting);

/* A packet whose next hop the kernel is resolving */
struct waiter {
	struct waiting_item item;
	unsigned int looks;
	struct event *timer;
	struct ping_msg *msg;
};

DECLARE_DLIST(waiting, struct waiter, item);

static struct waiting_head waiting = INIT_DLIST(waiting);
/* It has no protocol, and so hears nothing. */
static int fd = -1;
/* For IPv4 and IPv6. They hear nothing either. */
static int raw_fds[] = { -1, -1 };

static const struct ndmsg *ask(const struct ping_msg *msg, uint16_t type, uint16_t flags,
			       size_t *len)
{
	struct ndmsg header = { msg->remote.family, .ndm_ifindex = msg->ifindex,
				.ndm_flags = flags ? NTF_USE : 0 };

	return ping_netlink(type, flags, &header, sizeof(header), NDA_DST, msg->remote.addr,
			    PSIZE(msg->remote.len), len);
}

static void fail(const struct ping_msg *msg, const char *why)
{
	if (msg->handle)
		ping_send(&(struct ping_msg){ PING_NOT_SENT, msg->handle, msg->sequence }, why,
			  strlen(why) + 1);
}

static void set_address(union link_address *to, const void *attributes, size_t len, uint16_t type)
{
	size_t address_len;
	const void *address = ping_attribute(attributes, len, type, &address_len);

	if (address) {
		to->link.sll_halen = MIN(address_len, (size_t)LONGEST_ADDRESS);
		memcpy(to->bytes + offsetof(struct sockaddr_ll, sll_addr), address,
		       to->link.sll_halen);
	}
}

/*
 * False if the next hop is not resolved. A point-to-point device, such as a tunnel, has no
 * neighbor entry for it, and gives the far end as its broadcast address.
 */
static bool resolve(const struct ping_msg *msg, union link_address *to)
{
	struct ifinfomsg header = { .ifi_index = msg->ifindex };
	uint32_t brief = RTEXT_FILTER_SKIP_STATS;
	const struct ifinfomsg *device;
	const struct ndmsg *neighbor;
	size_t len;

	neighbor = ask(msg, RTM_GETNEIGH, 0, &len);
	if (neighbor && (neighbor->ndm_state & RESOLVED)) {
		set_address(to, neighbor + 1, len, NDA_LLADDR);
		return true;
	}
	device = ping_netlink(RTM_GETLINK, 0, &header, sizeof(header), IFLA_EXT_MASK, &brief,
			      sizeof(brief), &len);
	if (!device || !(device->ifi_flags & IFF_POINTOPOINT))
		return false;
	set_address(to, device + 1, len, IFLA_BROADCAST);
	return true;
}

/* False if the next hop is not resolved. */
static bool try_sending(const struct ping_msg *msg)
{
	uint16_t protocol = msg->type == PING_SEND_LABELLED ? ETH_P_MPLS_UC
			    : msg->data[0] >> 4 == 4	    ? ETH_P_IP
							    : ETH_P_IPV6;
	union link_address to = {};

	to.link = (struct sockaddr_ll){ AF_PACKET, htons(protocol), msg->ifindex };
	if (!resolve(msg, &to))
		return false;

	frr_with_privs (fd < 0 ? &ldpd_privs : NULL) {
		if (fd < 0)
			fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
		if (fd < 0 ||
		    sendto(fd, msg->data, msg->len, 0, (struct sockaddr *)&to, sizeof(to)) < 0)
			fail(msg, errno == EMSGSIZE ? "it is too long for the first link"
						    : safe_strerror(errno));
	}
	return true;
}

static void waiter_free(struct waiter *waiter)
{
	waiting_del(&waiting, waiter);
	event_cancel(&waiter->timer);
	XFREE(MTYPE_LSP_PING, waiter->msg);
	XFREE(MTYPE_LSP_PING, waiter);
}

static void look(struct event *event)
{
	struct waiter *waiter = EVENT_ARG(event);
	bool sent = try_sending(waiter->msg);

	if (!sent && ++waiter->looks < MOST_LOOKS) {
		event_add_timer_msec(master, look, waiter, LOOK_MS, &waiter->timer);
		return;
	}
	if (!sent)
		fail(waiter->msg, "the next hop's link-layer address is not known");
	waiter_free(waiter);
}

void sender_send(const struct ping_msg *msg)
{
	size_t size = sizeof(*msg) + msg->len, len;
	struct waiter *waiter;

	if (try_sending(msg) || waiting_count(&waiting) == MOST_WAITING)
		return;
	/* As a packet of the kernel's own would, this starts ARP or neighbor discovery. */
	frr_with_privs (&ldpd_privs) {
		ask(msg, RTM_NEWNEIGH, NLM_F_CREATE, &len);
	}
	waiter = XCALLOC(MTYPE_LSP_PING, sizeof(*waiter));
	waiter->msg = memcpy(XMALLOC(MTYPE_LSP_PING, size), msg, size);
	waiting_add_tail(&waiting, waiter);
	event_add_timer_msec(master, look, waiter, LOOK_MS, &waiter->timer);
}

void sender_route(const struct ping_msg *msg)
{
	int *raw = &raw_fds[msg->remote.family == AF_INET6];
	union sockunion to = {};

	frr_with_privs (*raw < 0 ? &ldpd_privs : NULL) {
		if (*raw < 0)
			*raw = socket(msg->remote.family, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK,
				      IPPROTO_RAW);
	}
	sockunion_set(&to, msg->remote.family, msg->remote.addr, PSIZE(msg->remote.len));
	if (sendto(*raw, msg->data, msg->len, 0, &to.sa, sizeof(to)) < 0)
		ext_debug(&ping_feature, "cannot send to %pLA: %s", &msg->remote,
			  safe_strerror(errno));
}

void sender_stop(void)
{
	for (size_t i = 0; i < array_size(raw_fds); i++) {
		if (raw_fds[i] >= 0)
			close(raw_fds[i]);
		raw_fds[i] = -1;
	}
	while (waiting_count(&waiting))
		waiter_free(waiting_first(&waiting));
	if (fd >= 0)
		close(fd);
	fd = -1;
}
