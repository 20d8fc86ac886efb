// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows zebra's repairs, and ends a protected resource when nothing needs it any more. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

void resource_free(struct resource *resource)
{
	resource->config = NULL;
	resource->report.phase = PROTECT_AVAILABLE;
	resources_del(&protect_resources, resource);
	comebacks_review();
	backups_release(resource, true);
	bypasses_prune(resource);
	resource_update(resource);
	darr_free(resource->alternates);
	XFREE(MTYPE_PROTECT, resource);
	if (!resources_count(&protect_resources))
		turns_forget();
}

void protect_report_received(const void *message)
{
	const struct protect_report_msg *report = message;
	struct resource *resource;
	bool was_holding, moved;

	frr_each (resources, &protect_resources, resource)
		if (resource->id == report->resource)
			break;
	if (!resource)
		return;

	if (report->switched) {
		resource->has_switched = true;
		protect_note_switchover(resource, report);
	}

	/*
	 * We retain its FECs from the moment that the session ends. An older report knows nothing
	 * of that.
	 */
	if ((resource->signalled & ~report->failures) & 1U << PROTECT_SESSION)
		return;

	was_holding = protect_phase_holds(resource->report.phase);
	moved = report->held != resource->report.held || report->phase != resource->report.phase;
	resource->report = *report;
	if (resource->has_switched && !protect_phase_holds(report->phase)) {
		resource->has_switched = false;
		protect_note_revert(resource);
	}

	if (moved)
		ext_tunnels_changed();
	if (!was_holding || !moved || protect_phase_repairs(report->phase))
		return;
	backups_release(resource, false);

	/* The resource itself stays, to await the neighbor's return. */
	bypasses_prune(resource);
}

/* The neighbor has gone, and this one has its address. */
static bool has_taken_over(const struct ext_peer *peer, const struct resource *resource)
{
	return !ext_peer_by_id(resource->neighbor) &&
	       ext_peer_has_address(peer,
				    &resource->sent.gateways[!resource->sent.gateways[0].family]);
}

/* Returns true if it has just become protected. */
bool protect_review_peer(struct ext_peer *peer)
{
	bool protected = protect_covers(peer),
	     is_new = protected && !peer->data[protect_feature.index];
	const struct ext_link *link;
	struct resource *resource;

	peer->data[protect_feature.index] = protected ? peer : NULL;
	nnh_request(peer, protected);
	if (protected)
		darr_foreach_p (peer->links, link)
			resource_get(peer, link->ifindex);

	frr_each_safe (resources, &protect_resources, resource) {
		bool own = IPV4_ADDR_SAME(&resource->neighbor, &peer->id);

		if (own && protected) {
			comeback_note_links(resource);
			resource_update(resource);
		} else if (own || has_taken_over(peer, resource)) {
			resource_free(resource);
		}
	}
	return is_new;
}

/*
 * Before anything else hears of it, so that no label is withdrawn that a repair is
 * about to carry
 */
void protect_session_ended(const struct ext_peer *peer)
{
	struct resource *resource;

	frr_each (resources, &protect_resources, resource) {
		if (!IPV4_ADDR_SAME(&resource->neighbor, &peer->id))
			continue;
		resource_signal(resource, PROTECT_SESSION, true);
		resource->report.failures |= 1U << PROTECT_SESSION;
		if (!protect_phase_repairs(resource->report.phase))
			resource->report.phase = PROTECT_SWITCHING;
		comeback_start(resource);
	}
}
