// SPDX-License-Identifier: GPL-2.0-or-later
/* AII reachability and multi-segment pseudowires. */

#ifndef _LDP_EXT_PW_LDE_PW_H
#define _LDP_EXT_PW_LDE_PW_H

#include "lib/darr.h"
#include "lib/pw.h"

#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/nht.h"
#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/core/lde/pace.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/pw/codec/codec.h"
#include "ldpd/ext/pw/common/feature.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/lde/config.h"
#include "ldpd/ext/pw/lde/fsm.h"
#include "ldpd/ext/pw/lde/reason.h"

DECLARE_MTYPE(PSEUDOWIRE);

PREDECL_RBTREE_UNIQ(pws);
PREDECL_DLIST(pw_segments);
PREDECL_DLIST(pw_learned);
PREDECL_RBTREE_UNIQ(pw_refused);
PREDECL_RBTREE_UNIQ(pw_answers);
PREDECL_RBTREE_UNIQ(pw_attachments);

/* The segment towards one end of a pseudowire */
struct pw_segment {
	struct pw_segments_item item;
	struct pw *pw;
	enum pw_state state;
	/* Each pointer is NULL in the states that do not have it. */
	struct ext_peer *peer;

	/* The peer's mapping, whose source is that end */
	struct ext_msg *mapping;
	uint32_t remote_label, remote_status;
	/* It is from an earlier session. */
	bool stale;

	/* Our mapping. The FEC is a darr. */
	uint8_t *sent_fec;
	uint64_t sent_digest;
	uint32_t sent_id, label, sent_status;
	/* Our Withdraws for a Wrong C-bit, each of which the peer may or may not answer */
	uint32_t releases_allowed;
	time_t wrong_c_bit_at;
	/* A Release may have crossed the second copy. */
	bool sent_twice;

	/* The peer's Label Request. One that has placed the pseudowire keeps its FEC, a darr. */
	uint32_t request_id;
	uint8_t *request_fec;
	/* The FEC of our own Label Request while it has no answer, a darr */
	uint8_t *asked_fec;
	uint32_t asked_id;
	uint64_t lsp_sent;

	/*
	 * At an S-PE: the frames that its peer sends, and the reservation for those that it is sent
	 */
	struct ext_metered *metered;
	struct pw_booking {
		ifindex_t ifindex;
		uint64_t rate;
	} booking;
};

/*
 * It ends here if it has a circuit. Otherwise it is switched, or has only a mapping
 * that is kept.
 */
struct pw {
	struct pws_item item;
	struct aii ends[2]; /* the lesser first */
	struct pw_segment segments[2];
	struct pw_circuit *circuit;
	/* The segment that the first mapping came from */
	uint8_t origin;
};

static inline int pw_cmp(const struct pw *a, const struct pw *b)
{
	return memcmp(a->ends, b->ends, sizeof(a->ends));
}

DECLARE_RBTREE_UNIQ(pws, struct pw, item, pw_cmp);
DECLARE_DLIST(pw_segments, struct pw_segment, item);

struct pw_peer {
	struct ext_peer *peer;
	struct pw_segments_head segments;
	struct pw_learned_head learned;
	bool has_our_prefixes;
	/* Some of its prefixes were past the limit. No message asks for addresses again. */
	bool routes_refused;
	/* Its prefixes go into BGP. */
	bool exported;
	/* At some time in this session: it was a next hop in BGP, and it has relayed a mapping. */
	bool in_bgp, switches;
	struct pw_refused_head refused;
	struct pw_answers_head answers;

	/* The LSP to it, or the link if it is directly attached */
	struct ext_nht *nht;
	struct ext_nexthops tunnel;
	bool tunnel_known;
	struct event *tunnel_timer;
};

/* An interface's connection to the label table. Clear it, and set "changed". */
struct pw_attachment {
	struct pw_attachments_item item;
	struct pw_circuit_msg sent;
	bool answered;
	uint64_t entry_sent, exit_sent;
	struct ext_wait install;
	uint64_t counters[PW_COUNTERS];
	/* Its obstacle may have changed, or its labels need installing again. */
	void (*changed)(struct pw_attachment *attachment);
};

extern struct pws_head pws;

static inline struct pw_peer *pw_peer(const struct ext_peer *peer)
{
	return peer ? peer->data[pw_feature.index] : NULL;
}

static inline struct pw_segment *pw_other(const struct pw_segment *segment)
{
	return &segment->pw->segments[segment == segment->pw->segments];
}

static inline const struct aii *pw_end(const struct pw_segment *segment)
{
	return &segment->pw->ends[segment != segment->pw->segments];
}

static inline bool pw_segment_is(const struct pw_segment *segment, unsigned int traits)
{
	return CHECK_FLAG(segment->state, traits);
}

static inline struct ext_bytes pw_segment_sent_fec(const struct pw_segment *segment)
{
	return (struct ext_bytes){ segment->sent_fec, darr_len(segment->sent_fec) };
}

/* Of our label for the frames that go to the source, whose mapping names these two AIIs */
static inline uint64_t pw_key(const struct aii *source, const struct aii *target)
{
	return ext_digest(ext_key("pw", source, sizeof(*source)), target, sizeof(*target));
}

static inline uint64_t pw_segment_key(const struct pw_segment *segment)
{
	return pw_key(pw_end(pw_other(segment)), pw_end(segment));
}

/* With no circuit: its first message waits, for a pseudowire of ours or for the next PE. */
static inline bool pw_is_only_kept(const struct pw *pw)
{
	return !pw->segments[!pw->origin].peer;
}

/* Stores the two in the order of a key, and returns the index of "end". */
static inline unsigned int pw_set_ends(struct pw *pw, const struct aii *end,
				       const struct aii *other)
{
	unsigned int index = aii_cmp(end, other) > 0;

	pw->ends[index] = *end;
	pw->ends[!index] = *other;
	return index;
}

/* advertise.c */
extern void pw_advertise_configure(void);
extern void pw_advertise_review(struct ext_peer *peer);
/* Whether a configured prefix, other than the default, covers it */
extern bool pw_advertise_covers(const struct aii *aii);
/* A sorted darr */
extern const struct aii_prefix *pw_advertised(void);

/* booking.c */
/* Whether the link towards the peer has so many bytes a second left */
extern bool pw_has_room(const struct ext_peer *peer, float rate);
/* Reserves what the two mappings ask for. False if that has grown, and there is no room for it. */
extern bool pw_book(struct pw *pw);
extern void pw_unbook(struct pw *pw);

/* dead_end.c */
/* The pseudowire is about to be torn down with a status. */
extern void pw_dead_end_note(const struct pw *pw);
/* Whether the last such teardown of the mapping's pseudowire had this next PE, which may be NULL */
extern bool pw_has_failed_at(const struct pw_msg *mapping, const struct ext_peer *next);
/* Picks among equal routes, and changes with every such teardown. */
extern uint32_t pw_spread(const struct pw_msg *mapping);
extern void pw_dead_ends_forget(void);

/* fsm.c */
extern bool pw_segment_mapping(const struct pw_segment *segment, struct pw_msg *mapping);

/* send.c */
extern void pw_send(const struct ext_peer *peer, const struct pw_msg *msg);
extern void pw_send_release(const struct ext_peer *peer, const struct pw_msg *cause,
			    uint32_t status);
/* Returns its message ID, or 0 if it is too long for the peer. */
extern uint32_t pw_send_request(const struct ext_peer *peer, struct ext_bytes fec);
/* For a message that the peer's Notification may name */
extern uint32_t pw_next_message_id(void);

/* wrong_c_bit.c */
extern void pw_wrong_c_bit_received(struct pw_peer *state, const struct pw_msg *withdraw);
/* The peer has gone on with this mapping, and so waits for no answer. */
extern void pw_wrong_c_bit_cancel(struct pw_peer *state, const struct pw_msg *mapping);
extern void pw_wrong_c_bits_forget(struct pw_peer *state);

/* segment.c */
/* The segment that faces "end", or NULL */
extern struct pw_segment *pw_segment_find(const struct aii *end, const struct aii *other);
extern struct pw_segment *pw_segment_get(const struct aii *end, const struct aii *other);
extern void pw_free(struct pw *pw);
/* Gives a closed segment its peer, if that is not NULL. */
extern void pw_segment_open(struct pw_segment *segment, struct ext_peer *peer);
/* Keeps the mapping. False if the peer is past its limit. */
extern bool pw_segment_store(struct pw_segment *segment, const struct pw_msg *mapping);
extern bool pw_segment_fits(const struct pw_segment *segment, const struct pw_msg *mapping,
			    const struct pw_switching_point *point);
/*
 * Makes the peer hold this mapping and its status, by whichever message that takes. The
 * last is the Notification that has changed the status, or NULL.
 */
extern void pw_segment_advertise(struct pw_segment *segment, const struct pw_msg *mapping,
				 const struct pw_switching_point *point,
				 const struct pw_msg *relayed);
/* Passes a Label Request on to the segment's peer. False if it is too long for that. */
extern bool pw_segment_request(struct pw_segment *segment, struct ext_bytes fec);
/* These two are for a pseudowire with no circuit. The second frees it. */
extern void pw_segment_drop_label(struct pw_segment *segment);
extern void pw_tear_down(struct pw *pw, uint32_t status);
/* Its own tunnel, or one further towards its end, has failed. */
extern bool pw_segment_is_cut(const struct pw_segment *segment);

/* refused.c */
extern void pw_refused_remember(struct ext_peer *peer, const struct pw_msg *mapping);
/* Asks again for those that have a route now. */
extern void pw_refused_review(void);
extern void pw_refused_forget(struct pw_peer *state);

/* spe.c */
extern void pw_spe_configure(void);
/* Places the mappings that were kept while ldpd was recovering. */
extern void pw_spe_review_kept(void);
extern void pw_spe_routes_changed(void);
extern void pw_spe_mapping(struct ext_peer *peer, const struct pw_msg *mapping);
/* With the status Notification that is the cause, or NULL */
extern void pw_spe_update(struct pw *pw, const struct pw_msg *notification);
/* For a pseudowire that has no state here. Returns the requester's segment, or NULL. */
extern struct pw_segment *pw_spe_place_request(struct ext_peer *peer, const struct pw_msg *request);
extern void pw_spe_withdrawn(struct pw_segment *segment, uint32_t status);
extern bool pw_has_looped(const struct pw_msg *mapping);
/* Why a mapping is only kept */
extern struct pw_reason pw_spe_why_kept(const struct pw *pw);

/* tunnel.c */
DECLARE_HOOK(pw_tunnel_changed, (struct pw_peer *state), (state));
extern void pw_tunnel_open(struct pw_peer *state);
extern void pw_tunnel_close(struct pw_peer *state);
extern void pw_tunnel_review(struct pw_peer *state);
/* The peer's addresses tell whose gateway another peer's route has. */
extern void pw_tunnel_review_others(const struct ext_peer *changed);
/* Those that lead to this transport address */
extern void pw_tunnels_review_at(const struct ext_prefix *address);
extern bool pw_tunnel_is_up(const struct ext_peer *peer);
/* A new peer's first messages may arrive before zebra has said whether it has a tunnel. */
extern bool pw_tunnel_is_awaited(const struct ext_peer *peer);
/* The reason to show for a missing tunnel: this one, unless the tunnel is awaited. */
extern const char *pw_tunnel_reason(const struct ext_peer *peer, const char *reason);
/* For state, which also shows a loss that is too young to signal. NULL if there is none. */
extern const char *pw_tunnel_obstacle(const struct ext_peer *peer);
/* The way to the peer with its label beneath; empty if there is no peer or label. */
extern void pw_nexthops(const struct ext_peer *peer, uint32_t label, struct ext_nexthops *set);
/* The longest frame that fits the narrowest of these links, or the widest; 0 if there is none */
extern uint32_t pw_room(const struct ext_nexthops *set, uint32_t options, bool widest);

/* attachment.c */
/* An ifindex of 0 detaches it. */
extern void pw_attach(struct pw_attachment *attachment, ifindex_t ifindex, bool bridged,
		      uint32_t exit_label);
/* With an empty set, frames cross in neither direction. The options are of enum pw_option. */
extern void pw_attachment_forward(struct pw_attachment *attachment, const struct ext_nexthops *set,
				  uint32_t options);
extern struct pw_reason pw_attachment_obstacle(const struct pw_attachment *attachment);
/* Why the kernel does not have the labels that pw_attachment_forward() gave it */
extern struct pw_reason pw_attachment_outcome(const struct pw_attachment *attachment);
/* That, or any other reason why one that has its labels from this peer carries no frames */
extern struct pw_reason pw_attachment_reason(const struct pw_attachment *attachment,
					     const struct ext_peer *peer);
/* To a new zebra */
extern void pw_attachments_replay(void);
extern void pw_attachment_hooks_init(void);

/* ports.c */
extern int pw_ports_wanted(void);

/* error.c */
extern const char *pw_status_name(uint32_t code);
/* A PW status word that is not 0, in words */
extern const char *pw_fault_text(uint32_t status);

/* receive.c */
extern void pw_receive(struct ext_peer *peer, const void *decoded);
extern void pw_wildcard(struct ext_peer *peer, uint16_t type, uint32_t label);
/* Fails the pseudowire, whether it ends or is switched here. */
extern void pw_segment_fail(struct pw_segment *segment, uint32_t status, const char *reason);

/* restart.c */
extern void pw_restart_peer_event(struct pw_peer *state, enum ext_peer_event event);
extern uint32_t pw_restart_count_stale(const struct ext_peer *peer);

/* state.c */
extern const struct ext_state_list pw_state[];

#endif /* _LDP_EXT_PW_LDE_PW_H */
