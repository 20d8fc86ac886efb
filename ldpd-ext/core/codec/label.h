// SPDX-License-Identifier: GPL-2.0-or-later
/* Label messages for FECs that are made of IP prefixes and addresses. */

#ifndef _LDP_EXT_CORE_CODEC_LABEL_H
#define _LDP_EXT_CORE_CODEC_LABEL_H

#include "ldpd/ext/core/codec/codec.h"

struct ext_fec_elem {
	uint8_t type;
	/* A typed wildcard has only a family, and a wildcard not even that. */
	struct ext_prefix prefix;
};

struct ext_label_msg {
	uint16_t type;
	uint16_t count;
	uint32_t id;
	uint32_t label; /* or NO_LABEL */
	bool has_request_id;
	uint32_t request_id;
	struct ext_status status;
	/* Sets these FECs apart from others with the same prefix; the plugin's to encode. */
	struct ext_prefix via;
	struct ext_fec_elem elems[];
};

/* How a plugin's label messages differ from the ordinary ones */
struct ext_label_syntax {
	/* Decodes the element at the front of a FEC TLV's value. */
	uint32_t (*element)(struct ext_bytes *bytes, const struct ext_codepoints *cps,
			    struct ext_fec_elem *elem);
	/* The plugin's own TLV, if it has one */
	enum ext_codepoint tlv;
	uint32_t (*tlv_value)(struct ext_bytes value, struct ext_label_msg *msg);
};

/* Leaves a struct ext_label_msg in out. */
extern uint32_t ext_label_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
				 const struct ext_label_syntax *syntax, struct ext_decoded *out);
/* Wildcard, Typed Wildcard, Prefix and Host elements */
extern uint32_t ext_decode_element(struct ext_bytes *bytes, const struct ext_codepoints *cps,
				   struct ext_fec_elem *elem);
/* Any element that is laid out as a Host element */
extern uint32_t ext_decode_host_element(struct ext_bytes *bytes, struct ext_fec_elem *elem);

/* Writes the TLVs of a message with the one element given. Other types take the Host layout. */
extern void ext_label_encode(struct stream *s, const struct ext_label_msg *msg,
			     const struct ext_fec_elem *elem);

static inline bool ext_elem_is_wildcard(const struct ext_fec_elem *elem)
{
	return elem->type == MAP_TYPE_WILDCARD || elem->type == MAP_TYPE_TYPED_WCARD;
}

#endif /* _LDP_EXT_CORE_CODEC_LABEL_H */
