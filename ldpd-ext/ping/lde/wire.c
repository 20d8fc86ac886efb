// SPDX-License-Identifier: GPL-2.0-or-later
/* What requests and replies share on their way out. */

#include <zebra.h>

#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/ping/lde/ping.h"

#define NTP_EPOCH 2208988800U
/* Any will do, and a probe has no flow to follow. */
#define FLOW_LABEL MPLS_LABEL_UNRESERVED_MIN
/* The longest request's Pad TLV, and all that a reply can add to that */
#define ROOM (3 * (size_t)PING_MAX_PACKET)

struct ext_prefix wire_own_address(int family)
{
	const struct ldpd_af_conf *conf = ldp_af_conf_get(ldeconf, family);
	struct ext_prefix address = {};

	if (CHECK_FLAG(conf->flags, F_LDPD_AF_ENABLED) && ldp_addrisset(family, &conf->trans_addr))
		ext_prefix_set_host(&address, family, &conf->trans_addr);
	return address;
}

struct ext_prefix wire_router_id(void)
{
	struct in_addr id = { ldp_rtr_id_get(ldeconf) };
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return address;
}

bool wire_is_unicast(const struct ext_prefix *address)
{
	struct prefix p;

	ext_prefix_to(address, &p);
	return !bad_addr(p.family, (union ldpd_addr *)&p.u.prefix6);
}

uint64_t wire_timestamp(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (uint64_t)(now.tv_sec + NTP_EPOCH) << 32 |
	       ((uint64_t)now.tv_nsec << 32) / 1000000000;
}

struct ext_bytes wire_encode(const struct echo_msg *msg)
{
	static uint8_t bytes[ROOM];
	struct stream *s = stream_new(ROOM);
	size_t len;

	echo_encode(s, ext_codepoints(), msg);
	len = stream_get_endp(s);
	memcpy(bytes, STREAM_DATA(s), len);
	stream_free(s);
	return (struct ext_bytes){ bytes, len };
}

static void push(struct echo_packet *packet, uint32_t label, uint8_t ttl)
{
	packet->entries[packet->label_count++] = label << MPLS_LS_LABEL_SHIFT | ttl;
}

void wire_enter_pseudowire(struct echo_packet *packet, const struct ext_nexthop *nexthop,
			   const struct ext_oam_channel *channel, uint8_t ttl)
{
	packet->label_count = 0;
	for (size_t i = 0; i + 1 < nexthop->label_count; i++)
		push(packet, nexthop->labels[i], UINT8_MAX);
	if (channel->router_alert)
		push(packet, MPLS_LABEL_ROUTER_ALERT, 1);
	push(packet, nexthop->labels[nexthop->label_count - 1], ttl);
	if (channel->flow_label)
		push(packet, FLOW_LABEL, 1);
	packet->channel = channel->control_word;
}

void wire_send(const struct echo_packet *packet, const struct ext_nexthop *nexthop, uint32_t handle,
	       uint32_t sequence)
{
	struct ping_msg msg = { packet->label_count ? PING_SEND_LABELLED : PING_SEND_UNLABELLED,
				handle, sequence, .ifindex = nexthop->ifindex,
				.remote = nexthop->gateway };
	struct stream *s = stream_new(ROOM + PING_MAX_PACKET);

	echo_packet_encode(s, packet);
	ping_send(&msg, STREAM_DATA(s), stream_get_endp(s));
	stream_free(s);
}

/* Section 3.4 names the router beyond an unnumbered link by its ID. */
void wire_describe(const struct ext_nexthop *nexthop, int family, struct echo_mapping *mapping)
{
	const struct ext_interface *interface = ext_interface_by_index(nexthop->ifindex);

	mapping->mtu = interface ? MIN(interface->mtu, (uint32_t)UINT16_MAX) : 0;
	mapping->address = mapping->interface = nexthop->gateway;
	if (!nexthop->gateway.family) {
		ext_prefix_parse(&mapping->address, family == AF_INET ? "127.0.0.1/32" : "::1/128");
	} else if (nexthop->gateway.family == AF_INET && !ext_interface_facing(&nexthop->gateway)) {
		const struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);

		if (peer)
			ext_prefix_set_host(&mapping->address, AF_INET, &peer->id);
		mapping->interface.family = AF_UNSPEC;
		mapping->ifindex = nexthop->ifindex;
	}
}
