// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: finds the pseudowire that each message is about. */

#include <zebra.h>

#include "ldpd/ext/pw/codec/mac.h"
#include "ldpd/ext/pw/lde/bgp.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/tpe.h"

static void update(struct pw *pw, const struct pw_msg *notification)
{
	if (pw->circuit)
		pw_circuit_update(pw->circuit);
	else
		pw_spe_update(pw, notification);
}

void pw_segment_fail(struct pw_segment *segment, uint32_t status, const char *reason)
{
	if (segment->pw->circuit)
		pw_circuit_fail(segment->pw->circuit, status, reason);
	else
		pw_tear_down(segment->pw, status);
}

static void mapping_received(struct ext_peer *peer, const struct pw_msg *msg)
{
	const struct pw_segment *segment = msg->has_aiis
						   ? pw_segment_find(&msg->source, &msg->target)
						   : NULL;

	if (!msg->has_aiis)
		pw_send_release(peer, msg, S_UNASSIGN_TAI);
	else if (aii_cmp(&msg->source, &msg->target) == 0)
		pw_send_release(peer, msg, S_MISCONF_ERR);
	else if (pw_has_looped(msg))
		pw_send_release(peer, msg, PW_LOOP);
	else if (segment && segment->pw->circuit)
		pw_circuit_mapping(segment->pw->circuit, peer, msg);
	else
		pw_spe_mapping(peer, msg);
}

static void note_relay(const struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct ext_bytes tlvs = mapping->tlvs;
	struct pw_switching_point point;

	if (pw_peer(peer)->switches || !pw_next_switching_point(&tlvs, &point))
		return;
	pw_peer(peer)->switches = true;
	pw_export_review();
}

static void withdrawn(struct pw_segment *segment, const struct pw_msg *msg)
{
	uint32_t status = EXT_STATUS_DATA(msg->status.code);

	if (!segment->mapping || (msg->label != NO_LABEL && msg->label != segment->remote_label))
		return;
	if (segment->pw->circuit)
		pw_circuit_withdrawn(segment->pw->circuit, status);
	else
		pw_spe_withdrawn(segment, status);
}

static void released(struct pw_segment *segment, const struct pw_msg *msg)
{
	if (!segment->sent_fec || (msg->label != NO_LABEL && msg->label != segment->label) ||
	    (msg->wildcard && ext_due_exists(segment->peer, &pw_feature, pw_segment_key(segment))))
		return;
	/* If it has crossed a later copy of the mapping, the peer still has that. */
	pw_segment_fsm(segment,
		       segment->sent_twice || segment->releases_allowed ? PW_EV_WITHDRAW
									: PW_EV_RELEASE_RECEIVED,
		       0);
	pw_segment_fail(segment, EXT_STATUS_DATA(msg->status.code), NULL);
}

static void status_received(struct pw_segment *segment, const struct pw_msg *msg)
{
	if (!segment->mapping || EXT_STATUS_DATA(msg->status.code) != S_PW_STATUS)
		return;
	segment->remote_status = msg->pw_status;
	update(segment->pw, msg);
}

/* Our own mappings are in group 0. An S-PE's have the type of those that it passes on. */
static bool in_group(const struct pw_segment *segment, const struct pw_msg *wildcard)
{
	bool ours = wildcard->type == MSG_TYPE_LABELRELEASE ||
		    wildcard->type == MSG_TYPE_LABELREQUEST;
	struct pw_msg mapping;

	if (!wildcard->fec.len)
		return true;
	if (!pw_segment_mapping(ours ? pw_other(segment) : segment, &mapping) && ours)
		mapping.pw_type = PW_TYPE_ETHERNET;
	return (wildcard->any_group || wildcard->group == (ours ? 0 : mapping.group)) &&
	       (mapping.pw_type == wildcard->pw_type || wildcard->pw_type == PW_TYPE_WILDCARD);
}

/* The peer's segment of the pseudowire that the message names, whichever way round */
static struct pw_segment *named_segment(const struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_segment *segment = msg->has_aiis ? pw_segment_find(&msg->source, &msg->target)
						   : NULL;

	if (segment && (msg->type == MSG_TYPE_LABELRELEASE ||
			(msg->type != MSG_TYPE_LABELWITHDRAW && segment->peer != peer)))
		segment = pw_other(segment);
	return segment;
}

static void apply(struct ext_peer *peer, const struct pw_msg *msg,
		  void (*action)(struct pw_segment *segment, const struct pw_msg *msg))
{
	struct pw_segment *segment = named_segment(peer, msg);

	if (msg->wildcard) {
		frr_each_safe (pw_segments, &pw_peer(peer)->segments, segment)
			if (in_group(segment, msg))
				action(segment, msg);
	} else if (segment && segment->peer == peer) {
		action(segment, msg);
	}
}

/*
 * Whether it may answer our Withdraw for a Wrong C-bit. Unless it shows that it does, it may as
 * well release the mapping that followed, which is therefore sent again. A peer that negotiates
 * afresh (RFC 8077, 7.3) has withdrawn its own mapping, or does so much later.
 */
static bool is_allowed(const struct ext_peer *peer, const struct pw_msg *release)
{
	struct pw_segment *segment = named_segment(peer, release);
	bool says_so = EXT_STATUS_DATA(release->status.code) == S_WRONG_CBIT;

	if (!segment || segment->peer != peer || !segment->releases_allowed ||
	    (release->status.code && !says_so))
		return says_so;
	if (!says_so && !release->control_word &&
	    (!segment->mapping || monotime(NULL) - segment->wrong_c_bit_at > WRONG_CBIT_ANSWER))
		return false;
	segment->releases_allowed--;
	if (!says_so && !release->control_word &&
	    (release->label == NO_LABEL || release->label == segment->label)) {
		segment->sent_digest = 0;
		update(segment->pw, NULL);
	}
	return true;
}

/*
 * A Release with a status refuses a mapping, and does not answer a Withdraw.
 * A wildcard answers those that are due, and releases the other mappings.
 */
static void release_received(struct ext_peer *peer, const struct pw_msg *msg)
{
	uint64_t key = msg->wildcard ? EXT_ANY_KEY : pw_key(&msg->source, &msg->target);

	if (!msg->wildcard && !msg->status.code &&
	    ext_due_settle(peer, &pw_feature, key, msg->label))
		return;
	if (pw_peer(peer) && (msg->wildcard || !is_allowed(peer, msg)))
		apply(peer, msg, released);
	if (msg->wildcard)
		ext_due_settle(peer, &pw_feature, key, msg->label);
}

/* A T-PE's own segment is free for the asking if no peer has it. */
static struct pw_segment *requested_segment(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_segment *segment = named_segment(peer, msg);

	if (!segment)
		return msg->has_aiis ? pw_spe_place_request(peer, msg) : NULL;

	if (segment->pw->circuit) {
		segment = segment->pw->circuit->segment;
		if (!segment->peer)
			pw_segment_open(segment, peer);
		return segment->peer == peer ? segment : NULL;
	}
	return segment->peer == peer && (pw_other(segment)->peer || segment->request_fec) ? segment
											  : NULL;
}

static void requested(struct pw_segment *segment, const struct pw_msg *msg)
{
	if (msg->wildcard && !segment->sent_fec)
		return;
	pw_segment_fsm(segment, PW_EV_REQUEST_RECEIVED, 0);
	segment->request_id = msg->id;
	update(segment->pw, NULL);
}

/* RFC 8077, 4 and 7.3: a request is always answered. An S-PE with no mapping asks for one. */
static void request_received(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_segment *segment = msg->wildcard ? NULL : requested_segment(peer, msg);

	if (segment && !segment->pw->circuit && pw_other(segment)->peer &&
	    !pw_other(segment)->mapping && !pw_segment_request(pw_other(segment), msg->fec)) {
		pw_tear_down(segment->pw, PW_NO_RESOURCES);
		segment = NULL;
	}

	if (segment)
		requested(segment, msg);
	else if (msg->wildcard)
		apply(peer, msg, requested);
	else
		ext_peer_notify(peer, &pw_feature,
				&(struct ext_status){ S_NO_ROUTE, msg->id, msg->type });
}

/* RFC 5036, 3.5.9.1. A pseudowire that only the request has placed goes with it. */
static void abort_received(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_segment *segment = named_segment(peer, msg);
	struct stream *s;

	if (!segment || segment->peer != peer || !pw_segment_is(segment, PW_OWES_MAPPING) ||
	    segment->request_id != msg->request_id)
		return;
	s = ext_msg_begin();
	ext_encode_status(s, MSG_TYPE_NOTIFICATION,
			  &(struct ext_status){ S_LAB_REQ_ABRT, msg->id, msg->type });
	ext_encode_u32(s, TLV_TYPE_LABELREQUEST, msg->request_id);
	ext_peer_send(peer, &pw_feature, MSG_TYPE_NOTIFICATION, 0);

	pw_segment_fsm(segment, PW_EV_ABORT_RECEIVED, 0);
	if (!segment->pw->circuit && !segment->mapping && !pw_other(segment)->mapping)
		pw_tear_down(segment->pw, 0);
}

/* Unknown FEC for a mapping of ours, or any refusal of a request that we passed on */
static void refusal_received(struct ext_peer *peer, const struct pw_msg *msg)
{
	struct pw_segment *segment;

	frr_each (pw_segments, &pw_peer(peer)->segments, segment) {
		bool asked = msg->status.msg_type == MSG_TYPE_LABELREQUEST;

		if ((asked ? segment->asked_id : segment->sent_id) != msg->status.msg_id)
			continue;
		if (asked) {
			darr_free(segment->asked_fec);
			if (!segment->mapping)
				pw_segment_fail(segment, PW_AII_UNREACHABLE, NULL);
		} else if (segment->sent_fec) {
			pw_segment_fsm(segment, PW_EV_RELEASE_RECEIVED, 0);
			pw_segment_fail(segment, S_UNKNOWN_FEC, NULL);
		}
		return;
	}
}

/* As a router without the feature would, but for the answers to our own last words */
static void refuse(struct ext_peer *peer, const struct pw_msg *msg)
{
	if (msg->type == MSG_TYPE_ADDR)
		ext_peer_notify(peer, &pw_feature,
				&(struct ext_status){ S_UNSUP_ADDR, msg->id, msg->type });
	else if (msg->type == MSG_TYPE_LABELMAPPING)
		pw_send_release(peer, msg, PW_NO_RESOURCES);
	else if (msg->type == MSG_TYPE_LABELWITHDRAW)
		pw_send_release(peer, msg, 0);
	else if (msg->type == MSG_TYPE_LABELRELEASE)
		release_received(peer, msg);
}

void pw_receive(struct ext_peer *peer, const void *decoded)
{
	static struct ext_decoded unused;
	struct ext_msg raw;
	struct pw_msg msg;

	ext_msg_unpack(&raw, decoded);
	if (pw_mac_claims(&raw)) {
		pw_vpls_receive(peer, &raw);
		return;
	}
	pw_parse(&raw, &msg, &unused);
	ext_debug(&pw_feature, "from %pI4: %s, label %s, status 0x%x", &peer->id,
		  msg_name(msg.type), log_label(msg.label), msg.status.code);
	if (!pw_peer(peer) || (msg.addresses.at && !ext_peer_offers(peer, &pw_feature))) {
		refuse(peer, &msg);
		return;
	}

	switch (msg.type) {
	case MSG_TYPE_ADDR:
	case MSG_TYPE_ADDRWITHDRAW:
		pw_table_receive(peer, &msg);
		pw_spe_routes_changed();
		pw_circuits_review();
		break;
	case MSG_TYPE_LABELMAPPING:
		note_relay(peer, &msg);
		pw_wrong_c_bit_cancel(pw_peer(peer), &msg);
		mapping_received(peer, &msg);
		break;
	case MSG_TYPE_LABELWITHDRAW:
		if (EXT_STATUS_DATA(msg.status.code) == S_WRONG_CBIT)
			pw_wrong_c_bit_received(pw_peer(peer), &msg);
		else
			pw_send_release(peer, &msg, 0);
		apply(peer, &msg, withdrawn);
		break;
	case MSG_TYPE_LABELRELEASE:
		release_received(peer, &msg);
		break;
	case MSG_TYPE_LABELREQUEST:
		request_received(peer, &msg);
		break;
	case MSG_TYPE_LABELABORTREQ:
		abort_received(peer, &msg);
		break;
	case MSG_TYPE_NOTIFICATION:
		if (msg.fec.len && msg.status.msg_type != MSG_TYPE_LABELREQUEST)
			apply(peer, &msg, status_received);
		else
			refusal_received(peer, &msg);
		break;
	default:
		break;
	}
}

void pw_wildcard(struct ext_peer *peer, uint16_t type, uint32_t label)
{
	struct pw_msg msg = { .type = type, .wildcard = true, .label = label };

	/* ldpd withdraws its null labels so, and the Releases for that are not about us. */
	if (label != NO_LABEL && !IS_MPLS_UNRESERVED_LABEL(label))
		return;
	if (type == MSG_TYPE_LABELRELEASE)
		release_received(peer, &msg);
	else if (pw_peer(peer))
		apply(peer, &msg, withdrawn);
}
