// SPDX-License-Identifier: GPL-2.0-or-later
/* The messages of CR-LDP, with the Label TLV that a soft permanent LSP has in its request. */

#include <zebra.h>

#include "ldpd/ext/cr/codec/codec.h"

#define LSPID_LEN   8 /* misprinted as 4 in the RFC */
#define TRAFFIC_LEN 24
#define LOOSE	    0x80000000
#define PINNED	    0x80000000
#define ACTION_MASK 0x000f

bool cr_claims(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	struct ext_status status;
	struct ext_tlv tlv;

	if (ext_msg_advisory(msg, &status))
		return ext_tlv_find(msg, CR_TLV_LSPID, &tlv) ||
		       (status.msg_id >= CR_FIRST_REQUEST_ID &&
			(!status.msg_type || status.msg_type == MSG_TYPE_LABELREQUEST)) ||
		       (EXT_STATUS_DATA(status.code) == S_LAB_REQ_ABRT &&
			ext_tlv_find(msg, TLV_TYPE_LABELREQUEST, &tlv));
	return msg->type >= MSG_TYPE_LABELMAPPING && msg->type <= MSG_TYPE_LABELABORTREQ &&
	       ext_msg_fec_type(msg) == CR_FEC;
}

static uint32_t decode_traffic(struct ext_bytes value, struct cr_traffic *traffic)
{
	if (value.len != TRAFFIC_LEN)
		return S_BAD_TLV_LEN;
	traffic->negotiable = ext_get8(&value) & CR_NEGOTIABLE;
	traffic->frequency = ext_get8(&value);
	ext_get8(&value);
	traffic->weight = ext_get8(&value);
	traffic->pdr = ext_get_float(&value);
	traffic->pbs = ext_get_float(&value);
	traffic->cdr = ext_get_float(&value);
	traffic->cbs = ext_get_float(&value);
	traffic->ebs = ext_get_float(&value);
	return 0;
}

bool cr_traffic_is_valid(const struct cr_traffic *t)
{
	return t->cdr >= 0 && t->pdr >= t->cdr && t->pbs >= 0 && t->cbs >= 0 && t->ebs >= 0;
}

static uint32_t decode_lspid(struct ext_bytes value, struct cr_msg *cr)
{
	if (value.len != LSPID_LEN)
		return S_BAD_TLV_LEN;
	cr->has_lspid = true;
	cr->action = ext_get16(&value) & ACTION_MASK;
	cr->lspid.local = ext_get16(&value);
	cr->lspid.ingress.s_addr = htonl(ext_get32(&value));
	return 0;
}

static uint32_t decode_preemption(const struct ext_tlv *tlv, struct cr_msg *cr)
{
	uint32_t word = 0, error = ext_decode_u32(tlv, &word);

	cr->has_preemption = true;
	cr->setup = word >> 24;
	cr->holding = word >> 16;
	return cr->setup >= CR_PRIORITIES || cr->holding >= CR_PRIORITIES ? S_BAD_TLV_VAL : error;
}

/* Any other is passed on if its U and F bits ask for that. */
static bool is_known(uint16_t type)
{
	return ext_tlv_is_basic(type) || type == CR_TLV_ROUTE || type == CR_TLV_TRAFFIC ||
	       (type >= CR_TLV_PREEMPTION && type <= CR_TLV_PINNING);
}

static uint32_t decode_tlv(const struct ext_tlv *tlv, struct cr_msg *cr, struct ext_decoded *out)
{
	uint32_t word = 0, error;

	switch (tlv->type) {
	case TLV_TYPE_GENERICLABEL:
		/* In a request it is not ours to read, unless we are the egress. */
		if (cr->type != MSG_TYPE_LABELREQUEST)
			return ext_decode_label(tlv, &cr->label);
		error = ext_decode_u32(tlv, &cr->label);
		return !error && cr->label == NO_LABEL ? S_BAD_TLV_VAL : error;
	case TLV_TYPE_ATMLABEL:
	case TLV_TYPE_FRLABEL:
		cr->has_foreign_label = true;
		return cr->type == MSG_TYPE_LABELREQUEST ? 0 : ext_tlv_unused(tlv, out);
	case TLV_TYPE_STATUS:
		return ext_decode_status(tlv, &cr->status);
	case TLV_TYPE_LABELREQUEST:
		cr->has_request_id = true;
		return ext_decode_u32(tlv, &cr->request_id);
	case TLV_TYPE_HOPCOUNT:
		if (tlv->value.len != 1)
			return S_BAD_TLV_LEN;
		cr->has_hop_count = true;
		cr->hop_count = tlv->value.at[0];
		return 0;
	case TLV_TYPE_PATHVECTOR:
		cr->path_vector = tlv->value;
		return tlv->value.len % sizeof(struct in_addr) ? S_BAD_TLV_LEN : 0;
	case TLV_TYPE_EXTSTATUS:
		if (cr->type == MSG_TYPE_NOTIFICATION && !ext_decode_u32(tlv, &word))
			cr->refuser.s_addr = htonl(word);
		return 0;
	case TLV_TYPE_RETURNEDPDU:
	case TLV_TYPE_RETURNEDMSG:
		return 0;
	case CR_TLV_ROUTE:
		cr->has_route = true;
		cr->route = tlv->value;
		return 0;
	case CR_TLV_TRAFFIC:
		cr->has_traffic = true;
		return decode_traffic(tlv->value, &cr->traffic);
	case CR_TLV_PREEMPTION:
		return decode_preemption(tlv, cr);
	case CR_TLV_LSPID:
		return decode_lspid(tlv->value, cr);
	case CR_TLV_RESOURCE_CLASS:
		cr->has_class = true;
		return ext_decode_u32(tlv, &cr->resource_class);
	case CR_TLV_PINNING:
		error = ext_decode_u32(tlv, &word);
		cr->has_pinning = true;
		cr->pinned = word & PINNED;
		return error;
	default:
		return ext_tlv_unused(tlv, out);
	}
}

static bool is_complete(const struct cr_msg *cr)
{
	switch (cr->type) {
	case MSG_TYPE_LABELREQUEST:
		return cr->has_lspid;
	case MSG_TYPE_LABELMAPPING:
		return cr->has_request_id && cr->label != NO_LABEL;
	case MSG_TYPE_LABELABORTREQ:
		return cr->has_request_id;
	default:
		return true;
	}
}

uint32_t cr_parse(const struct ext_msg *msg, struct cr_msg *cr, struct ext_decoded *out)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;
	uint32_t error = 0;

	*cr = (struct cr_msg){
		.type = msg->type,
		.id = msg->id,
		.label = NO_LABEL,
		.setup = CR_DEFAULT_PRIORITY,
		.holding = CR_DEFAULT_PRIORITY,
		.passed_on = msg->tlvs,
	};

	if (msg->type != MSG_TYPE_NOTIFICATION) {
		if (!ext_tlv_next(&bytes, &tlv))
			return S_BAD_TLV_LEN;
		if (tlv.type != TLV_TYPE_FEC)
			return S_MISS_MSG;
		if (tlv.value.len != 1)
			return S_BAD_TLV_VAL;
	}

	while (!error && ext_tlv_next(&bytes, &tlv))
		error = decode_tlv(&tlv, cr, out);
	if (error)
		return error;
	if (bytes.len)
		return S_BAD_TLV_LEN;
	return is_complete(cr) ? 0 : S_MISS_MSG;
}

uint32_t cr_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
		   struct ext_decoded *out)
{
	struct cr_msg cr;
	uint32_t error = cr_parse(msg, &cr, out);

	return error ? error : ext_msg_pack(msg, out);
}

uint32_t cr_decode_hop(struct ext_bytes *route, struct cr_hop *hop)
{
	struct ext_tlv tlv;
	uint32_t word;
	uint8_t len;
	int family;

	memset(hop, 0, sizeof(*hop));
	if (!ext_tlv_next(route, &tlv))
		return CR_BAD_ROUTE;
	if (tlv.type == CR_HOP_AS || tlv.type == CR_HOP_LSPID)
		return tlv.value.len == (tlv.type == CR_HOP_AS ? 4 : LSPID_LEN) ? 0 : CR_BAD_ROUTE;
	if (tlv.type != CR_HOP_IPV4 && tlv.type != CR_HOP_IPV6)
		return S_NO_ROUTE;

	family = tlv.type == CR_HOP_IPV4 ? AF_INET : AF_INET6;
	if (tlv.value.len != sizeof(word) + ext_host_bits(family) / 8)
		return CR_BAD_ROUTE;
	word = ext_get32(&tlv.value);
	len = word;
	if (len == 0 || len > ext_host_bits(family))
		return CR_BAD_ROUTE;
	hop->loose = word & LOOSE;
	ext_prefix_set(&hop->prefix, family, tlv.value.at, len);
	return 0;
}

void cr_encode_hop(struct stream *s, const struct cr_hop *hop)
{
	size_t mark = ext_tlv_begin(s, hop->prefix.family == AF_INET ? CR_HOP_IPV4 : CR_HOP_IPV6);

	stream_putl(s, (hop->loose ? LOOSE : 0) | hop->prefix.len);
	stream_put(s, hop->prefix.addr, ext_host_bits(hop->prefix.family) / 8);
	ext_tlv_end(s, mark);
}

uint32_t cr_path_id(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;
	uint32_t id;

	while (ext_tlv_next(&bytes, &tlv))
		if (tlv.flags == FORWARD_FLAG &&
		    ext_tlv_match(&tlv, cps, EXT_CP_PATH_IDENTIFIER_TLV) &&
		    !ext_decode_u32(&tlv, &id))
			return id;
	return 0;
}

void cr_encode_path_id(struct stream *s, const struct ext_codepoints *cps, uint32_t id)
{
	size_t mark = ext_tlv_begin_ours(s, cps, EXT_CP_PATH_IDENTIFIER_TLV, FORWARD_FLAG);

	stream_putl(s, id);
	ext_tlv_end(s, mark);
}

static void encode_traffic(struct stream *s, const struct cr_traffic *traffic)
{
	size_t mark = ext_tlv_begin(s, CR_TLV_TRAFFIC);

	stream_putl(s, (uint32_t)traffic->negotiable << 24 | traffic->frequency << 16 |
			       traffic->weight);
	stream_putf(s, traffic->pdr);
	stream_putf(s, traffic->pbs);
	stream_putf(s, traffic->cdr);
	stream_putf(s, traffic->cbs);
	stream_putf(s, traffic->ebs);
	ext_tlv_end(s, mark);
}

static void encode_route(struct stream *s, const struct cr_msg *cr)
{
	size_t mark = ext_tlv_begin(s, CR_TLV_ROUTE);

	if (cr->first_hop.family)
		cr_encode_hop(s, &(struct cr_hop){ .prefix = cr->first_hop });
	stream_put(s, cr->route.at, cr->route.len);
	ext_tlv_end(s, mark);
}

static void encode_loop_detection(struct stream *s, const struct cr_msg *cr)
{
	size_t mark;

	if (cr->has_hop_count)
		ext_encode_tlv(s, &(struct ext_tlv){ .type = TLV_TYPE_HOPCOUNT,
						     .value = { &cr->hop_count, 1 } });
	if (!cr->self.s_addr && !cr->path_vector.len)
		return;

	mark = ext_tlv_begin(s, TLV_TYPE_PATHVECTOR);
	if (cr->self.s_addr)
		stream_put_in_addr(s, &cr->self);
	stream_put(s, cr->path_vector.at, cr->path_vector.len);
	ext_tlv_end(s, mark);
}

void cr_encode(struct stream *s, const struct cr_msg *cr)
{
	static const uint8_t element = CR_FEC;
	bool request = cr->type == MSG_TYPE_LABELREQUEST;
	struct ext_bytes others = cr->passed_on;
	struct ext_tlv tlv;

	if (cr->type == MSG_TYPE_NOTIFICATION)
		ext_encode_status(s, cr->type, &cr->status);
	else
		ext_encode_tlv(s,
			       &(struct ext_tlv){ .type = TLV_TYPE_FEC, .value = { &element, 1 } });

	if (cr->label != NO_LABEL && !request)
		ext_encode_u32(s, TLV_TYPE_GENERICLABEL, cr->label);
	if (cr->has_request_id)
		ext_encode_u32(s, TLV_TYPE_LABELREQUEST, cr->request_id);
	if (cr->has_lspid) {
		stream_putl(s, CR_TLV_LSPID << 16 | LSPID_LEN);
		stream_putl(s, cr->action << 16 | cr->lspid.local);
		stream_put_in_addr(s, &cr->lspid.ingress);
	}
	if (cr->has_route)
		encode_route(s, cr);
	if (cr->has_traffic)
		encode_traffic(s, &cr->traffic);
	if (cr->has_pinning)
		ext_encode_u32(s, CR_TLV_PINNING, cr->pinned ? PINNED : 0);
	if (cr->has_class)
		ext_encode_u32(s, CR_TLV_RESOURCE_CLASS, cr->resource_class);
	if (cr->has_preemption)
		ext_encode_u32(s, CR_TLV_PREEMPTION, (uint32_t)cr->setup << 24 | cr->holding << 16);
	if (cr->refuser.s_addr)
		ext_encode_u32(s, TLV_TYPE_EXTSTATUS, ntohl(cr->refuser.s_addr));
	encode_loop_detection(s, cr);
	if (cr->status.code && cr->type != MSG_TYPE_NOTIFICATION)
		ext_encode_status(s, cr->type, &cr->status);

	while (ext_tlv_next(&others, &tlv))
		if (tlv.flags == FORWARD_FLAG && !is_known(tlv.type))
			ext_encode_tlv(s, &tlv);
	if (cr->label != NO_LABEL && request)
		ext_encode_u32(s, TLV_TYPE_GENERICLABEL, cr->label);
	for (others = cr->passed_on; cr->has_foreign_label && ext_tlv_next(&others, &tlv);)
		if (tlv.type == TLV_TYPE_ATMLABEL || tlv.type == TLV_TYPE_FRLABEL)
			ext_encode_tlv(s, &tlv);
}
