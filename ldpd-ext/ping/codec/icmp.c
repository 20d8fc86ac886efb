// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the packet that an ICMP error is about, and writes the error. */

#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include "lib/checksum.h"

#include "ldpd/ext/ping/codec/icmp.h"

#define ICMP_HEADER 8
/* RFC 4884: so much of the packet comes ahead of the extensions. */
#define QUOTED		 128
#define EXTENSION_HEADER 0x20000000U
#define MPLS_STACK	 0x0101
#define NETWORK_CONTROL	 0xc0

static bool is_error(int version, const uint8_t *type)
{
	return version == 4 ? !ICMP_INFOTYPE(*type) : !(*type & ICMP6_INFOMSG_MASK);
}

/* A pseudowire's frame may begin as an IP header does, but is unlikely to have its length too. */
bool icmp_decode_cause(struct ext_bytes bytes, struct echo_packet *cause)
{
	size_t header = IPV6_HEADER, total;
	const uint8_t *ip;
	uint8_t protocol;
	int version;

	memset(cause, 0, sizeof(*cause));
	if (!echo_decode_labels(&bytes, cause) || cause->channel || bytes.len < IPV4_HEADER)
		return false;
	ip = bytes.at;
	version = ip[0] >> 4;
	if (version == 4) {
		header = 4 * (size_t)(ip[0] & 0xf);
		total = ip[2] << 8 | ip[3];
		protocol = ip[9];
		if (header < IPV4_HEADER || header > bytes.len || in_cksum(ip, header) ||
		    (ip[6] << 8 | ip[7]) & IP_OFFMASK)
			return false;
	} else {
		total = IPV6_HEADER + (ip[4] << 8 | ip[5]);
		protocol = ip[6];
		if (version != 6 || total != bytes.len)
			return false;
	}
	if (total <= header || total > bytes.len ||
	    (protocol == (version == 4 ? IPPROTO_ICMP : IPPROTO_ICMPV6) &&
	     is_error(version, ip + header)))
		return false;
	ext_prefix_set_host(&cause->source, version == 4 ? AF_INET : AF_INET6,
			    ip + (version == 4 ? 12 : 8));
	ext_prefix_set_host(&cause->destination, cause->source.family,
			    ip + (version == 4 ? 16 : 24));
	cause->ip = (struct ext_bytes){ ip, total };
	return true;
}

bool icmp_forbids_fragments(const struct echo_packet *cause)
{
	return cause->source.family == AF_INET6 || (cause->ip.at[6] << 8 & IP_DF);
}

static void put_stack(struct stream *s, const struct echo_packet *cause)
{
	size_t start = stream_get_endp(s);

	stream_putl(s, EXTENSION_HEADER);
	stream_putw(s, 4 + 4 * cause->label_count);
	stream_putw(s, MPLS_STACK);
	for (size_t i = 0; i < cause->label_count; i++)
		stream_putl(s, cause->entries[i]);
	echo_put_checksum(s, start + 2,
			  in_cksum(STREAM_DATA(s) + start, stream_get_endp(s) - start));
}

static uint32_t type_and_code(bool ipv4, bool too_long)
{
	if (ipv4)
		return too_long ? ICMP_DEST_UNREACH << 8 | ICMP_FRAG_NEEDED
				: ICMP_TIME_EXCEEDED << 8;
	return (too_long ? ICMP6_PACKET_TOO_BIG : ICMP6_TIME_EXCEEDED) << 8;
}

/* Packet Too Big has no field for the length of what it quotes, and so no extensions. */
void icmp_encode(struct stream *s, const struct echo_packet *cause, const struct ext_prefix *source,
		 uint32_t mtu)
{
	bool ipv4 = source->family == AF_INET, extended = ipv4 || !mtu;
	struct echo_packet ip = { .source = *source,
				  .destination = cause->source,
				  .ttl = UINT8_MAX,
				  .tos = NETWORK_CONTROL };
	uint8_t protocol = ipv4 ? IPPROTO_ICMP : IPPROTO_ICMPV6;
	size_t quoted = MIN(cause->ip.len, (size_t)QUOTED), start;
	size_t len = ICMP_HEADER + (extended ? QUOTED + 8 + 4 * cause->label_count : quoted);

	echo_encode_ip(s, &ip, protocol, len);
	start = stream_get_endp(s);
	stream_putl(s, type_and_code(ipv4, mtu) << 16);
	stream_putl(s, !extended ? mtu : ipv4 ? QUOTED / 4 << 16 | mtu : QUOTED / 8 << 24);
	stream_put(s, cause->ip.at, quoted);
	if (extended) {
		stream_put(s, NULL, QUOTED - quoted);
		put_stack(s, cause);
	}
	echo_put_checksum(s, start + 2,
			  ipv4 ? in_cksum(STREAM_DATA(s) + start, len)
			       : echo_checksum(&ip, protocol, STREAM_DATA(s) + start, len));
}
