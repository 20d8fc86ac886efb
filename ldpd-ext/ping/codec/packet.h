// SPDX-License-Identifier: GPL-2.0-or-later
/* The labels, and the IP and UDP headers, round an echo message: RFC 8029, 4.3, and RFC 9570. */

#ifndef _LDP_EXT_PING_CODEC_PACKET_H
#define _LDP_EXT_PING_CODEC_PACKET_H

#include "lib/mpls.h"

#include "ldpd/ext/core/codec/codec.h"

#define ECHO_PORT   3503
#define IPV4_HEADER 20
#define IPV6_HEADER 40
/* As many as zebra can push, and those that a probe adds */
#define ECHO_MAX_LABELS	  (MPLS_MAX_LABELS + 2)
#define ECHO_LABEL(entry) ((entry) >> MPLS_LS_LABEL_SHIFT)
#define ECHO_TTL(entry)	  ((entry)&0xff)

struct echo_packet {
	/* Whole stack entries, in host order, the top one first */
	unsigned int label_count;
	uint32_t entries[ECHO_MAX_LABELS];
	/* It has a pseudowire's associated channel header. */
	bool channel;
	struct ext_prefix source, destination;
	/* Only for encoding */
	uint8_t ttl, tos;
	/* Only when decoded: the IPv6 header is followed by options. */
	bool hop_by_hop;
	uint16_t source_port, destination_port;
	struct ext_bytes payload;
	/* The whole IP packet, if it was decoded. It is then encoded as it came. */
	struct ext_bytes ip;
};

/* Takes the labels and any channel header off the bytes, into a packet that is clear. */
extern bool echo_decode_labels(struct ext_bytes *bytes, struct echo_packet *packet);
/* False unless it is a whole UDP packet with good checksums */
extern bool echo_packet_decode(struct ext_bytes bytes, bool labelled, struct echo_packet *packet);
/* It sets the bottom-of-stack bit itself. */
extern void echo_packet_encode(struct stream *s, const struct echo_packet *packet);
/* The header for so many bytes of a protocol, with the packet's addresses, TTL and TOS */
extern void echo_encode_ip(struct stream *s, const struct echo_packet *packet, uint8_t protocol,
			   size_t len);
/* With the pseudo-header, in network order. It is 0 over data whose own is right. */
extern uint16_t echo_checksum(const struct echo_packet *packet, uint8_t protocol,
			      const uint8_t *data, size_t len);
extern void echo_put_checksum(struct stream *s, size_t at, uint16_t checksum);
/* The IP and UDP headers' size */
extern size_t echo_packet_overhead(int family);
/* Whether a request may have it: 127/8, the IPv6 form of that, or RFC 9570's ::1 */
extern bool echo_is_loopback(const struct ext_prefix *destination);
/* The address of that family for one in 127/8, and the other way round */
extern struct ext_prefix echo_destination(int family, uint32_t address);
extern uint32_t echo_destination_bits(const struct ext_prefix *destination);

#endif /* _LDP_EXT_PING_CODEC_PACKET_H */
