// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a meter for each FEC that the prefix list permits. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/statistics/lde/statistics.h"

DEFINE_MTYPE_STATIC(LDP_EXT, COUNTED_FEC, "Counted FEC");

/* zebra reads each meter every second, and the other services need room in the map too. */
#define MOST_FECS (EXT_MOST_METERS / 2)

PREDECL_RBTREE_UNIQ(fecs);
PREDECL_DLIST(queue);

struct counted {
	struct fecs_item item;
	struct ext_fec_key key;
	/* Past the limit it is NULL, and the FEC waits for room. */
	struct ext_metered *metered;
	struct queue_item waiting;
};

static int counted_cmp(const struct counted *a, const struct counted *b)
{
	return ext_fec_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(fecs, struct counted, item, counted_cmp);
DECLARE_DLIST(queue, struct counted, waiting);

static struct fecs_head fecs = INIT_RBTREE_UNIQ(fecs);
static struct queue_head left_out = INIT_DLIST(left_out);

static bool has_room(void)
{
	return fecs_count(&fecs) - queue_count(&left_out) < MOST_FECS;
}

static void meter(struct counted *fec, const struct ext_lsp *lsp)
{
	char name[PREFIX_STRLEN];
	struct ext_nexthops set;

	if (queue_anywhere(fec) && !has_room())
		return;
	if (queue_anywhere(fec))
		queue_del(&left_out, fec);
	set.count = 0;
	for (size_t i = 0; i < lsp->count; i++)
		ext_nexthops_add(&set, &lsp->nhlfes[i].nexthop, NO_LABEL);
	snprintfrr(name, sizeof(name), "%pLP", &fec->key.prefix);
	ext_meter(&fec->metered,
		  &(struct ext_packets){ EXT_METER_FEC, name, .label = lsp->label, .set = &set,
					 .destinations = &fec->key.prefix,
					 .destination_count = 1 });
}

static void review(const struct ext_fec_key *key)
{
	struct counted wanted = { .key = *key }, *fec = fecs_find(&fecs, &wanted);
	struct ext_lsp lsp;

	if (statistics_prefix_list &&
	    ext_prefix_list_permits(statistics_prefix_list, &key->prefix) &&
	    ext_lsp_get(key, &lsp) && (lsp.count || IS_MPLS_UNRESERVED_LABEL(lsp.label))) {
		if (!fec) {
			fec = memcpy(XMALLOC(MTYPE_COUNTED_FEC, sizeof(*fec)), &wanted,
				     sizeof(*fec));
			fecs_add(&fecs, fec);
			queue_add_tail(&left_out, fec);
		}
		meter(fec, &lsp);
	} else if (fec) {
		if (queue_anywhere(fec))
			queue_del(&left_out, fec);
		ext_meter(&fec->metered, NULL);
		fecs_del(&fecs, fec);
		XFREE(MTYPE_COUNTED_FEC, fec);
	}
}

void statistics_fec_changed(const struct ext_fec_key *key)
{
	review(key);
	while (queue_count(&left_out) && has_room())
		review(&queue_first(&left_out)->key);
}

static void review_one(const struct ext_fec_key *key, void *arg)
{
	statistics_fec_changed(key);
}

void statistics_fecs_review(void)
{
	struct counted *fec;

	frr_each_safe (fecs, &fecs, fec)
		review(&fec->key);
	if (statistics_prefix_list)
		ext_fec_walk(review_one, NULL);
}

uint32_t statistics_fecs_left_out(void)
{
	return queue_count(&left_out);
}
