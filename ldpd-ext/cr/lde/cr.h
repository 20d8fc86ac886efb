// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP and soft permanent LSPs. */

#ifndef _LDP_EXT_CR_LDE_CR_H
#define _LDP_EXT_CR_LDE_CR_H

#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/obstacle.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/cr/codec/codec.h"
#include "ldpd/ext/cr/common/feature.h"
#include "ldpd/ext/cr/lde/config.h"

DECLARE_MTYPE(CR_LSP);

#define CR_MAX_PATH	   128
#define CR_REQUEST_SECONDS 10

/* A status of our own that never goes on the wire */
#define CR_TIMED_OUT 0x3fffffff

PREDECL_RBTREE_UNIQ(cr_lsps);
PREDECL_RBTREE_UNIQ(cr_requests);
PREDECL_DLIST(cr_peer_lsps);
PREDECL_DLIST(cr_peer_outsegments);
PREDECL_DLIST(cr_pool_outsegments);
PREDECL_DLIST(cr_followers);

/* An LSP's way out of this router, as in RFC 3813: to a neighbor, or by an exit interface */
struct cr_outsegment {
	struct cr_requests_item request_item;
	struct cr_peer_outsegments_item peer_item;
	struct cr_pool_outsegments_item pool_item;
	struct cr_lsp *lsp;
	struct ext_peer *peer; /* or NULL, at an exit */
	struct cr_exit *exit;
	struct cr_pool *pool;
	struct ext_link link;
	bool adjacent; /* the link had an adjacency when it was chosen */
	bool in_igp;   /* and it has had one of the IGP's */
	uint64_t bandwidth;
	/* The part of it that no other out-segment of the same LSPID holds on this link */
	uint64_t counted;
	/* The TLVs of the request as it was sent; a darr */
	uint8_t *request;
	/* It has preempted other LSPs, or will do so only when its mapping comes. */
	bool has_preempted, owes_room;
	uint32_t request_id;
	uint32_t label; /* NO_LABEL until the mapping */
	/* The label is from an earlier session, and the request has been or will be repeated. */
	bool stale;
	struct event *timer;
	/* Once it has been replaced, it stays until the kernel has left it. */
	struct ext_wait handover;
};

/* RFC 3215, 2.2.5. An idle LSP does not exist. */
enum cr_state {
	CR_AWAITING_MAPPING,
	CR_ESTABLISHED,
	CR_AWAITING_RELEASE,
};

/* One request, and what has come of it. While it is being rerouted, an LSPID has two. */
struct cr_lsp {
	struct cr_lsps_item item;
	struct cr_id id;
	uint64_t serial;
	/* From its Path Identifier TLV, or 0. It replaces only an LSP that has the same. */
	uint32_t path_id;
	enum cr_state state;
	uint8_t holding;
	bool replaced;
	/* The request is from an earlier session. */
	bool stale;

	/* At the ingress there is no peer. There is no originator either once it has let go. */
	struct cr_peer_lsps_item peer_item;
	struct ext_peer *up;
	struct cr_originator *originator;
	uint32_t label;
	uint64_t sent;
	struct ext_metered *metered;
	/* The mapping that upstream will be sent once the kernel has the label, or NULL */
	struct cr_msg *mapping;
	struct ext_wait install;

	/* The out-segment in use, one that is to take its place, and one that it has replaced */
	struct cr_outsegment *out, *next, *old;
	struct cr_followers_item follow_item;
	struct cr_follow *follow;
	struct event *timer;

	struct ext_msg request;
	uint8_t request_tlvs[];
};

static inline int cr_id_cmp(const struct cr_id *a, const struct cr_id *b)
{
	if (a->ingress.s_addr != b->ingress.s_addr)
		return numcmp(ntohl(a->ingress.s_addr), ntohl(b->ingress.s_addr));
	return numcmp(a->local, b->local);
}

/* For the Releases that are due */
static inline uint64_t cr_id_key(const struct cr_id *id)
{
	return ext_digest(ext_key("cr", &id->ingress, sizeof(id->ingress)), &id->local,
			  sizeof(id->local));
}

static inline int cr_lsp_cmp(const struct cr_lsp *a, const struct cr_lsp *b)
{
	int order = cr_id_cmp(&a->id, &b->id);

	return order ? order : numcmp(a->serial, b->serial);
}

DECLARE_RBTREE_UNIQ(cr_lsps, struct cr_lsp, item, cr_lsp_cmp);
DECLARE_DLIST(cr_peer_lsps, struct cr_lsp, peer_item);
DECLARE_DLIST(cr_peer_outsegments, struct cr_outsegment, peer_item);

struct cr_peer {
	struct cr_peer_lsps_head lsps;
	struct cr_peer_outsegments_head outs;
};

/* Why something failed: a status, and the neighbor that sent it or whose loss caused it */
struct cr_error {
	uint32_t status;
	struct in_addr peer;
	const char *detail; /* or NULL; a constant if an originator is to hear of it */
	/* The router that a neighbor says could not take its next link, or 0 */
	struct in_addr refuser;
};

struct cr_noted_error {
	struct cr_id id;
	char text[224];
	time_t when;
};

/* Where a request goes from here */
struct cr_choice {
	bool egress;
	struct ext_prefix last_hop;
	/* What the next router is sent */
	struct ext_bytes route;
	bool name_next_router;
	/* The hop that the IGP was asked for, if it was */
	struct ext_prefix followed;
	unsigned int count;
	struct cr_way {
		struct ext_peer *peer;
		struct ext_link link;
	} ways[MULTIPATH_NUM];
};

extern struct cr_lsps_head cr_lsps;

static inline struct cr_peer *cr_peer(const struct ext_peer *peer)
{
	return peer->data[cr_feature.index];
}

/* table.c */
extern struct cr_lsp *cr_lsp_next_with(const struct cr_id *id, struct cr_lsp *after);
#define cr_each_with(lsp, id)                                                                      \
	for (struct cr_lsp *lsp = cr_lsp_next_with(id, NULL), *next_;                              \
	     lsp && (next_ = cr_lsp_next_with(id, lsp), 1); lsp = next_)
extern void cr_lsp_request(const struct cr_lsp *lsp, struct cr_msg *request);
extern void cr_lsp_nexthops(const struct cr_lsp *lsp, struct ext_nexthops *set);

/* The setting that keeps the kernel from switching the packets from upstream, or NULL */
extern const char *cr_lsp_obstacle(const struct cr_lsp *lsp);

/* For cr_lsp_fail() at a router that is not the ingress, where only the noted error outlives it */
extern struct cr_error cr_lsp_install_error(const struct cr_lsp *lsp);

/* error.c */
extern const char *cr_error_text(struct cr_error error);
/* Whether a link is to blame. The router before it goes to *refuser, or 0 if that is not known. */
extern bool cr_error_blames_link(struct cr_error error, struct in_addr *refuser);
extern void cr_error_note(const struct cr_id *id, struct cr_error error);
/* Its originator has gone, and another may get the same LSPID. */
extern void cr_error_forget(const struct cr_id *id);
/* The noted errors, the newest first; NULL past the last */
extern const struct cr_noted_error *cr_error_noted(size_t index);

/* route.c. Returns 0 or a status. */
extern uint32_t cr_choose(const struct cr_msg *request, bool ingress, struct cr_choice *choice);
extern void cr_follow(struct cr_lsp *lsp, const struct ext_prefix *hop);
/* Gives the callback each LSP that a change of this route may move. */
extern void cr_followers_of(const struct fec_node *fn, void (*callback)(struct cr_lsp *lsp));

/* exit.c */
/* Whether "terminate" allows it, and if so its next hop */
extern struct cr_error cr_exit_check(const struct cr_exit *exit, struct ext_prefix *gateway);
/* Takes the request's label on the interface of the last hop, and makes that the only way. */
extern struct cr_error cr_exit_take(struct cr_outsegment *out, const struct cr_msg *request,
				    struct cr_choice *choice);
extern void cr_exit_free(struct cr_outsegment *out);

/* outsegment.c */
extern struct cr_error cr_outsegment_open(struct cr_lsp *lsp, struct cr_msg *request,
					  struct cr_choice *choice, struct cr_outsegment **out);
/* Sends its request again, on a new session. False if it cannot be sent. */
extern bool cr_outsegment_repeat(struct cr_outsegment *out);
/* Takes the label of a mapping, and releases any that it had before. */
extern void cr_outsegment_relabel(struct cr_outsegment *out, uint32_t label);
/* Sends an Abort or a Release, whichever is due. Both take NULL, and clear the pointer. */
extern void cr_outsegment_close(struct cr_outsegment **out, uint32_t status);
extern void cr_outsegment_free(struct cr_outsegment **out);
extern struct cr_outsegment *cr_outsegment_by_request(const struct ext_peer *peer,
						      uint32_t request_id);
extern bool cr_fits(const struct ext_peer *peer, const struct cr_msg *msg);
extern void cr_send(const struct ext_peer *peer, const struct cr_msg *msg);

/* lsp.c */
/* What an LSP that starts here tells its originator */
DECLARE_HOOK(cr_lsp_established, (struct cr_originator *originator, struct cr_lsp *lsp),
	     (originator, lsp));
DECLARE_HOOK(cr_lsp_failed,
	     (struct cr_originator *originator, const struct cr_lsp *lsp, struct cr_error error),
	     (originator, lsp, error));
DECLARE_HOOK(cr_lsp_moved, (struct cr_originator *originator), (originator));
extern void cr_lsp_install(struct cr_lsp *lsp);
/*
 * Returns the LSP if it awaits a mapping. Otherwise upstream or the originator has had its
 * answer.
 */
extern struct cr_lsp *cr_lsp_start(const struct ext_msg *request, struct ext_peer *up,
				   struct cr_originator *originator);
extern void cr_lsp_mapped(struct cr_outsegment *out, const struct cr_msg *mapping);
/* Tears it down in both directions. */
extern void cr_lsp_fail(struct cr_lsp *lsp, struct cr_error error);
/* The neighbor has no state for the out-segment any more. */
extern void cr_lsp_downstream_lost(struct cr_outsegment *out, struct cr_error error);
/* The same, but the neighbor has yet to be told. */
extern void cr_lsp_downstream_failed(struct cr_outsegment *out, struct cr_error error);
/* Upstream has no state for it any more. */
extern void cr_lsp_end(struct cr_lsp *lsp, uint32_t status);
/* Fails it unless the answer to its repeated request comes in time. */
extern void cr_lsp_await_answer(struct cr_outsegment *out);
/* Stops waiting long for the answer to a request of our own. */
extern void cr_lsp_hasten(struct cr_lsp *lsp);
/* Takes it from its originator, and ends it once the kernel has left it. */
extern void cr_lsp_retire(struct cr_lsp *lsp);
extern void cr_lsp_reroute(struct cr_lsp *lsp);
extern void cr_lsp_reroute_soon(struct cr_lsp *lsp);
/* After a change of "terminate" */
extern void cr_lsps_review_exits(void);
extern void cr_lsp_hooks_init(void);

/* neighbor.c */
extern void cr_drop_peer(struct ext_peer *peer);
extern void cr_restart_peer_event(struct ext_peer *peer, enum ext_peer_event event);
extern uint32_t cr_count_stale(const struct ext_peer *peer);
extern void cr_review_links(struct ext_peer *peer);

/* ids.c: the local IDs of our own LSPs, which a graceful restart keeps */
extern uint32_t cr_id_take(const char *name);
extern void cr_id_give_back(uint32_t id);
extern void cr_ids_recovered(void);

/* receive.c */
extern void cr_receive(struct ext_peer *peer, const void *decoded);
extern void cr_wildcard(struct ext_peer *peer, uint16_t type, uint32_t label);

/* state.c */
extern const struct ext_state_list cr_state[];

#endif /* _LDP_EXT_CR_LDE_CR_H */
