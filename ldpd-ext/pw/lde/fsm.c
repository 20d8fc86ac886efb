// SPDX-License-Identifier: GPL-2.0-or-later
/* The state table of a segment: RFC 8077, 6.2.3, 6.3 and 7. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/pw/lde/pw.h"

/* The actions, in the order in which they are taken */
enum {
	JOIN = 1 << 0,
	REFUSE = 1 << 1,
	WITHDRAW = 1 << 2,
	FORGET_OURS = 1 << 3,
	RELEASE = 1 << 4,
	FORGET_THEIRS = 1 << 5,
	LEAVE = 1 << 6,
	/* It marks a transition that has no action. */
	NOTHING = 1 << 7,
};

#define END_OURS   (WITHDRAW | FORGET_OURS)
#define END_THEIRS (RELEASE | FORGET_THEIRS)

/* An event that a state does not list changes nothing. */
/* clang-format off */
static const struct transition {
	uint8_t actions;
	uint8_t next;
} table[PW_STATES][PW_EVENTS] = {
	[PW_CLOSED] = {
		[PW_EV_OPEN]		 = { JOIN,	    PW_IDLE },
	},
	[PW_IDLE] = {
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_OFFERED },
		[PW_EV_MAPPING_RECEIVED] = { NOTHING,	    PW_RECEIVED },
		[PW_EV_REQUEST_RECEIVED] = { NOTHING,	    PW_IDLE_ASKED },
		[PW_EV_HAND_OVER]	 = { LEAVE,	    PW_CLOSED },
		[PW_EV_CLOSE]		 = { LEAVE,	    PW_CLOSED },
	},
	[PW_OFFERED] = {
		[PW_EV_WITHDRAW]	 = { END_OURS,	    PW_IDLE },
		[PW_EV_RELEASE_RECEIVED] = { FORGET_OURS,   PW_IDLE },
		[PW_EV_MAPPING_RECEIVED] = { NOTHING,	    PW_ESTABLISHED },
		[PW_EV_REQUEST_RECEIVED] = { NOTHING,	    PW_OFFERED_ASKED },
		[PW_EV_CLOSE]		 = { END_OURS | LEAVE, PW_CLOSED },
	},
	[PW_RECEIVED] = {
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_ESTABLISHED },
		[PW_EV_MAPPING_LOST]	 = { FORGET_THEIRS, PW_IDLE },
		[PW_EV_REQUEST_RECEIVED] = { NOTHING,	    PW_RECEIVED_ASKED },
		[PW_EV_CLOSE]		 = { END_THEIRS | LEAVE, PW_CLOSED },
	},
	[PW_ESTABLISHED] = {
		[PW_EV_WITHDRAW]	 = { END_OURS,	    PW_RECEIVED },
		[PW_EV_RELEASE_RECEIVED] = { FORGET_OURS,   PW_RECEIVED },
		[PW_EV_MAPPING_LOST]	 = { FORGET_THEIRS, PW_OFFERED },
		[PW_EV_REQUEST_RECEIVED] = { NOTHING,	    PW_ESTABLISHED_ASKED },
		[PW_EV_CLOSE]		 = { END_OURS | END_THEIRS | LEAVE, PW_CLOSED },
	},
	[PW_IDLE_ASKED] = {
		[PW_EV_ABORT_RECEIVED]	 = { NOTHING,	    PW_IDLE },
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_OFFERED },
		[PW_EV_MAPPING_RECEIVED] = { NOTHING,	    PW_RECEIVED_ASKED },
		[PW_EV_HAND_OVER]	 = { LEAVE,	    PW_CLOSED },
		[PW_EV_CLOSE]		 = { REFUSE | LEAVE, PW_CLOSED },
	},
	[PW_OFFERED_ASKED] = {
		[PW_EV_ABORT_RECEIVED]	 = { NOTHING,	    PW_OFFERED },
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_OFFERED },
		[PW_EV_WITHDRAW]	 = { END_OURS,	    PW_IDLE_ASKED },
		[PW_EV_RELEASE_RECEIVED] = { FORGET_OURS,   PW_IDLE_ASKED },
		[PW_EV_MAPPING_RECEIVED] = { NOTHING,	    PW_ESTABLISHED_ASKED },
		[PW_EV_CLOSE]		 = { REFUSE | END_OURS | LEAVE, PW_CLOSED },
	},
	[PW_RECEIVED_ASKED] = {
		[PW_EV_ABORT_RECEIVED]	 = { NOTHING,	    PW_RECEIVED },
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_ESTABLISHED },
		[PW_EV_MAPPING_LOST]	 = { FORGET_THEIRS, PW_IDLE_ASKED },
		[PW_EV_CLOSE]		 = { REFUSE | END_THEIRS | LEAVE, PW_CLOSED },
	},
	[PW_ESTABLISHED_ASKED] = {
		[PW_EV_ABORT_RECEIVED]	 = { NOTHING,	    PW_ESTABLISHED },
		[PW_EV_MAPPING_SENT]	 = { NOTHING,	    PW_ESTABLISHED },
		[PW_EV_WITHDRAW]	 = { END_OURS,	    PW_RECEIVED_ASKED },
		[PW_EV_RELEASE_RECEIVED] = { FORGET_OURS,   PW_RECEIVED_ASKED },
		[PW_EV_MAPPING_LOST]	 = { FORGET_THEIRS, PW_OFFERED_ASKED },
		[PW_EV_CLOSE]		 = { REFUSE | END_OURS | END_THEIRS | LEAVE, PW_CLOSED },
	},
};
/* clang-format on */

static const char *const event_names[PW_EVENTS] = {
	[PW_EV_OPEN] = "open",
	[PW_EV_CLOSE] = "close",
	[PW_EV_HAND_OVER] = "hand over",
	[PW_EV_MAPPING_SENT] = "mapping sent",
	[PW_EV_WITHDRAW] = "withdraw",
	[PW_EV_RELEASE_RECEIVED] = "release received",
	[PW_EV_MAPPING_RECEIVED] = "mapping received",
	[PW_EV_MAPPING_LOST] = "mapping lost",
	[PW_EV_REQUEST_RECEIVED] = "request received",
	[PW_EV_ABORT_RECEIVED] = "abort received",
};

const char *pw_state_name(enum pw_state state)
{
	static const char *const names[PW_STATES] = {
		[PW_CLOSED] = "closed",
		[PW_IDLE] = "idle",
		[PW_OFFERED] = "offered",
		[PW_RECEIVED] = "received",
		[PW_ESTABLISHED] = "established",
		[PW_IDLE_ASKED] = "idle-asked",
		[PW_OFFERED_ASKED] = "offered-asked",
		[PW_RECEIVED_ASKED] = "received-asked",
		[PW_ESTABLISHED_ASKED] = "established-asked",
	};

	return names[state];
}

bool pw_segment_mapping(const struct pw_segment *segment, struct pw_msg *mapping)
{
	static struct ext_decoded unused;

	memset(mapping, 0, sizeof(*mapping));
	return segment->mapping && pw_parse(segment->mapping, mapping, &unused) == 0;
}

/* A Release that may yet come could be taken for the answer to a later Withdraw. */
static void stop_allowing_releases(struct pw_segment *segment)
{
	if (segment->releases_allowed)
		ext_labels_doubt(segment->peer->id);
	segment->releases_allowed = 0;
}

/* Section 7.2 tells the peer not to answer a Wrong C-bit, and RFC 5036 tells it to. */
static void withdraw(struct pw_segment *segment, uint32_t status)
{
	pw_send(segment->peer, &(struct pw_msg){ .type = MSG_TYPE_LABELWITHDRAW,
						 .fec = pw_segment_sent_fec(segment),
						 .label = segment->label,
						 .status.code = status });
	if (status == S_WRONG_CBIT) {
		segment->releases_allowed++;
		segment->wrong_c_bit_at = monotime(NULL);
		/* An S-PE gives the label back, and nothing will say that the peer has left it. */
		if (!segment->pw->circuit)
			ext_labels_doubt(segment->peer->id);
		return;
	}
	stop_allowing_releases(segment);
	ext_due_add(segment->peer, &pw_feature, pw_segment_key(segment), segment->label);
}

static void forget_theirs(struct pw_segment *segment)
{
	ext_peer_refund(segment->peer, &pw_feature);
	ext_peer_resize(segment->peer, &pw_feature, segment->mapping->tlvs.len, 0);
	XFREE(MTYPE_PSEUDOWIRE, segment->mapping);
	segment->remote_label = NO_LABEL;
	segment->remote_status = 0;
}

static void leave(struct pw_segment *segment)
{
	if (segment->asked_fec)
		pw_send(segment->peer, &(struct pw_msg){ .type = MSG_TYPE_LABELABORTREQ,
							 .fec = { segment->asked_fec,
								  darr_len(segment->asked_fec) },
							 .label = NO_LABEL,
							 .has_request_id = true,
							 .request_id = segment->asked_id });
	darr_free(segment->asked_fec);
	if (segment->request_fec)
		ext_peer_refund(segment->peer, &pw_feature);
	darr_free(segment->request_fec);
	stop_allowing_releases(segment);
	pw_segments_del(&pw_peer(segment->peer)->segments, segment);
	segment->peer = NULL;
}

void pw_segment_fsm(struct pw_segment *segment, enum pw_event event, uint32_t status)
{
	const struct transition *step = &table[segment->state][event];
	char near[AII_TEXT_SIZE], far[AII_TEXT_SIZE];
	struct pw_msg mapping;

	if (!step->actions)
		return;
	ext_debug(&pw_feature, "segment from %s to %s, with %pI4: %s, %s, %s",
		  aii_text(pw_end(pw_other(segment)), near), aii_text(pw_end(segment), far),
		  &segment->peer->id, pw_state_name(segment->state), event_names[event],
		  pw_state_name(step->next));
	segment->state = step->next;

	if (step->actions & JOIN)
		pw_segments_add_tail(&pw_peer(segment->peer)->segments, segment);
	if (step->actions & REFUSE)
		ext_peer_notify(segment->peer, &pw_feature,
				&(struct ext_status){ S_NO_ROUTE, segment->request_id,
						      MSG_TYPE_LABELREQUEST });
	if (step->actions & WITHDRAW)
		withdraw(segment, status);
	if (step->actions & FORGET_OURS) {
		darr_free(segment->sent_fec);
		segment->sent_status = 0;
		segment->sent_twice = false;
	}
	if (step->actions & RELEASE && pw_segment_mapping(segment, &mapping))
		pw_send_release(segment->peer, &mapping, status);
	if (step->actions & FORGET_THEIRS)
		forget_theirs(segment);
	if (step->actions & LEAVE)
		leave(segment);
}
