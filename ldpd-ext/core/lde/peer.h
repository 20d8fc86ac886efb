// SPDX-License-Identifier: GPL-2.0-or-later
/* A neighbor with an operational session, as the plugins in lde see it. */

#ifndef _LDP_EXT_CORE_LDE_PEER_H
#define _LDP_EXT_CORE_LDE_PEER_H

#include "ldpd/ext/core/lde/directory.h"

/* What a peer has made one plugin store */
struct ext_usage {
	uint32_t stored;
	uint64_t bytes;
	uint32_t refused;
	bool full;
	bool logged;
};

struct ext_peer {
	struct lde_nbr *ln;
	struct in_addr id;
	/* A small number, for indexing arrays. A later peer may have it again. */
	unsigned int slot;
	uint16_t max_pdu_len;
	/* False while the plugins are being told that the session has ended */
	bool up;
	bool untrusted;
	/* It is restarting, and has no session. What it is sent is dropped. */
	bool away;
	/* How many of the extensions' messages it has sent */
	uint32_t heard;
	/* The plugins have yet to hear of it. */
	bool addresses_changed;

	bool targeted;
	struct ext_link *links; /* a darr, IPv4 first */
	/* The same as ldpe has them. During a restart, those above also keep the earlier ones. */
	bool now_targeted, keeps_links;
	struct ext_link *now_links;
	/* The two ends of the TCP connection */
	struct ext_prefix local, remote;

	/* Each has a bit for each feature. */
	uint32_t announced;
	uint32_t accepts;
	uint32_t offers;

	uint32_t limit;
	struct ext_usage usage[EXT_MAX_FEATURES];
	uint32_t labelled; /* the entries that may each take a label of ours */
	/* For how many labels; see due.h. */
	uint32_t releases_due;
	/* Each plugin's own, which it frees when the session has ended */
	void *data[EXT_MAX_FEATURES];
	/* The core's: what came with the message that is being dealt with */
	void *annotations[EXT_MAX_FEATURES];
};

/* Indexed by slot, with holes; a darr. */
extern struct ext_peer **ext_peers;
/* Our LSR ID, known from the first session on */
extern struct in_addr ext_router_id;

extern struct ext_peer *ext_peer_next(const struct ext_peer *after);
#define ext_peer_each(peer)                                                                        \
	for (struct ext_peer *peer = ext_peer_next(NULL); peer; peer = ext_peer_next(peer))

/* A new darr, for ext_state_by_id() */
extern struct in_addr *ext_peer_ids(void);

extern struct ext_peer *ext_peer_by_id(struct in_addr id);
/* By the addresses in its Address messages */
extern struct ext_peer *ext_peer_by_address(const struct ext_prefix *address);
extern struct ext_peer *ext_peer_listed(enum ext_listing listing, const struct ext_prefix *address);
extern bool ext_peer_has_address(const struct ext_peer *peer, const struct ext_prefix *address);
/* Whether its LSR ID or any of its addresses lies in the prefix */
extern bool ext_peer_is_within(const struct ext_peer *peer, const struct ext_prefix *prefix);
extern bool ext_peer_has_link(const struct ext_peer *peer, ifindex_t ifindex);
extern bool ext_peer_has_family(const struct ext_peer *peer, int family);

/* The feature is on, and the peer is trusted: we act on what it sends. */
static inline bool ext_peer_accepts(const struct ext_peer *peer, const struct ext_feature *feature)
{
	return peer->accepts & ext_feature_bit(feature);
}

/* As well as that, the peer is capable: we may send to it. */
static inline bool ext_peer_offers(const struct ext_peer *peer, const struct ext_feature *feature)
{
	return peer->offers & ext_feature_bit(feature);
}

/* Counts one more item that the peer makes us store. False if it is past its limit. */
extern bool ext_peer_charge(struct ext_peer *peer, const struct ext_feature *feature);
extern void ext_peer_refund(struct ext_peer *peer, const struct ext_feature *feature);
/* A message of the peer's that is kept changes its size, from or to 0. False if it may not grow. */
extern bool ext_peer_resize(struct ext_peer *peer, const struct ext_feature *feature, size_t before,
			    size_t after);
/* Charges for an item and its message: both, or neither. */
extern bool ext_peer_keep(struct ext_peer *peer, const struct ext_feature *feature, size_t size);

/* Encode a message's TLVs into the stream from ext_msg_begin(), then send it. */
extern struct stream *ext_msg_begin(void);
/* Whether it is within the peer's maximum PDU length. If not, ldpe would drop it. */
extern bool ext_msg_fits(const struct ext_peer *peer);
/* An id of 0 leaves the message ID to ldpe. */
extern void ext_peer_send(const struct ext_peer *peer, const struct ext_feature *feature,
			  uint16_t type, uint32_t id);
/* Sends a Notification. If the code is fatal, the session ends. */
extern void ext_peer_notify(const struct ext_peer *peer, const struct ext_feature *feature,
			    const struct ext_status *status);

/* Withdraws our capability and announces it again, so that both ends send everything anew. */
extern void ext_peer_renew(const struct ext_peer *peer, const struct ext_feature *feature);

/* Takes the peer through a restart, with one of the last three events. */
extern void ext_peer_restart(struct ext_peer *peer, enum ext_peer_event event);
/* Drops the links of a restarting peer whose interfaces have gone down. */
extern void ext_peer_review_links(struct ext_peer *peer);
/* How much of what it has sent to the features is stale */
DECLARE_HOOK(ext_peer_count_stale, (const struct ext_peer *peer), (peer));
extern uint32_t ext_peer_stale(const struct ext_peer *peer);

/* For events/ */

/* Something has happened to the peer that concerns these features. */
DECLARE_HOOK(ext_peer_event, (struct ext_peer *peer, uint32_t features, enum ext_peer_event event),
	     (peer, features, event));

/* NULL if the session has ended since ldpe sent its message. */
extern struct ext_peer *ext_peer_by_peerid(uint32_t peerid);
/* Takes ldpe's report of a session, which may be a new one. */
extern void ext_peer_report(uint32_t peerid, const struct ext_peer_status *status);
extern void ext_peer_down(struct ext_peer *peer);
/* Keeps what a codec has made of a TLV on the next message. With a length of 0 there is none. */
extern void ext_peer_annotation(struct ext_peer *peer, const struct ext_feature *feature,
				const void *data, size_t len);
/* Tells the plugins of any change in what the peers may send and be sent. */
extern void ext_peers_update(void);
extern void ext_peers_forget_capabilities(uint32_t features);
extern void ext_peers_state(struct ext_state *state);
extern void ext_peer_init(void);
extern void ext_peer_fini(void);

#endif /* _LDP_EXT_CORE_LDE_PEER_H */
