// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The mappings that an S-PE has refused for want of a route. Their T-PE cannot see BGP bring
 * one, and waits ever longer between its attempts. So the S-PE asks for the mapping again.
 */

#include <zebra.h>

#include "ldpd/ext/pw/lde/table.h"

/* A T-PE that still has the pseudowire tries again long before this. */
#define REMEMBERED_SECONDS 120

struct refused {
	struct pw_refused_item item;
	struct aii ends[2]; /* source and target */
	time_t at;
	uint16_t fec_len;
	uint8_t fec[];
};

static int refused_cmp(const struct refused *a, const struct refused *b)
{
	return memcmp(a->ends, b->ends, sizeof(a->ends));
}

DECLARE_RBTREE_UNIQ(pw_refused, struct refused, item, refused_cmp);

static struct event *expiry_timer;

static void drop(struct pw_peer *state, struct refused *entry)
{
	if (!entry)
		return;
	pw_refused_del(&state->refused, entry);
	XFREE(MTYPE_PSEUDOWIRE, entry);
}

static void expire(struct event *event)
{
	pw_refused_review();
}

void pw_refused_remember(struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct refused key = { .ends = { mapping->source, mapping->target }, .at = monotime(NULL) },
		       *entry;
	struct pw_peer *state = pw_peer(peer);

	drop(state, pw_refused_find(&state->refused, &key));
	if (!pw_config.has_bgp || !pw_config.is_spe ||
	    pw_refused_count(&state->refused) >= peer->limit ||
	    pw_table_has_way(&mapping->target, peer))
		return;
	entry = XMALLOC(MTYPE_PSEUDOWIRE, sizeof(*entry) + mapping->fec.len);
	*entry = key;
	entry->fec_len = mapping->fec.len;
	memcpy(entry->fec, mapping->fec.at, mapping->fec.len);
	pw_refused_add(&state->refused, entry);
	event_add_timer(master, expire, NULL, REMEMBERED_SECONDS, &expiry_timer);
}

static void review(struct pw_peer *state, struct refused *entry)
{
	if (pw_segment_find(&entry->ends[0], &entry->ends[1]) ||
	    monotime(NULL) - entry->at >= REMEMBERED_SECONDS) {
		drop(state, entry);
	} else if (pw_table_has_way(&entry->ends[1], state->peer)) {
		pw_send_request(state->peer, (struct ext_bytes){ entry->fec, entry->fec_len });
		drop(state, entry);
	} else {
		event_add_timer(master, expire, NULL, REMEMBERED_SECONDS, &expiry_timer);
	}
}

void pw_refused_review(void)
{
	struct refused *entry;

	ext_peer_each (peer)
		if (pw_peer(peer))
			frr_each_safe (pw_refused, &pw_peer(peer)->refused, entry)
				review(pw_peer(peer), entry);
}

void pw_refused_forget(struct pw_peer *state)
{
	while (pw_refused_count(&state->refused))
		drop(state, pw_refused_first(&state->refused));
}
