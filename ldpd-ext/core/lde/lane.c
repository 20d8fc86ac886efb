// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks zebra for a lane to each neighbor on a link whose transport address a destination covers. */

#include <zebra.h>

#include "ldpd/ext/core/common/lane.h"
#include "ldpd/ext/core/lde/lane.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, LANE, "Neighbor on a link");

PREDECL_RBTREE_UNIQ(neighbors);

/* It need not have a session. */
struct neighbor {
	struct neighbors_item item;
	struct ext_hello hello;
	bool sent;
};

static int neighbor_cmp(const struct neighbor *a, const struct neighbor *b)
{
	return numcmp(a->hello.id.s_addr, b->hello.id.s_addr);
}

DECLARE_RBTREE_UNIQ(neighbors, struct neighbor, item, neighbor_cmp);

static struct neighbors_head neighbors = INIT_RBTREE_UNIQ(neighbors);
static struct event *review_event;
static bool (*is_covered)(const struct ext_prefix *address);

static void set(struct neighbor *neighbor, bool wanted)
{
	const struct ext_hello *hello = &neighbor->hello;

	if (wanted != neighbor->sent)
		ext_zapi_send(&(struct ext_lane_msg){ EXT_ZAPI_LANE, hello->transport,
						      hello->gateway,
						      wanted ? hello->ifindex : 0 });
	neighbor->sent = wanted;
}

static void review(struct event *event)
{
	struct neighbor *neighbor;

	frr_each (neighbors, &neighbors, neighbor)
		set(neighbor, is_covered(&neighbor->hello.transport));
}

void ext_lanes_review(void)
{
	event_add_event(master, review, NULL, 0, &review_event);
}

void ext_lanes_resend(void)
{
	struct neighbor *neighbor;

	frr_each (neighbors, &neighbors, neighbor)
		neighbor->sent = false;
	ext_lanes_review();
}

static void on_link(const struct ext_ipc *ipc)
{
	struct neighbor key = { .hello = *(const struct ext_hello *)ipc->data };
	struct neighbor *neighbor = neighbors_find(&neighbors, &key);

	if (neighbor) {
		if (ext_prefix_cmp(&neighbor->hello.transport, &key.hello.transport) != 0)
			set(neighbor, false);
		neighbors_del(&neighbors, neighbor);
		XFREE(MTYPE_LANE, neighbor);
	}
	if (!key.hello.ifindex)
		return;
	neighbor = memcpy(XMALLOC(MTYPE_LANE, sizeof(key)), &key, sizeof(key));
	neighbors_add(&neighbors, neighbor);
	set(neighbor, is_covered(&neighbor->hello.transport));
}

void ext_lanes_init(bool (*covered)(const struct ext_prefix *address))
{
	is_covered = covered;
	ext_ipc_listen(EXT_IPC_ON_LINK, on_link);
}

void ext_lanes_fini(void)
{
	struct neighbor *neighbor;

	event_cancel(&review_event);
	while ((neighbor = neighbors_pop(&neighbors)))
		XFREE(MTYPE_LANE, neighbor);
}
