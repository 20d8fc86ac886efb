// SPDX-License-Identifier: GPL-2.0-or-later
/* Records the neighbors, so that the next ldpd knows whom to wait for. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/record.h"
#include "ldpd/ext/restart/lde/restart.h"

#define REVIEW_MS     10
#define IFINDEX_BITS  24
#define IFINDEX_MASK  ((1U << IFINDEX_BITS) - 1)
#define MOST_ADJACENT 255U

struct restart_absentee *restart_awaited;

static struct ext_record record = { RESTART_RECORD };
static struct event *review_timer;
static uint32_t written;

static void await(uint32_t index, uint64_t key)
{
	*darr_append_mt(restart_awaited, MTYPE_RESTART) = (struct restart_absentee){
		{ key >> 32 }, (uint32_t)key >> IFINDEX_BITS, (ifindex_t)(key & IFINDEX_MASK)
	};
	written = index - EXT_RECORD_FIRST + 1;
}

bool restart_roll_read(void)
{
	ext_record_read(&record, await);
	return ext_record_exists(&record);
}

void restart_roll_strike(struct in_addr id)
{
	for (size_t i = darr_len(restart_awaited); i--;)
		if (IPV4_ADDR_SAME(&restart_awaited[i].id, &id))
			darr_remove(restart_awaited, i);
}

uint32_t restart_adjacencies(const struct ext_peer *peer, ifindex_t ifindex)
{
	uint32_t count = !ifindex && peer->targeted;
	const struct ext_link *link;

	darr_foreach_p (peer->links, link)
		count += link->ifindex == ifindex;
	return count;
}

static void write_entry(uint32_t *count, const struct ext_peer *peer, ifindex_t ifindex)
{
	uint32_t adjacencies = MIN(restart_adjacencies(peer, ifindex), MOST_ADJACENT);

	if (adjacencies)
		ext_record_write(&record, EXT_RECORD_FIRST + (*count)++,
				 (uint64_t)peer->id.s_addr << 32 | adjacencies << IFINDEX_BITS |
					 (ifindex & IFINDEX_MASK));
}

static void review(struct event *event)
{
	const struct ext_link *link;
	uint32_t count = 0;

	darr_free(restart_awaited);
	if (!restart_own_reconnect()) {
		ext_record_remove(&record);
		written = 0;
		return;
	}
	ext_peer_each (peer) {
		write_entry(&count, peer, 0);
		darr_foreach_p (peer->links, link)
			write_entry(&count, peer, link->ifindex);
	}
	for (uint32_t rest = count; rest <= written; rest++)
		ext_record_write(&record, EXT_RECORD_FIRST + rest, 0);
	written = count;
}

/* Never at once, since the neighbors also go when ldpd exits. */
void restart_roll_review(void)
{
	if (ext_recovery == EXT_RECOVERED && (restart_own_reconnect() || record.keys))
		event_add_timer_msec(master, review, NULL, REVIEW_MS + written / 10, &review_timer);
}

void restart_roll_fini(void)
{
	event_cancel(&review_timer);
	darr_free(restart_awaited);
}
