// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the IGP's LDP synchronization from raising a link's metric during our own recovery. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/if.h"
#include "lib/ldp_sync.h"

#include "ldpd/ext/core/common/ifindexes.h"
#include "ldpd/ext/restart/ldpe/sync.h"

DEFINE_MTYPE_STATIC(LDP_EXT, RESTART_LINK, "Graceful restart of a link");

/* Those on which the earlier ldpd had a neighbor, until its session fails; a darr */
static ifindex_t *links;
static time_t opened_at;
static bool inherited;

static void link_from_lde(const struct ext_ipc *ipc)
{
	ifindex_t ifindex = *(const ifindex_t *)ipc->data;

	if (!ext_ifindex_find(links, ifindex))
		*darr_append_mt(links, MTYPE_RESTART_LINK) = ifindex;
}

/* A new IGP may ask before we are configured. A link that has come up since has no labels. */
bool restart_sync_is_kept(ifindex_t ifindex)
{
	const struct iface *iface = if_lookup(leconf, ifindex);

	if (!ext_ifindex_find(links, ifindex))
		return false;
	if (!iface)
		return inherited && !opened_at;
	return !opened_at ||
	       (iface->operative && MAX(iface->ipv4.uptime, iface->ipv6.uptime) <= opened_at);
}

static void say(ifindex_t ifindex, bool synchronized)
{
	struct ldp_igp_sync_if_state state = { ifindex, !synchronized };

	ldpe_imsg_compose_parent(IMSG_LDP_SYNC_IF_STATE_UPDATE, getpid(), &state, sizeof(state));
}

void restart_sync_tell_igp(const struct iface *iface)
{
	struct ldp_igp_sync_if_state_req request = {};

	if (!iface || iface->ldp_sync.wait_for_sync_timer)
		return;
	request.ifindex = iface->ifindex;
	strlcpy(request.name, iface->name, sizeof(request.name));
	ldp_sync_fsm_state_req(&request);
}

/* A new IGP starts with the highest metric, and may have asked before this ldpd was there. */
void restart_sync_inherit(void)
{
	const ifindex_t *link;

	inherited = true;
	darr_foreach_p (links, link)
		say(*link, true);
}

void restart_sync_open(void)
{
	opened_at = time(NULL);
}

void restart_sync_session_failed(struct nbr *nbr)
{
	struct adj *adj;

	RB_FOREACH (adj, nbr_adj_head, &nbr->adj_tree) {
		ifindex_t *link = adj->source.type == HELLO_LINK
					  ? ext_ifindex_find(links,
							     adj->source.link.ia->iface->ifindex)
					  : NULL;

		if (link)
			darr_remove(links, link - links);
	}
}

/* The timer waits for labels that have come by now, and until it ran the IGP would be told no. */
static void cut_wait_short(struct iface *iface)
{
	struct adj *adj = RB_ROOT(ia_adj_head, &iface->ipv4.adj_tree)
				  ?: RB_ROOT(ia_adj_head, &iface->ipv6.adj_tree);

	if (!adj || !iface->ldp_sync.wait_for_sync_timer || !restart_sync_is_kept(iface->ifindex))
		return;
	event_cancel(&iface->ldp_sync.wait_for_sync_timer);
	ldp_sync_fsm_adj_event(adj, LDP_SYNC_EVT_LDP_SYNC_COMPLETE);
}

void restart_sync_end(void)
{
	const ifindex_t *link;
	struct iface *iface;

	RB_FOREACH (iface, iface_head, &leconf->iface_tree)
		cut_wait_short(iface);
	darr_foreach_p (links, link)
		if (!if_lookup(leconf, *link))
			say(*link, false);
	darr_free(links);
	RB_FOREACH (iface, iface_head, &leconf->iface_tree)
		restart_sync_tell_igp(iface);
}

void restart_sync_init(void)
{
	ext_ipc_listen(EXT_IPC_RESTART_LINK, link_from_lde);
}

void restart_sync_fini(void)
{
	darr_free(links);
}
