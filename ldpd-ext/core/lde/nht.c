// SPDX-License-Identifier: GPL-2.0-or-later
/* Nexthop tracking. */

#include <zebra.h>

#include "ldpd/ext/core/lde/nht.h"

DEFINE_MTYPE_STATIC(LDP_EXT, NHT, "Tracked route");

static int nht_cmp(const struct ext_nht *a, const struct ext_nht *b)
{
	return ext_prefix_cmp(&a->prefix, &b->prefix);
}

DECLARE_RBTREE_UNIQ(ext_nhts, struct ext_nht, item, nht_cmp);

static struct ext_nhts_head nhts = INIT_RBTREE_UNIQ(nhts);

static void send_nht(const struct ext_nht *nht, bool add)
{
	struct ext_prefix_event event = { nht->prefix, add };

	ext_ipc_send(PROC_MAIN, EXT_IPC_NHT, &event, sizeof(event));
}

static struct ext_nht *nht_find(const struct ext_prefix *prefix)
{
	struct ext_nht key = { .prefix = *prefix };

	return ext_nhts_find(&nhts, &key);
}

struct ext_nht *ext_nht_get(const struct ext_prefix *prefix)
{
	struct ext_nht *nht = nht_find(prefix);

	if (!nht) {
		nht = XCALLOC(MTYPE_NHT, sizeof(*nht));
		nht->prefix = *prefix;
		ext_nhts_add(&nhts, nht);
		send_nht(nht, true);
	}
	nht->users++;
	return nht;
}

void ext_nht_put(struct ext_nht **pointer)
{
	struct ext_nht *nht = *pointer;

	*pointer = NULL;
	if (!nht || --nht->users)
		return;
	send_nht(nht, false);
	ext_nhts_del(&nhts, nht);
	XFREE(MTYPE_NHT, nht->nexthops);
	XFREE(MTYPE_NHT, nht);
}

const char *ext_nht_reason(const struct ext_nht *nht, const char *reason)
{
	return nht && !nht->answered ? "waiting for zebra to look up the route" : reason;
}

struct ext_nht *ext_nht_store(const struct ext_nht_update *update)
{
	struct ext_nht *nht = nht_find(&update->prefix);
	size_t size = update->count * sizeof(update->nexthops[0]);

	if (!nht)
		return NULL;

	XFREE(MTYPE_NHT, nht->nexthops);
	if (size)
		nht->nexthops = memcpy(XMALLOC(MTYPE_NHT, size), update->nexthops, size);
	memcpy(nht->labelled, update->labelled, sizeof(nht->labelled));
	nht->answered = true;
	nht->count = update->count;
	nht->route_type = update->route_type;
	nht->exact = update->exact;

	nht->users++;
	return nht;
}

void ext_nht_replay(void)
{
	struct ext_nht *nht;

	frr_each (ext_nhts, &nhts, nht)
		send_nht(nht, true);
}
