// SPDX-License-Identifier: GPL-2.0-or-later
/* AII addresses, and the messages of FEC 129 pseudowires: RFCs 8077, 6073 and 7267. */

#ifndef _LDP_EXT_PW_CODEC_CODEC_H
#define _LDP_EXT_PW_CODEC_CODEC_H

#include "ldpd/ext/core/codec/codec.h"
#include "ldpd/ext/pw/codec/aii.h"

#define PW_FEC 0x81

#define PW_TLV_SWITCHING_POINT 0x096d
#define PW_TLV_BANDWIDTH       0x096e

#define PW_NO_BANDWIDTH	   0x37
#define PW_NO_RESOURCES	   0x38
#define PW_AII_UNREACHABLE 0x39
#define PW_LOOP		   0x3a

/* The VCCV parameter of RFC 5085: three control channels, and what they can carry */
#define PW_VCCV_CHANNEL	 0x0100
#define PW_VCCV_ALERT	 0x0200
#define PW_VCCV_TTL	 0x0400
#define PW_VCCV_LSP_PING 0x0002

/* Our mappings and requests have IDs from here up, which tells a Notification about one. */
#define PW_FIRST_MAPPING_ID 0x20000000U

/* The most that a FEC TLV's value can be */
#define PW_FEC_MAX (4 + UINT8_MAX)

/* Its bytes point into the message that it was decoded from. */
struct pw_msg {
	uint16_t type;
	uint32_t id;
	struct ext_bytes tlvs;

	/* Of an Address or Address Withdraw message */
	struct ext_bytes addresses;

	struct ext_bytes fec;
	bool control_word;
	uint16_t pw_type;
	/* It stands for a whole group, or as a typed wildcard for all, and has no AGI or AIIs. */
	bool wildcard, any_group;
	/* Both AIIs are of type 2. */
	bool has_aiis;
	struct ext_bytes agi; /* with its type and length */
	struct aii source, target;

	uint32_t label; /* or NO_LABEL */
	struct ext_status status;
	bool has_pw_status, has_request_id;
	uint32_t pw_status, request_id;
	uint32_t group;
	uint16_t mtu, vccv; /* or 0 */
	/* RFC 6391's T and R bits */
	bool sends_flow_label, takes_flow_label;
	/* In bytes a second, or 0 */
	float forward_rate, reverse_rate;
};

/* What one S-PE has said of itself */
struct pw_switching_point {
	struct ext_prefix address;
	bool has_aii;
	struct aii aii;
};

extern bool pw_claims(const struct ext_msg *msg, const struct ext_codepoints *cps);
extern uint32_t pw_parse(const struct ext_msg *msg, struct pw_msg *pw, struct ext_decoded *out);
/* Checks the message, and packs it for lde. */
extern uint32_t pw_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
			  struct ext_decoded *out);

/* Each takes the next from the bytes of a message that has been parsed. */
extern bool pw_next_address(struct ext_bytes *addresses, struct aii_prefix *prefix);
extern bool pw_next_switching_point(struct ext_bytes *tlvs, struct pw_switching_point *point);

/* With its type and length. One of all zeros is the null AGI. */
#define PW_AGI_LEN 10
extern void pw_build_agi(uint32_t as, uint32_t number, uint8_t agi[PW_AGI_LEN]);
/* Of a FEC element that pw_build_fec() has made */
extern struct ext_bytes pw_fec_agi(const uint8_t *fec);
extern bool pw_agi_matches(const struct pw_msg *pw, const uint8_t agi[PW_AGI_LEN]);

/* Writes an Address List TLV of at most this size, and returns how many prefixes it took. */
extern size_t pw_encode_addresses(struct stream *s, const struct ext_codepoints *cps,
				  const struct aii_prefix *prefixes, size_t count, size_t room);
/*
 * Returns the length of the FEC TLV's value that it makes of the AGI, the AIIs, the
 * type and the C bit.
 */
extern size_t pw_build_fec(const struct pw_msg *pw, uint8_t value[PW_FEC_MAX]);
/*
 * Writes the FEC as it is in pw->fec. A mapping or a status gets the TLVs in pw->tlvs that
 * an S-PE passes on.
 */
extern void pw_encode(struct stream *s, const struct pw_msg *pw);
extern void pw_encode_switching_point(struct stream *s, const struct pw_switching_point *point);

#endif /* _LDP_EXT_PW_CODEC_CODEC_H */
