// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Following, annotating and retaining FECs that are ldpd's own or another feature's. Their
 * owners call the functions here, and those call the observers.
 */

#ifndef _LDP_EXT_CORE_LDE_OBSERVER_H
#define _LDP_EXT_CORE_LDE_OBSERVER_H

#include "ldpd/ext/core/lde/peer.h"

/* A plain FEC has no via. */
struct ext_fec_key {
	struct ext_prefix prefix;
	struct ext_prefix via;
};

static inline int ext_fec_key_cmp(const struct ext_fec_key *a, const struct ext_fec_key *b)
{
	return memcmp(a, b, sizeof(*a));
}

/* Of one of ldpd's own FECs, which must be a prefix */
extern struct ext_fec_key ext_plain_key(const struct fec *fec);

/* Every operation is optional. None is called unless a feature that has it is on. */
struct ext_fec_observer {
	const struct ext_feature *feature;
	/* Names each FEC that may look different, once things are still. */
	void (*changed)(const struct ext_fec_key *key);
	void (*pwid_changed)(const struct fec *fec);
	/* Whether the FEC is to stay advertised although it has no usable nexthop */
	bool (*retains)(const struct ext_fec_key *key);
	/* May append a TLV to a mapping that the peer is about to be sent. */
	void (*annotate)(struct stream *s, const struct ext_peer *peer,
			 const struct ext_fec_key *key);
	/* Any mapping. The annotation is what decode_annotation() made of its TLV, or NULL. */
	void (*mapping_received)(struct ext_peer *peer, const struct ext_fec_key *key,
				 const void *annotation);
};

extern void ext_fec_observe(const struct ext_fec_observer *observer);

/* For the owners of FECs */

/* Has changed() called for it soon. */
extern void ext_fec_changed(const struct ext_fec_key *key);

extern void ext_fec_plain_changed(const struct fec *fec);

extern bool ext_fec_is_retained(const struct ext_fec_key *key);

extern void ext_fec_mapping_received(struct ext_peer *peer, const struct ext_fec_key *key);

extern void ext_fec_annotate(struct stream *s, const struct ext_peer *peer,
			     const struct ext_fec_key *key);
/* Whether any observer that is on has annotate(), or retains() */
extern bool ext_fecs_are_annotated(void);
extern bool ext_fecs_are_retained(void);

extern void ext_observers_fini(void);

#endif /* _LDP_EXT_CORE_LDE_OBSERVER_H */
