// SPDX-License-Identifier: GPL-2.0-or-later
/* The encodings of draft-shen-mpls-ldp-nnhop-label-01, section 3. */

#include <zebra.h>

#include "ldpd/ext/nnh/codec/codec.h"

#define TUPLE_LEN 8

/* A peer need not return the TLV that it does not know. */
static bool is_refusal(const struct ext_msg *msg, const struct ext_codepoints *cps,
		       const struct ext_status *status)
{
	struct ext_tlv returned, tlv;

	return EXT_STATUS_DATA(status->code) == S_UNKNOWN_TLV &&
	       status->msg_type == MSG_TYPE_LABELMAPPING &&
	       (!ext_tlv_find(msg, TLV_TYPE(TLV_TYPE_RETURNED_TLVS), &returned) ||
		(ext_tlv_next(&returned.value, &tlv) &&
		 ext_tlv_match(&tlv, cps, EXT_CP_NEXT_NEXTHOP_TLV)));
}

bool nnh_claims(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	struct ext_status status;

	return ext_msg_advisory(msg, &status) &&
	       (is_refusal(msg, cps, &status) ||
		EXT_STATUS_DATA(status.code) == cps->value[EXT_CP_NEXT_NEXTHOP_REQUEST] ||
		EXT_STATUS_DATA(status.code) == cps->value[EXT_CP_NEXT_NEXTHOP_WITHDRAW]);
}

uint32_t nnh_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
		    struct ext_decoded *out)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_status status = {};
	struct ext_tlv tlv;
	uint32_t error = 0;

	ext_msg_advisory(msg, &status);
	while (!error && ext_tlv_next(&bytes, &tlv))
		if (tlv.type < TLV_TYPE_STATUS || tlv.type > TLV_TYPE(TLV_TYPE_RETURNED_TLVS))
			error = ext_tlv_unused(&tlv, out);
	if (error)
		return error;
	if (bytes.len)
		return S_BAD_TLV_LEN;

	if (EXT_STATUS_DATA(status.code) == S_UNKNOWN_TLV)
		out->data[0] = NNH_REFUSAL;
	else if (EXT_STATUS_DATA(status.code) == cps->value[EXT_CP_NEXT_NEXTHOP_REQUEST])
		out->data[0] = NNH_REQUEST;
	else
		out->data[0] = NNH_WITHDRAW;
	out->len = sizeof(out->data[0]);
	return 0;
}

/* The draft gives the length as 4 + 8N but draws 8N octets. With the Experiment ID, both hold. */
uint32_t nnh_decode_tuples(struct ext_bytes value, struct ext_decoded *out)
{
	struct nnh_tuples *tuples = (struct nnh_tuples *)out->data;

	if (value.len % TUPLE_LEN || sizeof(*tuples) + value.len > sizeof(out->data))
		return S_BAD_TLV_VAL;

	for (tuples->count = 0; value.len; tuples->count++) {
		struct ext_tlv label = { .value = ext_get_bytes(&value, sizeof(uint32_t)) };
		struct nnh_tuple *tuple = &tuples->at[tuples->count];

		if (ext_decode_label(&label, &tuple->label))
			return S_BAD_TLV_VAL;
		tuple->router.s_addr = htonl(ext_get32(&value));
	}
	out->len = sizeof(*tuples) + tuples->count * sizeof(tuples->at[0]);
	return 0;
}

void nnh_encode_tuples(struct stream *s, const struct ext_codepoints *cps,
		       const struct nnh_tuple *tuples, size_t count)
{
	size_t mark = ext_tlv_begin_ours(s, cps, EXT_CP_NEXT_NEXTHOP_TLV, 0);

	for (size_t i = 0; i < count; i++) {
		stream_putl(s, tuples[i].label);
		stream_put_in_addr(s, &tuples[i].router);
	}
	ext_tlv_end(s, mark);
}
