// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hellos and TCP. A connection is a pair of local sockets. ldpe has the near one, and the
 * number of the far one names it to the driver.
 */

#include <zebra.h>
#include <sys/epoll.h>

#include <sys/eventfd.h>

#include "lib/darr.h"
#include "ldpd/ldpd.h"
#include "ldpd/ldpe.h"

#include "ldpd/ext/tests/sim/sim.h"

struct connection {
	struct event *reader;
	int near, far;
	int error;
};

/* A darr, by the number of either socket */
static struct connection **connections;

static struct connection *incoming;
static union sockunion caller;

/* This takes the place of libc's, for libfrr too. */
int setsockopt(int fd, int level, int name, const void *value, socklen_t len)
{
	return 0;
}

STAND_IN(ldp_create_socket);
int sim_ldp_create_socket(int af, enum socket_type type)
{
	return eventfd(0, 0);
}

/* Hellos */

STAND_IN(send_packet);
int sim_send_packet(int fd, int af, union ldpd_addr *to, struct iface_af *link, void *packet,
		    size_t len)
{
	char text[INET6_ADDRSTRLEN];

	sim_say("hello %s %d ", inet_ntop(af, to, text, sizeof(text)),
		link ? link->iface->ifindex : 0);
	sim_say_bytes(packet, len);
	return 0;
}

static int read_address(union ldpd_addr *address)
{
	const char *text = sim_word();
	int af = strchr(text, ':') ? AF_INET6 : AF_INET;

	memset(address, 0, sizeof(*address));
	inet_pton(af, text, address);
	return af;
}

/* Its source, its interface or 0 if it is targeted, and a PDU with sound headers */
static void hello(void)
{
	union ldpd_addr source;
	int af = read_address(&source);
	ifindex_t ifindex = (ifindex_t)sim_number();
	struct iface *iface = ifindex ? if_lookup(leconf, ifindex) : NULL;
	struct ldp_hdr header;
	struct ldp_msg message;
	size_t len;
	char *pdu = sim_bytes(&len);

	if (ldp_af_global_get(&global, af)->ldp_disc_socket < 0 ||
	    (ifindex && !(iface && iface_af_get(iface, af)->enabled)))
		return;
	memcpy(&header, pdu, sizeof(header));
	memcpy(&message, pdu + LDP_HDR_SIZE, sizeof(message));
	recv_hello((struct in_addr){ header.lsr_id }, &message, af, &source, iface, ifindex != 0,
		   pdu + LDP_HDR_SIZE + LDP_MSG_SIZE, len - LDP_HDR_SIZE - LDP_MSG_SIZE);
}

/* Connections */

static bool pass_on(struct connection *connection)
{
	char data[1 << 16];
	ssize_t len;

	while ((len = read(connection->far, data, sizeof(data))) > 0) {
		sim_say("data %d ", connection->far);
		sim_say_bytes(data, len);
	}
	if (len < 0 && errno == EAGAIN)
		return true;
	sim_say("closed %d\n", connection->far);
	return false;
}

static void readable(struct event *event)
{
	struct connection *connection = EVENT_ARG(event);

	if (pass_on(connection))
		event_add_read(master, readable, connection, connection->far, &connection->reader);
}

void sim_flush_sockets(void)
{
	for (int fd = 0; fd < darr_ilen(connections); fd++)
		if (connections[fd] && connections[fd]->far == fd && connections[fd]->reader)
			pass_on(connections[fd]);
}

static struct connection *connection_new(void)
{
	struct connection *connection = calloc(1, sizeof(*connection));
	int fds[2];

	assert(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds) == 0);
	connection->near = fds[0];
	connection->far = fds[1];
	for (size_t end = 0; end < 2; end++) {
		*darr_ensure_i(connections, fds[end]) = connection;
		sim_hold(fds[end], false);
	}
	event_add_read(master, readable, connection, connection->far, &connection->reader);
	return connection;
}

/* The sessions then go through the event loop. */
STAND_IN(epoll_create1);
int sim_epoll_create1(int flags)
{
	return -1;
}

/* It opens a socket to see whether it has a file to spare. */
static bool reading_imsg;

STAND_IN(imsg_read);
ssize_t sim_imsg_read(struct imsgbuf *buffer)
{
	ssize_t result;

	reading_imsg = true;
	result = real_imsg_read(buffer);
	reading_imsg = false;
	return result;
}

STAND_IN(socket);
int sim_socket(int family, int type, int protocol)
{
	int fd = family == AF_UNIX || reading_imsg ? real_socket(family, type, protocol) : -1;

	if (fd >= 0)
		sim_hold(fd, false);
	if (family != AF_UNIX && type == SOCK_STREAM)
		return connection_new()->near;
	errno = EAFNOSUPPORT;
	return fd;
}

STAND_IN(bind);
int sim_bind(int fd, __CONST_SOCKADDR_ARG address, socklen_t len)
{
	return address.__sockaddr__->sa_family == AF_UNIX ? real_bind(fd, address, len) : 0;
}

STAND_IN(connect);
int sim_connect(int fd, __CONST_SOCKADDR_ARG address, socklen_t len)
{
	if (address.__sockaddr__->sa_family == AF_UNIX)
		return real_connect(fd, address, len);
	sim_say("connect %d %pSU\n", connections[fd]->far,
		(const union sockunion *)address.__sockaddr__);
	sim_hold(fd, true);
	errno = EINPROGRESS;
	return -1;
}

STAND_IN(getsockopt);
int sim_getsockopt(int fd, int level, int name, void *value, socklen_t *len)
{
	if (level != SOL_SOCKET || name != SO_ERROR)
		return -1;
	*(int *)value = connections[fd]->error;
	return 0;
}

STAND_IN(accept);
int sim_accept(int fd, __SOCKADDR_ARG address, socklen_t *len)
{
	if (fd >= 0)
		return real_accept(fd, address, len);
	memcpy(address.__sockaddr__, &caller, sizeof(caller));
	return incoming->near;
}

STAND_IN(getsockname);
int sim_getsockname(int fd, __SOCKADDR_ARG address, socklen_t *len)
{
	*address.__sockaddr_in__ = (struct sockaddr_in){ AF_INET };
	return 0;
}

STAND_IN(getpeername);
int sim_getpeername(int fd, __SOCKADDR_ARG address, socklen_t *len)
{
	return sim_getsockname(fd, address, len);
}

/* The caller's address. The answer has the connection, or -1 if nothing listens. */
static void call(void)
{
	assert(str2sockunion(sim_word(), &caller) == 0);
	incoming = ldp_af_global_get(&global, caller.sa.sa_family)->ldp_session_socket < 0
			   ? NULL
			   : connection_new();
	sim_say("accepted %d\n", incoming ? incoming->far : -1);
	if (incoming)
		session_accept(&(struct event){ .u.fd = -1 });
}

/* The connection, and whether the far end has taken it */
static void answered(void)
{
	struct connection *connection = connections[sim_number()];

	connection->error = sim_number() ? 0 : ECONNREFUSED;
	sim_hold(connection->near, false);
}

static void data(void)
{
	int fd = (int)sim_number();
	size_t len;
	const char *bytes = sim_bytes(&len);

	assert(write(fd, bytes, len) == (ssize_t)len || errno == EPIPE || errno == ECONNRESET);
}

/* The far socket stays open, so that its number never names another connection. */
static void closed(void)
{
	shutdown((int)sim_number(), SHUT_WR);
}

const struct sim_command sim_socket_commands[] = {
	{ "hello", PROC_LDP_ENGINE, hello },	   { "call", PROC_LDP_ENGINE, call },
	{ "answered", PROC_LDP_ENGINE, answered }, { "data", PROC_LDP_ENGINE, data },
	{ "closed", PROC_LDP_ENGINE, closed },	   {},
};
