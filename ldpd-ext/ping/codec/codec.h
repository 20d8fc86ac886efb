// SPDX-License-Identifier: GPL-2.0-or-later
/* MPLS echo requests and replies: RFC 8029, section 3. */

#ifndef _LDP_EXT_PING_CODEC_CODEC_H
#define _LDP_EXT_PING_CODEC_CODEC_H

#include "ldpd/ext/core/codec/oam.h"
#include "ldpd/ext/ping/codec/packet.h"

enum echo_type { ECHO_REQUEST = 1, ECHO_REPLY };
enum echo_mode { ECHO_NO_REPLY = 1, ECHO_BY_UDP, ECHO_BY_ROUTER_ALERT, ECHO_BY_CHANNEL };

#define ECHO_VALIDATE	     0x1
#define ECHO_ONLY_IF_EXPIRED 0x2

enum echo_code {
	ECHO_MALFORMED = 1,
	ECHO_NOT_UNDERSTOOD,
	ECHO_EGRESS,
	ECHO_NO_MAPPING,
	ECHO_MISMATCH,
	ECHO_INTERFACE_UNKNOWN,
	ECHO_SWITCHED = 8,
	ECHO_NO_FORWARDING,
	ECHO_WRONG_LABEL,
	ECHO_NO_LABEL,
	ECHO_WRONG_PROTOCOL,
	ECHO_PREMATURE_END,
	ECHO_SEE_MAPPING,
	ECHO_FEC_CHANGED,
};

enum echo_protocol { ECHO_PROTOCOL_UNKNOWN, ECHO_PROTOCOL_STATIC, ECHO_PROTOCOL_LDP = 3 };

#define ECHO_HEADER_LEN	  32
#define ECHO_MAX_MAPPINGS 64
/* A mapping's flag that asks for the Interface and Label Stack TLV */
#define ECHO_WANTS_ARRIVAL 0x2

/* Some of the addresses from the base on, as in multipath type 8 */
struct echo_addresses {
	uint32_t base;
	uint8_t len; /* of the mask, or 0 for no addresses */
	uint8_t mask[32];
};

static inline bool echo_addresses_have(const struct echo_addresses *set, unsigned int offset)
{
	return offset < 8U * set->len && (set->mask[offset / 8] & 0x80 >> offset % 8);
}

static inline void echo_addresses_add(struct echo_addresses *set, unsigned int offset)
{
	set->mask[offset / 8] |= 0x80 >> offset % 8;
}

/* A Downstream Detailed Mapping */
struct echo_mapping {
	uint16_t mtu;
	uint8_t flags, code, subcode;
	struct ext_prefix address;
	/* If it has no family, the link is unnumbered. */
	struct ext_prefix interface;
	uint32_t ifindex;
	unsigned int label_count;
	uint32_t labels[ECHO_MAX_LABELS];
	uint8_t protocols[ECHO_MAX_LABELS];
	bool has_addresses;
	struct echo_addresses addresses;
	/* Only when decoded: how many FEC stack changes of each kind it has */
	uint16_t pushes, pops;
};

/* Its bytes point into the message that it was decoded from. */
struct echo_msg {
	uint16_t flags;
	uint8_t type, mode, code, subcode;
	uint32_t handle, sequence;
	uint64_t sent, received;

	unsigned int fec_count;
	struct ext_oam_fec fecs[ECHO_MAX_LABELS];
	unsigned int mapping_count;
	struct echo_mapping mappings[ECHO_MAX_MAPPINGS];
	/* They are in the deprecated form of appendix A.2, which many routers still send. */
	bool old_mappings;

	/* A Pad TLV to copy, or else the size that one is to bring the message to */
	struct ext_bytes pad;
	size_t size;
	uint8_t tos;
	/* Whole TLVs that were not understood */
	unsigned int errored_count;
	struct ext_bytes errored[8];

	/* For the Interface and Label Stack TLV, if it is not NULL */
	const struct echo_packet *arrived;
	struct echo_mapping arrival;
};

/* False if it has no header. Otherwise *error is 0, ECHO_MALFORMED or ECHO_NOT_UNDERSTOOD. */
extern bool echo_decode(struct ext_bytes bytes, const struct ext_codepoints *cps,
			struct echo_msg *msg, uint8_t *error);
extern void echo_encode(struct stream *s, const struct ext_codepoints *cps,
			const struct echo_msg *msg);

/* fec.c: the value of one sub-TLV. The first returns what echo_decode() gives as its error. */
extern uint8_t echo_fec_decode(uint16_t type, struct ext_bytes value,
			       const struct ext_codepoints *cps, struct ext_oam_fec *fec);
/* Returns its type. */
extern uint16_t echo_fec_encode(struct stream *s, const struct ext_codepoints *cps,
				const struct ext_oam_fec *fec);

#endif /* _LDP_EXT_PING_CODEC_CODEC_H */
