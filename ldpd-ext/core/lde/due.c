// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts the Releases that are due. */

#include <zebra.h>

#include "ldpd/ext/core/lde/due.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DUE, "Release that is due");

PREDECL_RBTREE_UNIQ(dues);

struct due {
	struct dues_item item;
	/* The peer's slot, and the feature */
	uint32_t debtor;
	uint32_t label;
	uint64_t key;
	uint32_t count;
};

static int due_cmp(const struct due *a, const struct due *b)
{
	if (a->debtor != b->debtor)
		return numcmp(a->debtor, b->debtor);
	return a->key != b->key ? numcmp(a->key, b->key) : numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(dues, struct due, item, due_cmp);

static struct dues_head dues = INIT_RBTREE_UNIQ(dues);

static uint32_t debtor_of(const struct ext_peer *peer, const struct ext_feature *feature)
{
	return peer->slot * (EXT_MAX_FEATURES + 1) + (feature ? feature->index + 1 : 0);
}

/* The debtor's next for the key, or after NULL its first */
static struct due *next_due(uint32_t debtor, uint64_t key, struct due *after)
{
	struct due *due = after ? dues_next(&dues, after)
				: dues_find_gteq(&dues,
						 &(struct due){ .debtor = debtor, .key = key });

	return due && due->debtor == debtor && (key == EXT_ANY_KEY || due->key == key) ? due : NULL;
}

static void due_free(struct ext_peer *peer, struct due *due)
{
	peer->releases_due--;
	ext_label_pin(due->label, -1);
	dues_del(&dues, due);
	XFREE(MTYPE_DUE, due);
}

void ext_due_add(struct ext_peer *peer, const struct ext_feature *feature, uint64_t key,
		 uint32_t label)
{
	struct due wanted = { .debtor = debtor_of(peer, feature), .label = label, .key = key };
	struct due *due = dues_find(&dues, &wanted);

	if (!peer->up)
		return;
	if (!due) {
		due = memcpy(XMALLOC(MTYPE_DUE, sizeof(wanted)), &wanted, sizeof(wanted));
		dues_add(&dues, due);
		ext_label_pin(label, 1);
		peer->releases_due++;
	}
	due->count++;
}

/* ldpd may withdraw a label twice for one Release, and does its own counting. */
bool ext_due_settle(struct ext_peer *peer, const struct ext_feature *feature, uint64_t key,
		    uint32_t label)
{
	uint32_t debtor = debtor_of(peer, feature);
	struct due *due = peer->releases_due ? next_due(debtor, key, NULL) : NULL, *next;
	bool settled = false;

	for (; due && (!settled || key == EXT_ANY_KEY || !feature); due = next) {
		next = next_due(debtor, key, due);
		if (label != NO_LABEL && label != due->label)
			continue;
		settled = true;
		if (!feature || !--due->count)
			due_free(peer, due);
	}
	return settled;
}

bool ext_due_exists(const struct ext_peer *peer, const struct ext_feature *feature, uint64_t key)
{
	return peer->releases_due && next_due(debtor_of(peer, feature), key, NULL);
}

void ext_dues_each(const struct ext_peer *peer, void (*each)(uint32_t label, void *arg), void *arg)
{
	struct due *due = NULL;

	while ((due = next_due(debtor_of(peer, NULL), EXT_ANY_KEY, due)))
		each(due->label, arg);
}

static void drop(struct ext_peer *peer, const struct ext_feature *feature)
{
	struct due *due;

	while ((due = next_due(debtor_of(peer, feature), EXT_ANY_KEY, NULL)))
		due_free(peer, due);
}

void ext_dues_forgive(struct ext_peer *peer, const struct ext_feature *feature)
{
	if (ext_due_exists(peer, feature, EXT_ANY_KEY))
		ext_labels_doubt(peer->id);
	drop(peer, feature);
}

void ext_dues_end(struct ext_peer *peer)
{
	ext_labels_doubt(peer->id);
	drop(peer, NULL);
	ext_feature_each (feature)
		drop(peer, feature);
}

void ext_dues_fini(void)
{
	struct due *due;

	while ((due = dues_pop(&dues)))
		XFREE(MTYPE_DUE, due);
}
