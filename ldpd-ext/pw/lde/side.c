// SPDX-License-Identifier: GPL-2.0-or-later
/* One segment of a pseudowire: what its peer has sent and been sent. RFC 8077, 6.2.3 and 6.3. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/pw/lde/pw.h"

DEFINE_MTYPE(LDP_EXT, PSEUDOWIRE, "Pseudowire");

struct pws_head pws = INIT_RBTREE_UNIQ(pws);

static unsigned int set_ends(struct pw *pw, const struct aii *end, const struct aii *other)
{
	unsigned int index = aii_cmp(end, other) > 0;

	pw->ends[index] = *end;
	pw->ends[!index] = *other;
	return index;
}

struct pw_side *pw_side_find(const struct aii *end, const struct aii *other)
{
	struct pw key, *pw;
	unsigned int index = set_ends(&key, end, other);

	pw = pws_find(&pws, &key);
	return pw ? &pw->sides[index] : NULL;
}

struct pw_side *pw_side_get(const struct aii *end, const struct aii *other)
{
	struct pw_side *side = pw_side_find(end, other);
	struct pw *pw;

	if (side)
		return side;
	pw = XCALLOC(MTYPE_PSEUDOWIRE, sizeof(*pw));
	pw->origin = set_ends(pw, end, other);
	for (side = pw->sides; side < pw->sides + 2; side++) {
		side->pw = pw;
		side->label = side->remote_label = NO_LABEL;
	}
	pws_add(&pws, pw);
	return &pw->sides[pw->origin];
}

void pw_side_bind(struct pw_side *side, struct ext_peer *peer)
{
	if (side->peer == peer)
		return;
	if (side->peer)
		pw_sides_del(&pw_peer(side->peer)->sides, side);
	side->peer = peer;
	if (peer)
		pw_sides_add_tail(&pw_peer(peer)->sides, side);
	if (peer && !IPV4_ADDR_SAME(&peer->id, &side->owes))
		side->releases_due = 0;
}

void pw_sides_forgive(const struct ext_peer *peer)
{
	struct pw *pw;

	frr_each (pws, &pws, pw)
		for (struct pw_side *side = pw->sides; side < pw->sides + 2; side++)
			if (IPV4_ADDR_SAME(&side->owes, &peer->id))
				side->releases_due = 0;
}

void pw_free(struct pw *pw)
{
	pws_del(&pws, pw);
	XFREE(MTYPE_PSEUDOWIRE, pw);
}

/* What the peer has sent */

bool pw_side_store(struct pw_side *side, const struct pw_msg *mapping)
{
	struct pw_msg old;

	if (!side->mapping && !ext_peer_charge(side->peer, &pw_feature))
		return false;
	if (pw_side_mapping(side, &old) && old.label != mapping->label)
		pw_send_release(side->peer, &old, 0);

	side->mapping = XREALLOC(MTYPE_PSEUDOWIRE, side->mapping,
				 sizeof(*side->mapping) + mapping->tlvs.len);
	*side->mapping = (struct ext_msg){ mapping->type, mapping->id, mapping->tlvs };
	side->mapping->tlvs.at = memcpy(side->mapping + 1, mapping->tlvs.at, mapping->tlvs.len);
	side->remote_label = mapping->label;
	side->remote_status = mapping->pw_status;
	return true;
}

void pw_side_forget(struct pw_side *side)
{
	if (side->mapping)
		ext_peer_refund(side->peer, &pw_feature);
	XFREE(MTYPE_PSEUDOWIRE, side->mapping);
	side->remote_label = NO_LABEL;
	side->remote_status = 0;
}

bool pw_side_mapping(const struct pw_side *side, struct pw_msg *mapping)
{
	static struct ext_decoded unused;

	memset(mapping, 0, sizeof(*mapping));
	return side->mapping && pw_parse(side->mapping, mapping, &unused) == 0;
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
			       .label = cause->label,
			       .status = { status, cause->id, cause->type },
		       });
}

static struct ext_bytes sent_fec(const struct pw_side *side)
{
	return (struct ext_bytes){ side->sent_fec, darr_len(side->sent_fec) };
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

/* Of all but what a Notification can change, and what answers a request */
static uint64_t digest_of(const struct pw_msg *mapping, const struct pw_switching_point *point)
{
	struct pw_msg fixed = *mapping;
	struct stream *s;

	fixed.pw_status = 0;
	fixed.has_request_id = false;
	s = encode_mapping(&fixed, point);
	return ext_digest(EXT_DIGEST_START, STREAM_DATA(s), stream_get_endp(s));
}

void pw_side_advertise(struct pw_side *side, const struct pw_msg *mapping,
		       const struct pw_switching_point *point)
{
	uint64_t digest = digest_of(mapping, point);
	static uint32_t count;

	if (!side->sent_fec || digest != side->sent_digest || mapping->has_request_id) {
		ext_debug(&pw_feature, "to %pI4: label mapping, label %u", &side->peer->id,
			  mapping->label);
		side->sent_id = PW_FIRST_MAPPING_ID + count++ % PW_FIRST_MAPPING_ID;
		encode_mapping(mapping, point);
		ext_peer_send(side->peer, &pw_feature, MSG_TYPE_LABELMAPPING, side->sent_id);

		darr_free(side->sent_fec);
		memcpy(darr_append_n_mt(side->sent_fec, mapping->fec.len, MTYPE_PSEUDOWIRE),
		       mapping->fec.at, mapping->fec.len);
		side->sent_digest = digest;
	} else if (mapping->has_pw_status && mapping->pw_status != side->sent_status) {
		send_msg(side->peer, &(struct pw_msg){ .type = MSG_TYPE_NOTIFICATION,
						       .fec = sent_fec(side),
						       .label = NO_LABEL,
						       .pw_status = mapping->pw_status });
	}
	side->sent_status = mapping->pw_status;
}

void pw_side_released(struct pw_side *side)
{
	darr_free(side->sent_fec);
	side->sent_status = 0;
}

void pw_side_withdraw(struct pw_side *side, uint32_t status)
{
	if (!side->sent_fec)
		return;
	send_msg(side->peer, &(struct pw_msg){ .type = MSG_TYPE_LABELWITHDRAW,
					       .fec = sent_fec(side),
					       .label = side->label,
					       .status.code = status });
	side->owes = side->peer->id;
	side->releases_due = side->peer->up ? side->releases_due + (status != S_WRONG_CBIT) : 0;
	pw_side_released(side);
}

void pw_side_close(struct pw_side *side, uint32_t status)
{
	struct pw_msg mapping;

	if (!side->peer)
		return;
	pw_side_withdraw(side, status);
	if (pw_side_mapping(side, &mapping))
		pw_send_release(side->peer, &mapping, status);
	pw_side_forget(side);
	if (!side->peer->up)
		side->releases_due = 0;
	pw_side_bind(side, NULL);
}

void pw_side_state(const struct pw_side *side, json_object *row)
{
	if (side->peer)
		json_object_string_addf(row, "neighbor", "%pI4", &side->peer->id);
	if (side->sent_fec) {
		ext_json_label(row, "local-label", side->label);
		json_object_int_add(row, "local-status", side->sent_status);
	}
	if (side->mapping) {
		ext_json_label(row, "remote-label", side->remote_label);
		json_object_int_add(row, "remote-status", side->remote_status);
	}
}
