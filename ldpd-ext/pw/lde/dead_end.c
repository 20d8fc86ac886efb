// SPDX-License-Identifier: GPL-2.0-or-later
/* Where an S-PE last placed each pseudowire in vain, so that a retry may take another next hop. */

#include <zebra.h>

#include "lib/jhash.h"

#include "ldpd/ext/pw/lde/pw.h"

/* One entry may push out another, whose retry is then left to chance. */
static struct dead_end {
	struct aii ends[2];
	struct in_addr next_pe;
} dead_ends[256];

static uint32_t failures;

static struct dead_end *slot_of(const struct pw *pw)
{
	return &dead_ends[jhash(pw->ends, sizeof(pw->ends), 0) % array_size(dead_ends)];
}

void pw_dead_end_note(const struct pw *pw)
{
	const struct ext_peer *next = pw->segments[!pw->origin].peer;

	failures++;
	if (next)
		*slot_of(pw) = (struct dead_end){ { pw->ends[0], pw->ends[1] }, next->id };
}

bool pw_has_failed_at(const struct pw_msg *mapping, const struct ext_peer *next)
{
	const struct dead_end *last;
	struct pw key;

	pw_set_ends(&key, &mapping->source, &mapping->target);
	last = slot_of(&key);
	return next && IPV4_ADDR_SAME(&last->next_pe, &next->id) &&
	       memcmp(last->ends, key.ends, sizeof(key.ends)) == 0;
}

uint32_t pw_spread(const struct pw_msg *mapping)
{
	return jhash(mapping->fec.at, mapping->fec.len, failures) % UINT16_MAX;
}
