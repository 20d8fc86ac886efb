// SPDX-License-Identifier: GPL-2.0-or-later
/* Holds the lanes that ldpd has asked for. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/keeper/lane.h"
#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/core/zebra/zebra.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_LANE, "Route for LDP's own packets");

PREDECL_RBTREE_UNIQ(lanes);

struct lane {
	struct lanes_item item;
	struct ext_prefix transport;
	struct ext_wish wish;
	bool stale;
};

static int lane_cmp(const struct lane *a, const struct lane *b)
{
	return ext_prefix_cmp(&a->transport, &b->transport);
}

DECLARE_RBTREE_UNIQ(lanes, struct lane, item, lane_cmp);

static struct lanes_head lanes = INIT_RBTREE_UNIQ(lanes);

static void lane_free(struct lane *lane)
{
	ext_wish_drop(&lane->wish);
	lanes_del(&lanes, lane);
	XFREE(MTYPE_EXT_LANE, lane);
}

static void changed(struct ext_wish *wish)
{
	if (wish->obstacle)
		zlog_warn("%s", wish->obstacle);
}

static void received(const void *message)
{
	const struct ext_lane_msg *wanted = message;
	struct lane key = { .transport = wanted->transport, .wish = { changed } },
		    *lane = lanes_find(&lanes, &key);

	if (!wanted->ifindex) {
		if (lane)
			lane_free(lane);
		return;
	}
	if (!lane) {
		lane = memcpy(XMALLOC(MTYPE_EXT_LANE, sizeof(key)), &key, sizeof(key));
		lanes_add(&lanes, lane);
	}
	lane->stale = false;
	ext_want_lane(&lane->wish, wanted);
}

static int age(enum ext_staleness what)
{
	struct lane *lane;

	frr_each_safe (lanes, &lanes, lane)
		if (ext_ages_out(&lane->stale, what))
			lane_free(lane);
	return 0;
}

void ext_lanes_start(void)
{
	ext_ldpd_listen(EXT_ZAPI_LANE, received);
	hook_register(ext_aging, age);
}
