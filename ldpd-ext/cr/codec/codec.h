// SPDX-License-Identifier: GPL-2.0-or-later
/* The messages of CR-LDP: RFC 3212, sections 3 and 4. */

#ifndef _LDP_EXT_CR_CODEC_CODEC_H
#define _LDP_EXT_CR_CODEC_CODEC_H

#include "ldpd/ext/core/codec/codec.h"

#define CR_FEC 0x04

#define CR_TLV_ROUTE	      0x0800
#define CR_HOP_IPV4	      0x0801
#define CR_HOP_IPV6	      0x0802
#define CR_HOP_AS	      0x0803
#define CR_HOP_LSPID	      0x0804
#define CR_TLV_TRAFFIC	      0x0810
#define CR_TLV_PREEMPTION     0x0820
#define CR_TLV_LSPID	      0x0821
#define CR_TLV_RESOURCE_CLASS 0x0822
#define CR_TLV_PINNING	      0x0823

#define CR_BAD_ROUTE	      0x04000001
#define CR_BAD_STRICT_NODE    0x04000002
#define CR_BAD_LOOSE_NODE     0x04000003
#define CR_BAD_INITIAL_HOP    0x04000004
#define CR_NO_RESOURCE	      0x04000005
#define CR_BAD_TRAFFIC	      0x04000006
#define CR_PREEMPTED	      0x04000007
#define CR_MODIFY_UNSUPPORTED 0x04000008

#define CR_PRIORITIES	    8
#define CR_DEFAULT_PRIORITY 4
#define CR_NEGOTIABLE	    0x3f
#define CR_NEGOTIABLE_CDR   0x04

/* Our requests have IDs from here up, which tells an answer from one to ldpd's own messages. */
#define CR_FIRST_REQUEST_ID 0x40000000U

struct cr_id {
	struct in_addr ingress;
	uint16_t local;
};

/* Rates are in bytes a second. */
struct cr_traffic {
	uint8_t negotiable, frequency, weight;
	float pdr, pbs, cdr, cbs, ebs;
};

struct cr_hop {
	bool loose;
	/* An AS or LSPID hop has no family. */
	struct ext_prefix prefix;
};

/* Its bytes point into the message that it was decoded from. */
struct cr_msg {
	uint16_t type;
	uint32_t id;
	bool has_lspid, has_request_id, has_route, has_traffic, has_class, has_preemption,
		has_pinning, has_hop_count;

	uint8_t action;
	struct cr_id lspid;
	uint32_t request_id;
	uint32_t label; /* or NO_LABEL */
	/* A request has an ATM or Frame Relay Label TLV, which is passed on as it came. */
	bool has_foreign_label;
	struct ext_status status;
	/* In a refusal's Extended Status TLV: the router that could not take the next link, or 0 */
	struct in_addr refuser;

	struct ext_bytes route;
	struct cr_traffic traffic;
	uint32_t resource_class;
	uint8_t setup, holding;
	bool pinned;
	uint8_t hop_count;
	struct ext_bytes path_vector;
	/* The encoder copies from here the unknown TLVs that ask to be passed on. */
	struct ext_bytes passed_on;

	/*
	 * For the encoder: a strict hop to put ahead of the route, and an LSR ID ahead
	 * of the vector
	 */
	struct ext_prefix first_hop;
	struct in_addr self;
};

extern bool cr_claims(const struct ext_msg *msg, const struct ext_codepoints *cps);
extern uint32_t cr_parse(const struct ext_msg *msg, struct cr_msg *cr, struct ext_decoded *out);
/* Checks the message, and packs it for lde. */
extern uint32_t cr_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
			  struct ext_decoded *out);
extern void cr_encode(struct stream *s, const struct cr_msg *cr);

/*
 * Takes one hop off a route that is not empty. Returns 0, or the status to refuse the
 * route with.
 */
extern uint32_t cr_decode_hop(struct ext_bytes *route, struct cr_hop *hop);
extern void cr_encode_hop(struct stream *s, const struct cr_hop *hop);
/* The value of a request's Path Identifier TLV, which other routers pass on as unknown, or 0 */
extern uint32_t cr_path_id(const struct ext_msg *msg, const struct ext_codepoints *cps);
extern void cr_encode_path_id(struct stream *s, const struct ext_codepoints *cps, uint32_t id);
/* No rate is NaN or negative, and the peak is no lower than the committed rate. */
extern bool cr_traffic_is_valid(const struct cr_traffic *traffic);

#endif /* _LDP_EXT_CR_CODEC_CODEC_H */
