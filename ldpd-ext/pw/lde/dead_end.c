// SPDX-License-Identifier: GPL-2.0-or-later
/* Where an S-PE last placed each pseudowire in vain, so that a retry may take another next hop. */

#include <zebra.h>

#include "lib/jhash.h"

#include "ldpd/ext/pw/lde/pw.h"

/* A T-PE that still has the pseudowire tries again long before this. */
#define REMEMBERED_SECONDS 120

PREDECL_RBTREE_UNIQ(dead_ends);
PREDECL_DLIST(by_age);

struct dead_end {
	struct dead_ends_item item;
	struct by_age_item age_item;
	struct aii ends[2];
	struct in_addr next_pe;
	time_t at;
};

static int dead_end_cmp(const struct dead_end *a, const struct dead_end *b)
{
	return memcmp(a->ends, b->ends, sizeof(a->ends));
}

DECLARE_RBTREE_UNIQ(dead_ends, struct dead_end, item, dead_end_cmp);
DECLARE_DLIST(by_age, struct dead_end, age_item);

static struct dead_ends_head dead_ends = INIT_RBTREE_UNIQ(dead_ends);
static struct by_age_head by_age = INIT_DLIST(by_age);
static struct event *timer;
static uint32_t failures;

static struct dead_end *find(const struct pw *pw)
{
	return dead_ends_find(&dead_ends,
			      &(struct dead_end){ .ends = { pw->ends[0], pw->ends[1] } });
}

static void drop(struct dead_end *entry)
{
	dead_ends_del(&dead_ends, entry);
	by_age_del(&by_age, entry);
	XFREE(MTYPE_PSEUDOWIRE, entry);
}

static void expire(struct event *event)
{
	struct dead_end *entry;

	while ((entry = by_age_first(&by_age)) && monotime(NULL) - entry->at >= REMEMBERED_SECONDS)
		drop(entry);
	if (entry)
		event_add_timer(master, expire, NULL, REMEMBERED_SECONDS, &timer);
}

/* Past the state limit of the PE that has asked, the oldest entry makes room. */
void pw_dead_end_note(const struct pw *pw)
{
	const struct ext_peer *from = pw->segments[pw->origin].peer;
	const struct ext_peer *next = pw->segments[!pw->origin].peer;
	struct dead_end *entry = find(pw);

	failures++;
	if (!from || !next)
		return;
	if (!entry && by_age_count(&by_age) >= from->limit)
		entry = by_age_first(&by_age);
	if (entry)
		drop(entry);
	entry = XMALLOC(MTYPE_PSEUDOWIRE, sizeof(*entry));
	*entry = (struct dead_end){ .ends = { pw->ends[0], pw->ends[1] },
				    .next_pe = next->id,
				    .at = monotime(NULL) };
	dead_ends_add(&dead_ends, entry);
	by_age_add_tail(&by_age, entry);
	event_add_timer(master, expire, NULL, REMEMBERED_SECONDS, &timer);
}

bool pw_has_failed_at(const struct pw_msg *mapping, const struct ext_peer *next)
{
	const struct dead_end *last;
	struct pw key;

	pw_set_ends(&key, &mapping->source, &mapping->target);
	last = find(&key);
	return last && next && IPV4_ADDR_SAME(&last->next_pe, &next->id);
}

uint32_t pw_spread(const struct pw_msg *mapping)
{
	return jhash(mapping->fec.at, mapping->fec.len, failures) % UINT16_MAX;
}

void pw_dead_ends_forget(void)
{
	event_cancel(&timer);
	while (by_age_count(&by_age))
		drop(by_age_first(&by_age));
}
