// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A label information base for a plugin's own FECs, distributed downstream
 * unsolicited with liberal retention. It keeps what each peer has sent and been
 * sent, answers the peers, and applies ldpd's label filters and wildcards. The
 * plugin decides each FEC's label and forwarding.
 */

#ifndef _LDP_EXT_CORE_LDE_LIB_H
#define _LDP_EXT_CORE_LDE_LIB_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/codec/label.h"
#include "ldpd/ext/core/lde/fec.h"

/* What ldpd's label filters say of a FEC's prefix */
#define EXT_FEC_ALLOCATE  0x01
#define EXT_FEC_ADVERTISE 0x02
#define EXT_FEC_ACCEPT	  0x04
#define EXT_FEC_EXPNULL	  0x08

/* One FEC and one peer */
struct ext_binding {
	uint32_t received; /* or NO_LABEL */
	uint32_t sent;
	/* Some Release is due. */
	bool owes;
	/* It counts against the peer's limit. */
	bool charged;
	/* The received label is from an earlier session. */
	bool stale;
};

PREDECL_RBTREE_UNIQ(ext_fecs);

/* The first member of the plugin's own struct */
struct ext_fec {
	struct ext_fecs_item item;
	struct ext_fec_key key;
	uint8_t permits;
	uint16_t slots;
	uint16_t bound; /* the bindings that hold anything */
	uint32_t advertised;
	struct ext_binding *bindings; /* by the peer's slot */
};

static inline int ext_fec_cmp(const struct ext_fec *a, const struct ext_fec *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(ext_fecs, struct ext_fec, item, ext_fec_cmp);

struct ext_lib_peer;

struct ext_lib_ops {
	size_t fec_size;
	/* The element type that its FECs are sent as; with EXT_CP_NONE, a Prefix */
	enum ext_codepoint fec_type;

	void (*created)(struct ext_fec *fec);
	/* Brings forwarding up to date. Returns the label to advertise, or NO_LABEL. */
	uint32_t (*decide)(struct ext_fec *fec);
	/* Whether the FEC is to stay when no peer has a binding for it */
	bool (*is_local)(const struct ext_fec *fec);
	void (*deleted)(struct ext_fec *fec);
	/* Optional: adds the FEC's NHLFEs, so that other plugins can see it. */
	void (*lsp)(const struct ext_fec *fec, struct ext_lsp *lsp);
	void (*encode)(struct stream *s, const struct ext_codepoints *cps,
		       const struct ext_label_msg *msg, const struct ext_fec_elem *elem);
};

struct ext_lib {
	const struct ext_feature *feature;
	const struct ext_lib_ops *ops;
	struct ext_fecs_head fecs;
	struct ext_lib_peer *peers; /* by slot; a darr */
};

extern struct ext_lib *ext_libs[EXT_MAX_FEATURES + 1];

extern void ext_lib_init(struct ext_lib *lib, const struct ext_feature *feature,
			 const struct ext_lib_ops *ops);

/* For the FEC's label; see allot.h. */
extern uint64_t ext_lib_key(const struct ext_lib *lib, const struct ext_fec *fec);

extern struct ext_fec *ext_lib_find(struct ext_lib *lib, const struct ext_fec_key *key);
/* Makes the FEC if need be. ext_lib_update() must follow. */
extern struct ext_fec *ext_lib_get(struct ext_lib *lib, const struct ext_fec_key *key);
/* Has the plugin decide again and tells the peers. May free this FEC, and no other. */
extern void ext_lib_update(struct ext_lib *lib, struct ext_fec *fec);
extern void ext_lib_update_all(struct ext_lib *lib);

/* The FEC after the one given, or the first, among those with this prefix */
extern struct ext_fec *ext_lib_next_with(struct ext_lib *lib, const struct ext_prefix *prefix,
					 struct ext_fec *after);

/* The peer's label for the FEC, or NO_LABEL */
static inline uint32_t ext_fec_received(const struct ext_fec *fec, const struct ext_peer *peer)
{
	return peer->slot < fec->slots ? fec->bindings[peer->slot].received : NO_LABEL;
}

/* The same, but NO_LABEL also if the accept filters deny it */
extern uint32_t ext_lib_usable(const struct ext_lib *lib, const struct ext_fec *fec,
			       const struct ext_peer *peer);
/* The null label that an egress advertises for the FEC */
extern uint32_t ext_fec_null_label(const struct ext_fec *fec);
/* Whether we have dropped mappings that the peer may think we hold */
extern bool ext_lib_has_discarded(const struct ext_lib *lib, const struct ext_peer *peer);
/* Adds the "mapping" and "advertised-to" members to a row of state. */
extern void ext_lib_state(const struct ext_lib *lib, const struct ext_fec *fec, json_object *row);

extern void ext_lib_receive(struct ext_lib *lib, struct ext_peer *peer,
			    const struct ext_label_msg *msg);

/* For the core */
extern bool ext_lib_resend(struct ext_lib *lib, const struct ext_fec *fec,
			   const struct ext_peer *peer);
extern void ext_lib_peer_event(struct ext_lib *lib, struct ext_peer *peer,
			       enum ext_peer_event event);
extern void ext_lib_wildcard_received(struct ext_lib *lib, struct ext_peer *peer, int imsg_type,
				      const struct map *wcard);
extern void ext_lib_wildcard_sent(struct ext_lib *lib, struct ext_peer *peer,
				  const struct map *wcard);
extern uint32_t ext_lib_count_stale(const struct ext_lib *lib, const struct ext_peer *peer);
extern void ext_lib_filters_changed(struct ext_lib *lib);
extern void ext_lib_fini(struct ext_lib *lib);

#endif /* _LDP_EXT_CORE_LDE_LIB_H */
