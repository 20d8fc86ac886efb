// SPDX-License-Identifier: GPL-2.0-or-later
/* The encodings of draft-tian-mpls-lsp-source-route-01, sections 6 and 7.4. */

#include <zebra.h>

#include "ldpd/ext/dwl/codec/codec.h"

bool dwl_claims(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	struct ext_status status;

	if (ext_msg_advisory(msg, &status))
		return EXT_STATUS_DATA(status.code) == cps->value[EXT_CP_DWL_CONFLICT];
	return msg->type >= MSG_TYPE_LABELMAPPING && msg->type <= MSG_TYPE_LABELABORTREQ &&
	       ext_msg_fec_type(msg) == cps->value[EXT_CP_LM_ADDRESS_FEC];
}

/* An LM-Address element shares its FEC TLV with no other kind. */
static uint32_t decode_element(struct ext_bytes *bytes, const struct ext_codepoints *cps,
			       struct ext_fec_elem *elem)
{
	if (bytes->at[0] != cps->value[EXT_CP_LM_ADDRESS_FEC])
		return S_UNKNOWN_FEC;
	return ext_decode_host_element(bytes, elem);
}

uint32_t dwl_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
		    struct ext_decoded *out)
{
	static const struct ext_label_syntax syntax = { .element = decode_element };
	struct ext_label_msg *notification = (struct ext_label_msg *)out->data;

	if (msg->type != MSG_TYPE_NOTIFICATION)
		return ext_label_decode(msg, cps, &syntax, out);

	*notification = (struct ext_label_msg){ .type = msg->type, .id = msg->id };
	out->len = sizeof(*notification);
	return 0;
}

/* The two are laid out alike, with the length in octets in one and in bits in the other. */
void dwl_hosts_to_prefixes(const struct ext_msg *msg)
{
	struct ext_fec_elem elem;
	struct ext_tlv fec;

	if (msg->type < MSG_TYPE_LABELMAPPING || msg->type > MSG_TYPE_LABELABORTREQ ||
	    !ext_tlv_find(msg, TLV_TYPE_FEC, &fec))
		return;
	while (fec.value.len) {
		uint8_t *start = (uint8_t *)fec.value.at;

		if (ext_decode_element(&fec.value, NULL, &elem))
			return;
		if (elem.type == EXT_FEC_HOST) {
			start[0] = MAP_TYPE_PREFIX;
			start[FEC_ELM_PREFIX_MIN_LEN - 1] = elem.prefix.len;
		}
	}
}

void dwl_encode(struct stream *s, const struct ext_codepoints *cps, const struct ext_label_msg *msg,
		const struct ext_fec_elem *elem)
{
	ext_label_encode(s, msg, elem);
}

/* With no Label TLV, which a router without the extension would call unknown here */
void dwl_encode_conflict(struct stream *s, const struct ext_codepoints *cps,
			 const struct ext_fec_elem *elem)
{
	struct ext_status status = { .code = cps->value[EXT_CP_DWL_CONFLICT],
				     .msg_type = MSG_TYPE_LABELMAPPING };
	struct ext_label_msg only_fec = { .label = NO_LABEL };

	ext_encode_status(s, MSG_TYPE_NOTIFICATION, &status);
	ext_label_encode(s, &only_fec, elem);
}
