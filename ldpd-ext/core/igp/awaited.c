// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the IGP give its highest metric to each link whose LDP neighbor is not yet back. */

#include <zebra.h>

#include "lib/frrevent.h"
#include "lib/if.h"
#include "lib/ldp_sync.h"
#include "lib/libfrr.h"
#include "lib/vrf.h"

#include "ldpd/ext/core/igp/igp.h"

/* By then the IGP has made its new advertisement, and scheduled its SPF. */
#define ADVERTISED_MS 2

static const struct ext_igp *igp;
static struct event_loop *igp_loop;
static struct ext_awaited_links awaited;
static struct event *hurry_timer;

static bool is_among(const struct ext_awaited_links *links, ifindex_t ifindex)
{
	for (size_t i = 0; i < links->count; i++)
		if (links->at[i] == ifindex)
			return true;
	return false;
}

static int is_awaited(const struct interface *ifp)
{
	return ifp && ifp->vrf->vrf_id == VRF_DEFAULT && is_among(&awaited, ifp->ifindex);
}

void ext_igp_hurry(struct event **timer)
{
	struct event copy;

	if (!*timer)
		return;
	copy.func = (*timer)->func;
	copy.arg = (*timer)->arg;
	event_cancel(timer);
	event_add_timer_msec(igp_loop, copy.func, copy.arg, 0, timer);
}

static void hurry(struct event *event)
{
	igp->hurry();
}

static bool recost_missing(const struct ext_awaited_links *links,
			   const struct ext_awaited_links *from)
{
	bool any = false;

	for (size_t i = 0; i < links->count; i++) {
		struct interface *ifp = if_lookup_by_index(links->at[i], VRF_DEFAULT);

		if (!ifp || is_among(from, links->at[i]))
			continue;
		igp->recost(ifp);
		any = true;
	}
	return any;
}

/* A neighbor that took the link back before this router did would send our packets back. */
void ext_awaited_set(const struct ext_awaited_links *links)
{
	struct ext_awaited_links before = awaited;

	awaited = *links;
	recost_missing(&awaited, &before);
	if (recost_missing(&before, &awaited))
		event_add_timer_msec(igp_loop, hurry, NULL, ADVERTISED_MS, &hurry_timer);
}

static int stop(void)
{
	event_cancel(&hurry_timer);
	return 0;
}

void ext_awaited_init(struct event_loop *loop, const struct ext_igp *operations)
{
	igp_loop = loop;
	igp = operations;
	hook_register(ldp_sync_awaited, is_awaited);
	hook_register(frr_early_fini, stop);
}
