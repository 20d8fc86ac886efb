// SPDX-License-Identifier: GPL-2.0-or-later
/* One segment of a pseudowire: what its peer has sent and been sent. RFC 8077, 6.2.3 and 6.3. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/pw/lde/pw.h"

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

void pw_segment_open(struct pw_segment *segment, struct ext_peer *peer)
{
	if (!peer || segment->peer == peer)
		return;
	assert(segment->state == PW_CLOSED);
	segment->peer = peer;
	pw_segment_fsm(segment, PW_EV_OPEN, 0);
}

void pw_free(struct pw *pw)
{
	pw_unbook(pw);
	pws_del(&pws, pw);
	XFREE(MTYPE_PSEUDOWIRE, pw);
}

/* What the peer has sent */

bool pw_segment_store(struct pw_segment *segment, const struct pw_msg *mapping)
{
	struct pw_msg old;

	/* A request that has placed the pseudowire has been charged for. */
	if (segment->mapping || segment->request_fec
		    ? !ext_peer_resize(segment->peer, &pw_feature,
				       segment->mapping ? segment->mapping->tlvs.len : 0,
				       mapping->tlvs.len)
		    : !ext_peer_keep(segment->peer, &pw_feature, mapping->tlvs.len))
		return false;
	darr_free(segment->request_fec);
	darr_free(segment->asked_fec);
	if (pw_segment_mapping(segment, &old) && old.label != mapping->label)
		pw_send_release(segment->peer, &old, 0);

	segment->mapping = XREALLOC(MTYPE_PSEUDOWIRE, segment->mapping,
				    sizeof(*segment->mapping) + mapping->tlvs.len);
	*segment->mapping = (struct ext_msg){ mapping->type, mapping->id, mapping->tlvs };
	segment->mapping->tlvs.at = memcpy(segment->mapping + 1, mapping->tlvs.at,
					   mapping->tlvs.len);
	segment->stale = false;
	segment->remote_label = mapping->label;
	segment->remote_status = mapping->pw_status;
	pw_segment_fsm(segment, PW_EV_MAPPING_RECEIVED, 0);
	return true;
}

bool pw_segment_is_cut(const struct pw_segment *segment)
{
	return segment->mapping && (!pw_tunnel_is_up(segment->peer) ||
				    (segment->remote_status & (PW_PSN_RX_FAULT | PW_PSN_TX_FAULT)));
}

/* What we send */

bool pw_segment_request(struct pw_segment *segment, struct ext_bytes fec)
{
	segment->asked_id = pw_send_request(segment->peer, fec);
	darr_free(segment->asked_fec);
	if (segment->asked_id)
		memcpy(darr_append_n_mt(segment->asked_fec, fec.len, MTYPE_PSEUDOWIRE), fec.at,
		       fec.len);
	return segment->asked_id;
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

	answer.has_request_id = pw_segment_is(segment, PW_OWES_MAPPING);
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
			      .fec = pw_segment_sent_fec(segment),
			      .label = NO_LABEL,
			      .pw_status = status };

	if (relayed)
		msg.tlvs = relayed->tlvs;
	pw_encode(ext_msg_begin(), &msg);
	if (!ext_msg_fits(segment->peer))
		msg.tlvs.len = 0;
	pw_send(segment->peer, &msg);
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

	if (segment->sent_fec && !is_same_fec(pw_segment_sent_fec(segment), mapping->fec))
		pw_segment_fsm(segment, PW_EV_WITHDRAW, 0);
	if (!segment->sent_fec || digest != segment->sent_digest ||
	    pw_segment_is(segment, PW_OWES_MAPPING)) {
		ext_debug(&pw_feature, "to %pI4: label mapping, label %u", &segment->peer->id,
			  mapping->label);
		segment->sent_id = pw_next_message_id();
		encode_answer(segment, mapping, point);
		ext_peer_send(segment->peer, &pw_feature, MSG_TYPE_LABELMAPPING, segment->sent_id);

		segment->sent_twice = segment->sent_fec;
		darr_free(segment->sent_fec);
		memcpy(darr_append_n_mt(segment->sent_fec, mapping->fec.len, MTYPE_PSEUDOWIRE),
		       mapping->fec.at, mapping->fec.len);
		segment->sent_digest = digest;
		pw_segment_fsm(segment, PW_EV_MAPPING_SENT, 0);
	} else if (mapping->has_pw_status && mapping->pw_status != segment->sent_status) {
		send_status(segment, mapping->pw_status, relayed);
	}
	segment->sent_status = mapping->pw_status;
}

void pw_segment_drop_label(struct pw_segment *segment)
{
	if (segment->label == NO_LABEL)
		return;
	ext_meter(&segment->metered, NULL);
	ext_fib_tunnel(&segment->lsp_sent, segment->label, NULL);
	ext_label_give_back(segment->label);
	segment->label = NO_LABEL;
}

void pw_tear_down(struct pw *pw, uint32_t status)
{
	if (status)
		pw_dead_end_note(pw);
	for (size_t i = 0; i < array_size(pw->segments); i++) {
		pw_segment_fsm(&pw->segments[i], PW_EV_CLOSE, status);
		pw_segment_drop_label(&pw->segments[i]);
	}
	pw_free(pw);
}
