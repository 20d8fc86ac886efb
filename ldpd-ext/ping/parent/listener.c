// SPDX-License-Identifier: GPL-2.0-or-later
/* The sockets that hear requests and replies, and those that replies leave by. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "lib/darr.h"
#include "lib/sockopt.h"

#include "ldpd/ext/ping/codec/packet.h"
#include "ldpd/ext/ping/parent/ping.h"

#define PAUSE_MS    50
#define REPLY_READS 10000

struct listener {
	int family;
	uint16_t protocol;
	enum ping_msg_type type;
	int fd;
	struct event *event;
	struct ping_bucket bucket;
};

static struct listener requests[] = {
	{ AF_PACKET, ETH_P_MPLS_UC, PING_HEARD_LONG, -1 },
	{ AF_PACKET, ETH_P_MPLS_UC, PING_HEARD_LABELLED, -1 },
	{ AF_PACKET, ETH_P_IP, PING_HEARD_UNLABELLED, -1 },
	{ AF_PACKET, ETH_P_IPV6, PING_HEARD_UNLABELLED, -1 },
};
static struct listener replies[] = { { AF_INET, 0, PING_HEARD_REPLY, -1 },
				     { AF_INET6, 0, PING_HEARD_REPLY, -1 } };
/* They are bound to the well-known port, and hear nothing. */
static struct listener answers[] = { { AF_INET, .fd = -1 }, { AF_INET6, .fd = -1 } };
static uint32_t request_reads;

static void read_packet(struct event *event);

static void resume(struct event *event)
{
	struct listener *listener = EVENT_ARG(event);

	event_add_read(master, read_packet, listener, listener->fd, &listener->event);
}

/* In a flood, the socket's buffer fills and the kernel drops the rest. */
static void read_packet(struct event *event)
{
	struct listener *listener = EVENT_ARG(event);
	struct ping_msg msg = { listener->type };
	static uint8_t packet[PING_MAX_PACKET];
	union {
		struct sockaddr_ll link;
		union sockunion ip;
	} from = {};
	socklen_t size = sizeof(from);
	ssize_t len;

	if (!ping_bucket_take(&listener->bucket,
			      listener->family == AF_PACKET ? request_reads : REPLY_READS)) {
		event_add_timer_msec(master, resume, listener, PAUSE_MS, &listener->event);
		return;
	}
	len = recvfrom(listener->fd, packet, sizeof(packet), 0, (struct sockaddr *)&from, &size);
	resume(event);
	if (len <= 0)
		return;
	if (listener->family == AF_PACKET)
		msg.ifindex = from.link.sll_ifindex;
	else
		ext_prefix_set_host(&msg.remote, listener->family, sockunion_get_addr(&from.ip));
	ping_send(&msg, packet, len);
}

static void close_listener(struct listener *listener)
{
	event_cancel(&listener->event);
	if (listener->fd >= 0)
		close(listener->fd);
	listener->fd = -1;
}

static bool attach(int fd, struct sock_filter *code, size_t count)
{
	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &(struct sock_fprog){ count, code },
			  sizeof(struct sock_fprog)) == 0;
}

static bool bind_packets(const struct listener *listener)
{
	struct sockaddr_ll address = { AF_PACKET, htons(listener->protocol) };
	struct sock_filter *code =
		listener->type == PING_HEARD_LONG
			? filter_for_long(&(struct ping_long_filter){ UINT16_MAX })
			: filter_for(listener->protocol);
	bool done = attach(listener->fd, code, darr_len(code));

	darr_free(code);
	return done && bind(listener->fd, (struct sockaddr *)&address, sizeof(address)) == 0;
}

static bool bind_port(const struct listener *listener, uint16_t port)
{
	union sockunion address = { .sin = { listener->family, htons(port) } };

	if (listener->family == AF_INET6)
		sockopt_v6only(AF_INET6, listener->fd);
	sockopt_ttl(listener->family, listener->fd, UINT8_MAX);
	return (!port || attach(listener->fd, &(struct sock_filter)BPF_STMT(BPF_RET, 0), 1)) &&
	       bind(listener->fd, &address.sa, sizeof(address)) == 0;
}

/* Returns 0 or an errno. */
static int open_listener(struct listener *listener, uint16_t port)
{
	int error = 0;

	if (listener->fd >= 0)
		return 0;
	frr_with_privs (&ldpd_privs) {
		listener->fd = socket(listener->family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK,
				      0);
		if (listener->fd < 0 ||
		    !(listener->family == AF_PACKET ? bind_packets(listener)
						    : bind_port(listener, port)))
			error = errno;
	}
	if (error)
		close_listener(listener);
	else if (!port)
		event_add_read(master, read_packet, listener, listener->fd, &listener->event);
	return error == EAFNOSUPPORT && listener->family == AF_INET6 ? 0 : error;
}

void listener_set(uint32_t rate)
{
	char obstacle[128] = "";
	int error = 0;

	request_reads = rate;
	for (size_t i = 0; rate && !error && i < array_size(answers); i++)
		error = open_listener(&answers[i], ECHO_PORT);
	if (error)
		snprintf(obstacle, sizeof(obstacle), "ldpd cannot open UDP port %u: %s", ECHO_PORT,
			 safe_strerror(error));
	for (size_t i = 0; rate && !error && i < array_size(requests); i++)
		error = open_listener(&requests[i], 0);
	if (error && !obstacle[0])
		snprintf(obstacle, sizeof(obstacle), "ldpd cannot open a packet socket: %s",
			 safe_strerror(error));
	if (rate)
		ping_send(&(struct ping_msg){ PING_LISTENING }, obstacle, strlen(obstacle) + 1);
	if (rate && !error)
		return;

	for (size_t i = 0; i < array_size(answers); i++)
		close_listener(&answers[i]);
	for (size_t i = 0; i < array_size(requests); i++)
		close_listener(&requests[i]);
}

void listener_filter_long(const struct ping_long_filter *wanted)
{
	struct sock_filter *code = filter_for_long(wanted);

	attach(requests[0].fd, code, darr_len(code));
	darr_free(code);
}

void listener_open_ports(uint16_t ports[2])
{
	for (size_t i = 0; i < array_size(replies); i++) {
		union sockunion address = {};
		socklen_t size = sizeof(address);

		open_listener(&replies[i], 0);
		ports[i] = getsockname(replies[i].fd, &address.sa, &size)
				   ? 0
				   : ntohs(address.sin.sin_port);
	}
}

void listener_close_ports(void)
{
	for (size_t i = 0; i < array_size(replies); i++)
		close_listener(&replies[i]);
}

static void add_option(struct msghdr *header, int level, int type, const void *value, size_t len)
{
	struct cmsghdr *option =
		(struct cmsghdr *)((uint8_t *)header->msg_control + header->msg_controllen);

	*option = (struct cmsghdr){ CMSG_LEN(len), level, type };
	memcpy(CMSG_DATA(option), value, len);
	header->msg_controllen += CMSG_SPACE(len);
}

static void add_options(struct msghdr *header, const struct ping_msg *msg)
{
	struct in6_pktinfo from6 = {};
	struct in_pktinfo from4 = {};
	int tos = msg->tos;

	if (msg->remote.family == AF_INET) {
		memcpy(&from4.ipi_spec_dst, msg->local.addr, sizeof(from4.ipi_spec_dst));
		add_option(header, IPPROTO_IP, IP_PKTINFO, &from4, sizeof(from4));
		add_option(header, IPPROTO_IP, IP_TOS, &tos, sizeof(tos));
		return;
	}
	memcpy(&from6.ipi6_addr, msg->local.addr, sizeof(from6.ipi6_addr));
	add_option(header, IPPROTO_IPV6, IPV6_PKTINFO, &from6, sizeof(from6));
	add_option(header, IPPROTO_IPV6, IPV6_TCLASS, &tos, sizeof(tos));
}

void listener_reply(const struct ping_msg *msg)
{
	int fd = answers[msg->remote.family == AF_INET6].fd;
	struct iovec data = { (void *)msg->data, msg->len };
	uint64_t options[16] = {};
	union sockunion to = {};
	struct msghdr header = { &to, sizeof(to), &data, 1, options };

	sockunion_set(&to, msg->remote.family, msg->remote.addr, PSIZE(msg->remote.len));
	to.sin.sin_port = htons(msg->port);
	add_options(&header, msg);
	if (fd >= 0 && sendmsg(fd, &header, 0) < 0)
		ext_debug(&ping_feature, "cannot reply to %pLA: %s", &msg->remote,
			  safe_strerror(errno));
}
