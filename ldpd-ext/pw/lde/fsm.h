// SPDX-License-Identifier: GPL-2.0-or-later
/* The signalling state of a pseudowire's segment. */

#ifndef _LDP_EXT_PW_LDE_FSM_H
#define _LDP_EXT_PW_LDE_FSM_H

struct pw_segment;

/* A state says which of these hold. */
#define PW_HAS_PEER	 1
#define PW_PEER_HAS_OURS 2
#define PW_HAS_THEIRS	 4
#define PW_OWES_MAPPING	 8

enum pw_state {
	PW_CLOSED,
	PW_IDLE = PW_HAS_PEER,
	PW_OFFERED = PW_IDLE | PW_PEER_HAS_OURS,
	PW_RECEIVED = PW_IDLE | PW_HAS_THEIRS,
	PW_ESTABLISHED = PW_OFFERED | PW_RECEIVED,
	/* The same, with a Label Request from the peer that our next mapping answers */
	PW_IDLE_ASKED = PW_IDLE | PW_OWES_MAPPING,
	PW_OFFERED_ASKED = PW_OFFERED | PW_OWES_MAPPING,
	PW_RECEIVED_ASKED = PW_RECEIVED | PW_OWES_MAPPING,
	PW_ESTABLISHED_ASKED = PW_ESTABLISHED | PW_OWES_MAPPING,
	PW_STATES,
};

enum pw_event {
	/* The caller has set the peer. */
	PW_EV_OPEN,
	PW_EV_CLOSE,
	/* It gives the peer, and any request, over to the pseudowire's other segment. */
	PW_EV_HAND_OVER,
	/* The caller has sent our mapping. */
	PW_EV_MAPPING_SENT,
	PW_EV_WITHDRAW,
	PW_EV_RELEASE_RECEIVED,
	/* The caller has stored the peer's mapping. */
	PW_EV_MAPPING_RECEIVED,
	/* The peer has withdrawn it, or has replaced it with one that we refuse. */
	PW_EV_MAPPING_LOST,
	PW_EV_REQUEST_RECEIVED,
	PW_EV_ABORT_RECEIVED,
	PW_EVENTS,
};

/* The only way to another state. The status goes into any Withdraw or Release that this sends. */
extern void pw_segment_fsm(struct pw_segment *segment, enum pw_event event, uint32_t status);
extern const char *pw_state_name(enum pw_state state);

#endif /* _LDP_EXT_PW_LDE_FSM_H */
