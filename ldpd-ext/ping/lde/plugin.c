// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

/* Senders that are refused, and probes that only pass through, are read too. */
#define EXTRA_READS 1000

static void configure(const struct lyd_node *node)
{
	uint32_t before = ping_config.rate, reads;

	ping_config_read(node);
	if (ext_exiting()) {
		sessions_stop_all();
		icmp_review();
		return;
	}
	reads = ping_config.rate ? responder_total_rate() + ping_config.rate + EXTRA_READS : 0;
	if (ping_config.rate != before || (ping_config.rate && responder_obstacle[0]))
		ping_send(&(struct ping_msg){ PING_LISTEN, .rate = reads }, NULL, 0);
	icmp_review();
	ext_oam_set_answers(ping_config.rate);
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (event != EXT_PEER_ADDRESSES)
		icmp_review();
}

static void interface_changed(const struct ext_interface *interface)
{
	icmp_review();
}

static void reply_heard(const struct ping_msg *heard)
{
	static struct echo_msg reply;
	uint8_t error;

	if (echo_decode((struct ext_bytes){ heard->data, heard->len }, ext_codepoints(), &reply,
			&error) &&
	    error != ECHO_MALFORMED && reply.type == ECHO_REPLY) {
		session_reply(&reply, &heard->remote);
		monitor_reply(&reply, &heard->remote);
	}
}

static void not_sent(const struct ping_msg *msg)
{
	session_not_sent(msg->handle, msg->sequence, (const char *)msg->data);
	monitor_not_sent(msg->handle, (const char *)msg->data);
}

static void from_parent(const void *data)
{
	const struct ping_msg *msg = data;

	if (msg->type == PING_START)
		session_start(msg->handle, (const struct ping_order *)msg->data, NULL);
	else if (msg->type == PING_STOP)
		session_stop(msg->handle);
	else if (msg->type == PING_HEARD_REPLY)
		reply_heard(msg);
	else if (msg->type == PING_NOT_SENT)
		not_sent(msg);
	else if (msg->type == PING_PORTS)
		monitors_set_ports((const uint16_t *)msg->data);
	else if (msg->type == PING_LISTENING)
		strlcpy(responder_obstacle, (const char *)msg->data, sizeof(responder_obstacle));
	else
		responder_heard(msg);
}

static const struct ext_lde_plugin plugin = {
	.feature = &ping_feature,
	.init = monitoring_init,
	.configure = configure,
	.peer_event = peer_event,
	.interface_changed = interface_changed,
	.from_parent = from_parent,
	.state = ping_state,
};
EXT_LDE_PLUGIN(plugin);
