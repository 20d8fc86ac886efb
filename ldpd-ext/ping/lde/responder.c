// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides which of the packets that the parent hears are for this router, and answers them. */

#include <zebra.h>

#include "lib/frrstr.h"

#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

#define OWN_DEVICES "ldp-"

char responder_obstacle[128];

static struct request request;
static struct echo_msg reply;

/*
 * RFC 6073, 9.6.1 has an S-PE give the tunnel's label a full TTL. Linux gives it that of the
 * pseudowire's, so the kernel's own copy of this packet may expire on the way to the next PE.
 */
static void relay(void)
{
	struct echo_packet packet = request.packet;
	struct ext_oam_channel channel = { packet.channel, packet.label_count > 1 };
	const struct ext_nexthop *nexthop;
	struct ext_nexthops set;

	if (!ilm_get(ECHO_LABEL(packet.entries[0]), &set) || !set.count)
		return;
	nexthop = &set.at[ilm_choice(&packet, 0, set.count)];
	if (nexthop->label_count < 2 || !responder_permits_request(&packet.source))
		return;
	wire_enter_pseudowire(&packet, nexthop, &channel, ECHO_TTL(packet.entries[0]) - 1);
	wire_send(&packet, nexthop, 0, 0);
	responder_counters.relayed++;
}

/* RFC 9570 has retired Router Alert, so the mode that asks for it gets a plain reply too. */
static void reply_by_udp(void)
{
	struct ext_bytes bytes = wire_encode(&reply);
	struct ping_msg msg = {
		.type = PING_SEND_REPLY,
		.ifindex = request.interface->ifindex,
		.remote = request.packet.source,
		.local = wire_own_address(request.packet.source.family),
		.port = request.packet.source_port,
		.tos = request.msg.tos,
	};

	ping_send(&msg, bytes.at, bytes.len);
}

/* Section 4.5 */
static void answer(uint8_t error)
{
	const struct echo_msg *msg = &request.msg;

	if (msg->mode == ECHO_NO_REPLY ||
	    (msg->mode == ECHO_BY_CHANNEL && request.pseudowire_at < 0) ||
	    channel_is_stray(&request) || !responder_permits_request(&request.packet.source))
		return;
	if (msg->mode < ECHO_NO_REPLY || msg->mode > ECHO_BY_CHANNEL)
		error = ECHO_MALFORMED;

	reply = (struct echo_msg){ .type = ECHO_REPLY,
				   .mode = msg->mode,
				   .code = error,
				   .handle = msg->handle,
				   .sequence = msg->sequence,
				   .sent = msg->sent,
				   .received = wire_timestamp() };
	if (error != ECHO_MALFORMED)
		reply.pad = msg->pad;
	if (error == ECHO_NOT_UNDERSTOOD) {
		reply.errored_count = msg->errored_count;
		memcpy(reply.errored, msg->errored, sizeof(reply.errored));
	} else if (!error) {
		validate(&request, &reply);
	}

	ext_debug(&ping_feature, "request from %pLA on %s: return code %u, subcode %u",
		  &request.packet.source, request.interface->name, reply.code, reply.subcode);
	responder_counters.answered++;
	responder_counters.malformed += error == ECHO_MALFORMED;
	if (msg->mode == ECHO_BY_CHANNEL)
		channel_reply(&request, &reply);
	else
		reply_by_udp();
}

static bool has_expired(const struct echo_packet *packet)
{
	return !packet->label_count || ECHO_TTL(packet->entries[0]) <= 1;
}

/*
 * Whether the packet goes no further. A label of ours on top of a pseudowire's is popped, and then
 * the packet is heard again.
 */
static bool ends_here(void)
{
	const struct echo_packet *packet = &request.packet;

	return has_expired(packet) || ECHO_LABEL(packet->entries[0]) == MPLS_LABEL_ROUTER_ALERT ||
	       (request.pseudowire_at == 0 && request.pseudowire.egress && packet->channel &&
		request.pseudowire.channel.control_word);
}

static bool is_request(void)
{
	return request.msg.type == ECHO_REQUEST && request.packet.destination_port == ECHO_PORT &&
	       echo_is_loopback(&request.packet.destination);
}

void responder_heard(const struct ping_msg *heard)
{
	const struct echo_packet *packet = &request.packet;
	struct echo_msg *msg = &request.msg;
	uint8_t error;

	request.interface = ext_interface_by_index(heard->ifindex);
	if (!ping_config.rate || !request.interface ||
	    frrstr_startswith(request.interface->name, OWN_DEVICES) ||
	    !ext_kernel_accepts_labels(request.interface->name))
		return;
	if (heard->type == PING_HEARD_LONG ||
	    !echo_packet_decode((struct ext_bytes){ heard->data, heard->len },
				heard->type == PING_HEARD_LABELLED, &request.packet) ||
	    !echo_decode(packet->payload, ext_codepoints(), msg, &error) ||
	    (!is_request() && (msg->type != ECHO_REPLY || packet->source_port != ECHO_PORT))) {
		if (heard->type != PING_HEARD_UNLABELLED)
			icmp_heard(heard, request.interface);
		return;
	}

	channel_find(&request);
	if (!ends_here()) {
		if (request.pseudowire_at == 0 && !request.pseudowire.egress &&
		    ECHO_TTL(packet->entries[0]) <= PING_LOW_TTL)
			relay();
	} else if (msg->type == ECHO_REPLY) {
		if (request.pseudowire_at >= 0 && error != ECHO_MALFORMED)
			session_reply_by_channel(msg, packet);
	} else if (has_expired(packet) || !CHECK_FLAG(msg->flags, ECHO_ONLY_IF_EXPIRED)) {
		answer(error);
	}
}
