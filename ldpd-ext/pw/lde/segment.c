// SPDX-License-Identifier: GPL-2.0-or-later
/* One segment of a pseudowire: what its peer has sent and been sent. RFC 8077, 6.2.3 and 6.3. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/pw/lde/pw.h"

DEFINE_MTYPE(LDP_EXT, PSEUDOWIRE, "Pseudowire");

struct pws_head pws = INIT_RBTREE_UNIQ(pws);

struct pw_segment *pw_segment_find(const struct aii *end, const struct aii *other)
{
	struct pw key, *pw;
	unsigned int index = pw_set_ends(&key, end, other);

	pw = pws_find(&pws, &key);
	return pw ? &pw->segments[index] : NULL;
}

struct pw_segment *pw_segment_get(const struct aii *end, const struct aii *other)
{
	struct pw_segment *segment = pw_segment_find(end, other);
	struct pw *pw;

	if (segment)
		return segment;
	pw = XCALLOC(MTYPE_PSEUDOWIRE, sizeof(*pw));
	pw->origin = pw_set_ends(pw, end, other);
	for (segment = pw->segments; segment < pw->segments + 2; segment++) {
		segment->pw = pw;
		segment->label = segment->remote_label = NO_LABEL;
	}
	pws_add(&pws, pw);
	return &pw->segments[pw->origin];
}

void pw_segment_bind(struct pw_segment *segment, struct ext_peer *peer)
{
	if (segment->peer == peer)
		return;
	if (segment->charged)
		ext_peer_refund(segment->peer, &pw_feature);
	segment->charged = false;
	if (segment->peer)
		pw_segments_del(&pw_peer(segment->peer)->segments, segment);
	segment->peer = peer;
	segment->requested = false;
	if (peer)
		pw_segments_add_tail(&pw_peer(peer)->segments, segment);
}

void pw_free(struct pw *pw)
{
	pws_del(&pws, pw);
	XFREE(MTYPE_PSEUDOWIRE, pw);
}

/* What the peer has sent */

bool pw_segment_store(struct pw_segment *segment, const struct pw_msg *mapping)
{
	struct pw_msg old;

	if (segment->mapping || segment->charged
		    ? !ext_peer_resize(segment->peer, &pw_feature,
				       segment->mapping ? segment->mapping->tlvs.len : 0,
				       mapping->tlvs.len)
		    : !ext_peer_keep(segment->peer, &pw_feature, mapping->tlvs.len))
		return false;
	segment->charged = false;
	if (pw_segment_mapping(segment, &old) && old.label != mapping->label)
		pw_send_release(segment->peer, &old, 0);

	segment->mapping = XREALLOC(MTYPE_PSEUDOWIRE, segment->mapping,
				    sizeof(*segment->mapping) + mapping->tlvs.len);
	*segment->mapping = (struct ext_msg){ mapping->type, mapping->id, mapping->tlvs };
	segment->mapping->tlvs.at = memcpy(segment->mapping + 1, mapping->tlvs.at,
					   mapping->tlvs.len);
	segment->remote_label = mapping->label;
	segment->remote_status = mapping->pw_status;
	return true;
}

void pw_segment_forget(struct pw_segment *segment)
{
	if (segment->mapping) {
		ext_peer_refund(segment->peer, &pw_feature);
		ext_peer_resize(segment->peer, &pw_feature, segment->mapping->tlvs.len, 0);
	}
	XFREE(MTYPE_PSEUDOWIRE, segment->mapping);
	segment->remote_label = NO_LABEL;
	segment->remote_status = 0;
}

bool pw_segment_mapping(const struct pw_segment *segment, struct pw_msg *mapping)
{
	static struct ext_decoded unused;

	memset(mapping, 0, sizeof(*mapping));
	return segment->mapping && pw_parse(segment->mapping, mapping, &unused) == 0;
}

bool pw_segment_is_cut(const struct pw_segment *segment)
{
	return segment->mapping && (!pw_tunnel_is_up(segment->peer) ||
				    (segment->remote_status & (PW_PSN_RX_FAULT | PW_PSN_TX_FAULT)));
}

/* What we send */

static void send_msg(const struct ext_peer *peer, const struct pw_msg *msg)
{
	ext_debug(&pw_feature, "to %pI4: %s, label %s, status 0x%x", &peer->id, msg_name(msg->type),
		  log_label(msg->label), msg->status.code | msg->pw_status);
	pw_encode(ext_msg_begin(), msg);
	ext_peer_send(peer, &pw_feature, msg->type, 0);
}

void pw_send_release(const struct ext_peer *peer, const struct pw_msg *cause, uint32_t status)
{
	send_msg(peer, &(struct pw_msg){
			       .type = MSG_TYPE_LABELRELEASE,
			       .fec = cause->fec,
			       .wildcard = cause->wildcard,
			       .any_group = cause->any_group,
			       .group = cause->group,
			       .label = cause->label,
			       .status = { status, cause->id, cause->type },
		       });
}

void pw_send_request(const struct ext_peer *peer, struct ext_bytes fec)
{
	send_msg(peer,
		 &(struct pw_msg){ .type = MSG_TYPE_LABELREQUEST, .fec = fec, .label = NO_LABEL });
}

static uint32_t next_id(void)
{
	static uint32_t count;

	return PW_FIRST_MAPPING_ID + count++ % PW_FIRST_MAPPING_ID;
}

bool pw_segment_request(struct pw_segment *segment, const struct pw_msg *request)
{
	segment->sent_id = next_id();
	pw_encode(ext_msg_begin(), &(struct pw_msg){ .type = MSG_TYPE_LABELREQUEST,
						     .fec = request->fec,
						     .label = NO_LABEL });
	if (!ext_msg_fits(segment->peer))
		return false;
	ext_peer_send(segment->peer, &pw_feature, MSG_TYPE_LABELREQUEST, segment->sent_id);
	return true;
}

static struct ext_bytes sent_fec(const struct pw_segment *segment)
{
	return (struct ext_bytes){ segment->sent_fec, darr_len(segment->sent_fec) };
}

static struct stream *encode_mapping(const struct pw_msg *mapping,
				     const struct pw_switching_point *point)
{
	struct stream *s = ext_msg_begin();

	pw_encode(s, mapping);
	if (point)
		pw_encode_switching_point(s, point);
	return s;
}

static void encode_answer(const struct pw_segment *segment, const struct pw_msg *mapping,
			  const struct pw_switching_point *point)
{
	struct pw_msg answer = *mapping;

	answer.has_request_id = segment->requested;
	answer.request_id = segment->request_id;
	encode_mapping(&answer, point);
}

/* Of all but what a Notification can change */
static uint64_t digest_of(const struct pw_msg *mapping, const struct pw_switching_point *point)
{
	struct pw_msg fixed = *mapping;
	struct stream *s;

	fixed.pw_status = 0;
	s = encode_mapping(&fixed, point);
	return ext_digest(EXT_DIGEST_START, STREAM_DATA(s), stream_get_endp(s));
}

/* RFC 6073, 10: a status that is relayed keeps the TLV that says which S-PE it came from. */
static void send_status(const struct pw_segment *segment, uint32_t status,
			const struct pw_msg *relayed)
{
	struct pw_msg msg = { .type = MSG_TYPE_NOTIFICATION,
			      .fec = sent_fec(segment),
			      .label = NO_LABEL,
			      .pw_status = status };

	if (relayed)
		msg.tlvs = relayed->tlvs;
	pw_encode(ext_msg_begin(), &msg);
	if (!ext_msg_fits(segment->peer))
		msg.tlvs.len = 0;
	send_msg(segment->peer, &msg);
}

bool pw_segment_fits(const struct pw_segment *segment, const struct pw_msg *mapping,
		     const struct pw_switching_point *point)
{
	encode_answer(segment, mapping, point);
	return ext_msg_fits(segment->peer);
}

/* To the peer, another form of the AGI makes another FEC. Only the C bit is no part of that. */
static bool is_same_fec(struct ext_bytes one, struct ext_bytes other)
{
	return one.len == other.len && !((one.at[1] ^ other.at[1]) & 0x7f) &&
	       memcmp(one.at + 2, other.at + 2, one.len - 2) == 0;
}

void pw_segment_advertise(struct pw_segment *segment, const struct pw_msg *mapping,
			  const struct pw_switching_point *point, const struct pw_msg *relayed)
{
	uint64_t digest = digest_of(mapping, point);

	if (segment->sent_fec && !is_same_fec(sent_fec(segment), mapping->fec))
		pw_segment_withdraw(segment, 0);
	if (!segment->sent_fec || digest != segment->sent_digest || segment->requested) {
		ext_debug(&pw_feature, "to %pI4: label mapping, label %u", &segment->peer->id,
			  mapping->label);
		segment->sent_id = next_id();
		encode_answer(segment, mapping, point);
		segment->requested = false;
		ext_peer_send(segment->peer, &pw_feature, MSG_TYPE_LABELMAPPING, segment->sent_id);

		darr_free(segment->sent_fec);
		memcpy(darr_append_n_mt(segment->sent_fec, mapping->fec.len, MTYPE_PSEUDOWIRE),
		       mapping->fec.at, mapping->fec.len);
		segment->sent_digest = digest;
	} else if (mapping->has_pw_status && mapping->pw_status != segment->sent_status) {
		send_status(segment, mapping->pw_status, relayed);
	}
	segment->sent_status = mapping->pw_status;
}

void pw_segment_released(struct pw_segment *segment)
{
	darr_free(segment->sent_fec);
	segment->sent_status = 0;
}

void pw_segment_withdraw(struct pw_segment *segment, uint32_t status)
{
	if (!segment->sent_fec)
		return;
	send_msg(segment->peer, &(struct pw_msg){ .type = MSG_TYPE_LABELWITHDRAW,
						  .fec = sent_fec(segment),
						  .label = segment->label,
						  .status.code = status });
	if (status != S_WRONG_CBIT)
		ext_due_add(segment->peer, &pw_feature, pw_segment_key(segment), segment->label);
	pw_segment_released(segment);
}

void pw_segment_close(struct pw_segment *segment, uint32_t status)
{
	struct pw_msg mapping;

	if (!segment->peer)
		return;
	if (segment->requested)
		ext_peer_notify(segment->peer, &pw_feature,
				&(struct ext_status){ S_NO_ROUTE, segment->request_id,
						      MSG_TYPE_LABELREQUEST });
	pw_segment_withdraw(segment, status);
	if (pw_segment_mapping(segment, &mapping))
		pw_send_release(segment->peer, &mapping, status);
	pw_segment_forget(segment);
	pw_segment_bind(segment, NULL);
}

void pw_segment_drop_label(struct pw_segment *segment)
{
	if (segment->label == NO_LABEL)
		return;
	ext_fib_tunnel(&segment->lsp_sent, segment->label, NULL);
	ext_label_give_back(segment->label);
	segment->label = NO_LABEL;
}

void pw_tear_down(struct pw *pw, uint32_t status)
{
	if (status)
		pw_dead_end_note(pw);
	for (size_t i = 0; i < array_size(pw->segments); i++) {
		pw_segment_close(&pw->segments[i], status);
		pw_segment_drop_label(&pw->segments[i]);
	}
	pw_free(pw);
}
