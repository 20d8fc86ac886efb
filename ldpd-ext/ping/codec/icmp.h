// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ICMP messages about a labelled packet: RFC 3032, 2.3.2 and 3, with the label stack of RFC 4950.
 */

#ifndef _LDP_EXT_PING_CODEC_ICMP_H
#define _LDP_EXT_PING_CODEC_ICMP_H

#include "ldpd/ext/ping/codec/packet.h"

/* The most that icmp_encode() writes, without any labels */
#define ICMP_MOST_BYTES 1280

/*
 * Fills in the labels, the addresses and the IP packet. False unless it is an IP packet that may be
 * answered with an error (RFC 1812, 4.3.2.7, and RFC 4443, 2.4).
 */
extern bool icmp_decode_cause(struct ext_bytes bytes, struct echo_packet *cause);
/* Whether its sender is to be told if it is too long */
extern bool icmp_forbids_fragments(const struct echo_packet *cause);
/* The IP packet of Time Exceeded, or with an MTU of Fragmentation Needed or Packet Too Big */
extern void icmp_encode(struct stream *s, const struct echo_packet *cause,
			const struct ext_prefix *source, uint32_t mtu);

#endif /* _LDP_EXT_PING_CODEC_ICMP_H */
