// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides which of the packets that the parent hears are for this router, and answers them. */

#include <zebra.h>

#include "lib/frrstr.h"

#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

#define OWN_DEVICES "ldp-"

struct responder_counters responder_counters;
char responder_obstacle[128];

static struct request request;
static struct echo_msg reply;

static bool is_unicast(const struct ext_prefix *address)
{
	struct prefix p;

	ext_prefix_to(address, &p);
	return !bad_addr(p.family, (union ldpd_addr *)&p.u.prefix6);
}

static bool is_permitted(void)
{
	static struct ping_bucket bucket;

	if (!is_unicast(&request.packet.source) ||
	    !ext_prefix_list_permits(ping_config.prefix_list, &request.packet.source))
		responder_counters.refused++;
	else if (!ping_bucket_take(&bucket, ping_config.rate))
		responder_counters.over_limit++;
	else
		return true;
	return false;
}

/* The index of the label that belongs to the pseudowire that the message names, or -1 */
static int find_pseudowire(struct ext_oam_binding *binding)
{
	const struct echo_msg *msg = &request.msg;
	const struct ext_oam_fec *fec = msg->fec_count ? &msg->fecs[msg->fec_count - 1] : NULL;

	for (unsigned int i = 0;
	     fec && ext_oam_is_pseudowire(fec) && i < request.packet.label_count; i++) {
		uint32_t label = ECHO_LABEL(request.packet.entries[i]);

		if (ext_oam_binding(fec, label, binding) && binding->label == label)
			return (int)i;
		if (IS_MPLS_UNRESERVED_LABEL(label))
			break;
	}
	return -1;
}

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
	if (nexthop->label_count < 2 || !is_permitted())
		return;
	wire_enter_pseudowire(&packet, nexthop, &channel, ECHO_TTL(packet.entries[0]) - 1);
	wire_send(&packet, nexthop, 0, 0);
	responder_counters.relayed++;
}

/* It carries the FEC, by which each PE on the way knows it. */
static void reply_by_channel(const struct ext_oam_binding *binding)
{
	int family = request.packet.source.family;
	struct echo_packet packet = {
		.source = wire_own_address(family),
		.destination = echo_destination(family, INADDR_LOOPBACK),
		.source_port = ECHO_PORT,
		.destination_port = request.packet.source_port,
	};

	if (!packet.source.family) {
		packet.source = wire_own_address(family == AF_INET ? AF_INET6 : AF_INET);
		packet.destination = echo_destination(packet.source.family, INADDR_LOOPBACK);
	}
	if (!packet.source.family || !binding->back.count)
		return;
	reply.fecs[reply.fec_count++] = request.msg.fecs[request.msg.fec_count - 1];
	packet.payload = wire_encode(&reply);
	wire_enter_pseudowire(&packet, &binding->back.at[0], &binding->channel, binding->back_hops);
	wire_send(&packet, &binding->back.at[0], 0, 0);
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

/* Section 4.5. The binding is that of a pseudowire, or NULL. */
static void answer(uint8_t error, const struct ext_oam_binding *binding)
{
	const struct echo_msg *msg = &request.msg;

	if (msg->mode == ECHO_NO_REPLY || (msg->mode == ECHO_BY_CHANNEL && !binding) ||
	    !is_permitted())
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
	if (error == ECHO_NOT_UNDERSTOOD) {
		reply.errored_count = msg->errored_count;
		memcpy(reply.errored, msg->errored, sizeof(reply.errored));
	} else if (!error) {
		reply.pad = msg->pad;
		validate(&request, &reply);
	}

	ext_debug(&ping_feature, "request from %pLA on %s: return code %u, subcode %u",
		  &request.packet.source, request.interface->name, reply.code, reply.subcode);
	responder_counters.answered++;
	responder_counters.malformed += error == ECHO_MALFORMED;
	if (msg->mode == ECHO_BY_CHANNEL && binding)
		reply_by_channel(binding);
	else
		reply_by_udp();
}

static bool has_expired(const struct echo_packet *packet)
{
	return !packet->label_count || ECHO_TTL(packet->entries[0]) <= 1;
}

void responder_heard(const struct ping_msg *heard)
{
	const struct echo_packet *packet = &request.packet;
	struct ext_oam_binding binding;
	uint8_t error;
	int pseudowire;
	bool ours;

	request.interface = ext_interface_by_index(heard->ifindex);
	if (!ping_config.rate || !request.interface ||
	    frrstr_startswith(request.interface->name, OWN_DEVICES) ||
	    !ext_kernel_accepts_labels(request.interface->name) ||
	    !echo_packet_decode((struct ext_bytes){ heard->data, heard->len },
				heard->type == PING_HEARD_LABELLED, &request.packet) ||
	    (packet->source_port != ECHO_PORT && packet->destination_port != ECHO_PORT) ||
	    !echo_decode(packet->payload, ext_codepoints(), &request.msg, &error))
		return;

	/*
	 * A label of ours on top of the pseudowire's is popped, and then the packet is heard
	 * again.
	 */
	pseudowire = error == ECHO_MALFORMED ? -1 : find_pseudowire(&binding);
	ours = has_expired(packet) || ECHO_LABEL(packet->entries[0]) == MPLS_LABEL_ROUTER_ALERT ||
	       (pseudowire == 0 && binding.egress && packet->channel &&
		binding.channel.control_word);

	if (!ours && pseudowire == 0 && !binding.egress &&
	    ECHO_TTL(packet->entries[0]) <= PING_LOW_TTL)
		relay();
	else if (ours && request.msg.type == ECHO_REPLY && pseudowire >= 0 && !error)
		session_reply(&request.msg, &packet->source);
	else if (ours && request.msg.type == ECHO_REQUEST &&
		 packet->destination_port == ECHO_PORT &&
		 (has_expired(packet) || !CHECK_FLAG(request.msg.flags, ECHO_ONLY_IF_EXPIRED)))
		answer(error, pseudowire >= 0 ? &binding : NULL);
}
