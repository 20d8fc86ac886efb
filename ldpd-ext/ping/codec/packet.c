// SPDX-License-Identifier: GPL-2.0-or-later
/* Encodes and decodes what is round an echo message. */

#include <zebra.h>

#include "lib/checksum.h"

#include "ldpd/ext/ping/codec/packet.h"

#define BOTTOM	     0x100U
#define CHANNEL_IPV4 0x10000021U
#define CHANNEL_IPV6 0x10000057U
/* RFC 4385, 5: a receiver ignores these bits of the channel header. */
#define CHANNEL_RESERVED 0x00ff0000U
#define LEAST_OPTIONS	 8
#define UDP_HEADER	 8
#define FRAGMENT_BITS	 0x3fff
#define DONT_FRAGMENT	 0x4000
#define LOOPBACK_NET	 127

struct ext_prefix echo_destination(int family, uint32_t address)
{
	uint32_t words[] = { 0, 0, htonl(0xffff), htonl(address) };
	struct ext_prefix destination;

	ext_prefix_set_host(&destination, family, family == AF_INET ? &words[3] : words);
	return destination;
}

uint32_t echo_destination_bits(const struct ext_prefix *destination)
{
	struct ext_bytes bytes = { destination->addr + PSIZE(destination->len) - 4, 4 };

	return ext_get32(&bytes);
}

bool echo_is_loopback(const struct ext_prefix *destination)
{
	uint32_t bits = echo_destination_bits(destination);
	struct ext_prefix usual = echo_destination(destination->family, bits);

	if (destination->family == AF_INET6 &&
	    memcmp(destination->addr, &in6addr_loopback, sizeof(in6addr_loopback)) == 0)
		return true;
	return bits >> 24 == LOOPBACK_NET && ext_prefix_cmp(&usual, destination) == 0;
}

size_t echo_packet_overhead(int family)
{
	return UDP_HEADER + (family == AF_INET ? IPV4_HEADER : IPV6_HEADER);
}

uint16_t echo_checksum(const struct echo_packet *packet, uint8_t protocol, const uint8_t *data,
		       size_t len)
{
	size_t address_len = PSIZE(packet->source.len);
	uint16_t rest[] = { htons(protocol), htons(len) };
	struct iovec parts[] = {
		{ (void *)packet->source.addr, address_len },
		{ (void *)packet->destination.addr, address_len },
		{ rest, sizeof(rest) },
		{ (void *)data, len },
	};

	return in_cksumv(parts, array_size(parts));
}

/* Each leaves the bytes at the UDP packet. */

static bool decode_ipv4(struct ext_bytes *bytes, struct echo_packet *packet)
{
	const uint8_t *ip = bytes->at;
	size_t header = 4 * (size_t)(ip[0] & 0xf), total = ip[2] << 8 | ip[3];

	if (header < IPV4_HEADER || total < header || total > bytes->len || in_cksum(ip, header) ||
	    ((ip[6] << 8 | ip[7]) & FRAGMENT_BITS) || ip[9] != IPPROTO_UDP)
		return false;
	ext_prefix_set_host(&packet->source, AF_INET, ip + 12);
	ext_prefix_set_host(&packet->destination, AF_INET, ip + 16);
	*bytes = (struct ext_bytes){ ip + header, total - header };
	return true;
}

static bool decode_ipv6(struct ext_bytes *bytes, struct echo_packet *packet)
{
	const uint8_t *ip = bytes->at;
	size_t len = ip[4] << 8 | ip[5], options;

	if (bytes->len < IPV6_HEADER + len)
		return false;
	ext_prefix_set_host(&packet->source, AF_INET6, ip + 8);
	ext_prefix_set_host(&packet->destination, AF_INET6, ip + 24);
	*bytes = (struct ext_bytes){ ip + IPV6_HEADER, len };
	packet->hop_by_hop = ip[6] == IPPROTO_HOPOPTS;
	if (!packet->hop_by_hop || len < LEAST_OPTIONS)
		return ip[6] == IPPROTO_UDP;
	options = 8 * ((size_t)bytes->at[1] + 1);
	return options <= len && ext_get_bytes(bytes, options).at[0] == IPPROTO_UDP;
}

bool echo_decode_labels(struct ext_bytes *bytes, struct echo_packet *packet)
{
	struct ext_bytes after;
	uint32_t word;

	do {
		if (bytes->len < 2 * sizeof(word) || packet->label_count == ECHO_MAX_LABELS)
			return false;
		word = packet->entries[packet->label_count++] = ext_get32(bytes);
	} while (!(word & BOTTOM));

	after = *bytes;
	word = ext_get32(&after) & ~CHANNEL_RESERVED;
	packet->channel = word == CHANNEL_IPV4 || word == CHANNEL_IPV6;
	if (packet->channel)
		*bytes = after;
	return true;
}

bool echo_packet_decode(struct ext_bytes bytes, bool labelled, struct echo_packet *packet)
{
	struct ext_bytes udp;
	uint16_t checksum;
	int version;

	memset(packet, 0, sizeof(*packet));
	if ((labelled && !echo_decode_labels(&bytes, packet)) || bytes.len < IPV4_HEADER)
		return false;
	packet->ip = bytes;
	version = bytes.at[0] >> 4;
	if (!(version == 4 ? decode_ipv4(&bytes, packet)
			   : version == 6 && decode_ipv6(&bytes, packet)) ||
	    bytes.len < UDP_HEADER)
		return false;

	udp = bytes;
	packet->ip.len = udp.at + udp.len - packet->ip.at;
	packet->source_port = ext_get16(&bytes);
	packet->destination_port = ext_get16(&bytes);
	if (ext_get16(&bytes) != udp.len)
		return false;
	checksum = ext_get16(&bytes);
	packet->payload = bytes;
	return !checksum || !echo_checksum(packet, IPPROTO_UDP, udp.at, udp.len);
}

void echo_put_checksum(struct stream *s, size_t at, uint16_t checksum)
{
	memcpy(STREAM_DATA(s) + at, &checksum, sizeof(checksum));
}

void echo_encode_ip(struct stream *s, const struct echo_packet *packet, uint8_t protocol,
		    size_t len)
{
	size_t start = stream_get_endp(s);
	bool ipv4 = packet->source.family == AF_INET;

	if (ipv4) {
		stream_putl(s, 0x45000000U | packet->tos << 16 | (IPV4_HEADER + len));
		stream_putl(s, DONT_FRAGMENT);
		stream_putl(s, (uint32_t)packet->ttl << 24 | protocol << 16);
	} else {
		stream_putl(s, 6U << 28 | packet->tos << 20);
		stream_putw(s, len);
		stream_putw(s, protocol << 8 | packet->ttl);
	}
	stream_put(s, packet->source.addr, PSIZE(packet->source.len));
	stream_put(s, packet->destination.addr, PSIZE(packet->destination.len));
	if (ipv4)
		echo_put_checksum(s, start + 10,
				  in_cksum(STREAM_DATA(s) + start, stream_get_endp(s) - start));
}

void echo_packet_encode(struct stream *s, const struct echo_packet *packet)
{
	size_t udp, len = UDP_HEADER + packet->payload.len;
	uint16_t checksum;

	for (size_t i = 0; i < packet->label_count; i++)
		stream_putl(s, (packet->entries[i] & ~BOTTOM) |
				       (i + 1 == packet->label_count ? BOTTOM : 0));
	if (packet->channel)
		stream_putl(s, packet->source.family == AF_INET ? CHANNEL_IPV4 : CHANNEL_IPV6);
	if (packet->ip.len) {
		stream_put(s, packet->ip.at, packet->ip.len);
		return;
	}
	echo_encode_ip(s, packet, IPPROTO_UDP, len);

	udp = stream_get_endp(s);
	stream_putw(s, packet->source_port);
	stream_putw(s, packet->destination_port);
	stream_putw(s, len);
	stream_putw(s, 0);
	stream_put(s, packet->payload.at, packet->payload.len);
	checksum = echo_checksum(packet, IPPROTO_UDP, STREAM_DATA(s) + udp, len);
	echo_put_checksum(s, udp + 6, checksum ? checksum : UINT16_MAX);
}
