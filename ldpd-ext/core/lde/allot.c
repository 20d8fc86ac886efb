// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes labels from ldpd's chunks, and holds each for a while before it returns them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/record.h"
#include "ldpd/ext/core/lde/recovery.h"

DEFINE_MTYPE_STATIC(LDP_EXT, ALLOT, "Label that is held");

/* A peer may send its Release before its kernel has left the label, as stock FRR does. */
#define SETTLE_SECONDS 3
/* LDP's default hold time, after which a peer that has heard nothing ends its session */
#define DOUBT_SECONDS 180

PREDECL_RBTREE_UNIQ(helds);
PREDECL_DLIST(ripening);

/* A label that has been given back */
struct held {
	struct helds_item item;
	/* It is in that queue unless it is pinned. */
	struct ripening_item ripening_item;
	uint64_t key;
	uint32_t label;
	bool inherited;
	time_t since;
};

static int held_cmp(const struct held *a, const struct held *b)
{
	return a->key != b->key ? numcmp(a->key, b->key) : numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(helds, struct held, item, held_cmp);
DECLARE_DLIST(ripening, struct held, ripening_item);

static struct helds_head helds = INIT_RBTREE_UNIQ(helds);
static struct ripening_head ripening = INIT_DLIST(ripening);

struct use {
	uint64_t key;
	uint32_t pins;
	struct held *held;
};

/* Both are darrs. The first is by label, and the second has the oldest first. */
static struct use *uses;
struct doubt {
	struct in_addr id;
	time_t since;
};

static struct doubt *doubts;

static struct ext_record record = { "ldpd.labels" };
static time_t doubt_seconds = DOUBT_SECONDS;
static bool configured, inheriting, on;
static struct event *timer;

static struct use *use_of(uint32_t label)
{
	return darr_ensure_i_mt(uses, label, MTYPE_ALLOT);
}

static void set_key(uint32_t label, uint64_t key)
{
	use_of(label)->key = key;
	if (on)
		ext_record_write(&record, label, key);
}

/* Holding */

static struct held *held_find(uint32_t label)
{
	return use_of(label)->held;
}

static struct held *held_for(uint64_t key)
{
	struct held *held = helds_find_gteq(&helds, &(struct held){ .key = key });

	return held && held->key == key ? held : NULL;
}

static void held_free(struct held *held)
{
	if (ripening_anywhere(held))
		ripening_del(&ripening, held);
	helds_del(&helds, held);
	use_of(held->label)->held = NULL;
	XFREE(MTYPE_ALLOT, held);
}

static void tick(struct event *event)
{
	time_t now = monotime(NULL);
	struct held *held;

	/* The kernel and the neighbors still have the labels of the last ldpd. */
	if (ext_recovery != EXT_RECOVERED)
		return;
	while (darr_len(doubts) && now - doubts[0].since > doubt_seconds)
		darr_remove(doubts, 0);
	while ((held = ripening_first(&ripening)) && now - held->since > SETTLE_SECONDS &&
	       !(darr_len(doubts) && doubts[0].since <= held->since)) {
		set_key(held->label, 0);
		lde_free_label(held->label);
		held_free(held);
	}
	if (on && !configured && !inheriting && !helds_count(&helds)) {
		ext_record_remove(&record);
		on = false;
	}
	if (ripening_count(&ripening) || darr_len(doubts))
		event_add_timer(master, tick, NULL, 1, &timer);
}

static void ripen(struct held *held)
{
	held->since = monotime(NULL);
	ripening_add_tail(&ripening, held);
	event_add_timer(master, tick, NULL, 1, &timer);
}

static struct held *hold(uint32_t label)
{
	struct held *held = XMALLOC(MTYPE_ALLOT, sizeof(*held));

	*held = (struct held){ .key = use_of(label)->key,
			       .label = label,
			       .inherited = ext_recovery == EXT_LISTENING };
	helds_add(&helds, held);
	use_of(label)->held = held;
	if (!use_of(label)->pins)
		ripen(held);
	return held;
}

void ext_label_give_back(uint32_t label)
{
	if (!on)
		lde_free_label(label);
	else if (lde_label_owned(label) && !held_find(label))
		hold(label);
}

void ext_label_pin(uint32_t label, int change)
{
	struct held *held;

	if (!IS_MPLS_UNRESERVED_LABEL(label))
		return;
	use_of(label)->pins += change;
	held = held_find(label);
	if (held && ripening_anywhere(held))
		ripening_del(&ripening, held);
	if (held && !use_of(label)->pins)
		ripen(held);
}

bool ext_label_is_pinned(uint32_t label)
{
	return label < darr_len(uses) && uses[label].pins;
}

void ext_labels_doubt(struct in_addr id)
{
	if (!on || (darr_len(doubts) && darr_last(doubts)->since == monotime(NULL) &&
		    IPV4_ADDR_SAME(&darr_last(doubts)->id, &id)))
		return;
	*darr_append_mt(doubts, MTYPE_ALLOT) = (struct doubt){ id, monotime(NULL) };
	event_add_timer(master, tick, NULL, 1, &timer);
}

void ext_labels_doubt_for(uint32_t seconds)
{
	doubt_seconds = MAX(seconds, DOUBT_SECONDS);
}

void ext_labels_trust(struct in_addr id)
{
	for (size_t i = darr_len(doubts); i--;)
		if (IPV4_ADDR_SAME(&doubts[i].id, &id))
			darr_remove(doubts, i);
}

/* Taking */

static void inherit(uint32_t label, uint64_t key)
{
	if (!lde_take_label(label)) {
		ext_record_write(&record, label, 0);
		return;
	}
	use_of(label)->key = key;
	hold(label)->inherited = true;
}

/* An earlier ldpd's labels can be taken only once zebra answers. */
static bool has_inherited(void)
{
	uint32_t label = inheriting ? lde_get_next_label() : NO_LABEL;

	if (label == NO_LABEL)
		return !inheriting;
	lde_free_label(label);
	inheriting = false;
	ext_labels_doubt((struct in_addr){});
	ext_record_read(&record, inherit);
	return true;
}

static uint32_t take(uint64_t key, bool fresh)
{
	struct held *held;
	uint32_t label;

	if (!has_inherited())
		return NO_LABEL;
	held = held_for(key);
	if (held && (held->inherited || !fresh) && lde_label_owned(held->label)) {
		label = held->label;
		held_free(held);
		return label;
	}

	/* A new zebra may have refused a chunk that had labels on hold, and granted it later. */
	do
		label = lde_get_next_label();
	while (label != NO_LABEL && held_find(label));
	if (label != NO_LABEL)
		set_key(label, key);
	return label;
}

uint32_t ext_label_take(uint64_t key)
{
	return take(key, false);
}

uint32_t ext_label_take_fresh(uint64_t key)
{
	return take(key, true);
}

bool ext_label_is_inherited(uint64_t key)
{
	const struct held *held = has_inherited() ? held_for(key) : NULL;

	return held && held->inherited;
}

bool ext_label_means(uint32_t label, uint64_t key)
{
	return use_of(label)->key == key;
}

void ext_label_adopt(uint32_t label, uint64_t key)
{
	if (lde_label_owned(label))
		set_key(label, key);
}

/* On and off */

bool ext_allot_is_on(void)
{
	return on;
}

void ext_allot_turn(bool wanted)
{
	configured = wanted;
	/*
	 * So that a router with no label of its own can be told from one that has lost its record
	 */
	if (wanted && !on)
		ext_record_write(&record, EXT_RECORD_FIRST, 0);
	on |= wanted;
	if (on)
		event_add_timer(master, tick, NULL, 1, &timer);
}

/* ldpd's own configuration may come before that of the extensions. */
void ext_allot_start(void)
{
	on = inheriting = ext_record_exists(&record);
}

void ext_allot_recovered(void)
{
	has_inherited();
	ext_labels_doubt((struct in_addr){});
}

void ext_allot_fini(void)
{
	event_cancel(&timer);
	while (helds_count(&helds))
		held_free(helds_first(&helds));
	darr_free(uses);
	darr_free(doubts);
}
