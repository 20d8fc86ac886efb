// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts the kernel's settings and zebra's reports into words. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/obstacle.h"

static char text[160];

const char *ext_label_obstacle(uint32_t label)
{
	if (!ext_kernel_has_mpls())
		return "not installed: the kernel has no MPLS; load mpls_router and restart zebra";
	if (!IS_MPLS_UNRESERVED_LABEL(label) || label < ext_kernel_table_size())
		return NULL;
	snprintf(text, sizeof(text),
		 "not installed: label %u needs net.mpls.platform_labels above it, which is %u",
		 label, ext_kernel_table_size());
	return text;
}

const char *ext_pop_obstacle(void)
{
	return ext_kernel_accepts_labels("lo")
		       ? NULL
		       : "labels cannot be popped here: set \"mpls enable\" on interface lo";
}

static const char *closed_text(const struct ext_interface *interface)
{
	snprintf(text, sizeof(text),
		 "labelled packets are dropped on arrival: set \"mpls enable\" on interface %s",
		 interface->name);
	return text;
}

const char *ext_input_obstacle(const struct ext_peer *peer, const struct ext_interface *only)
{
	const struct ext_link *link;

	darr_foreach_p (peer->links, link) {
		const struct ext_interface *interface = ext_interface_by_index(link->ifindex);

		if (interface && (!only || only == interface) &&
		    !ext_kernel_accepts_labels(interface->name))
			return closed_text(interface);
	}
	return NULL;
}

const char *ext_all_input_obstacle(void)
{
	const struct ext_interface *closed = NULL;
	const struct ext_link *link;

	ext_peer_each (peer) {
		darr_foreach_p (peer->links, link) {
			const struct ext_interface *interface =
				ext_interface_by_index(link->ifindex);

			if (interface && ext_kernel_accepts_labels(interface->name))
				return NULL;
			closed = closed ? closed : interface;
		}
	}
	return closed ? closed_text(closed) : NULL;
}

static const char *zebra_obstacle(uint64_t sent, uint32_t label)
{
	if (!ext_kernel_has_zebra())
		return "zebra is not running";
	if (ext_label_obstacle(label))
		return ext_label_obstacle(label);
	return ext_is_pending(sent) ? EXT_PENDING : NULL;
}

const char *ext_lsp_obstacle(uint64_t sent, uint32_t label)
{
	static const char *const causes[] = {
		[EXT_ABSENT] = "zebra cannot reach any next hop of label",
		[EXT_LOST] = "zebra is putting back label",
		[EXT_REFUSED] = "the kernel has refused label",
		[EXT_OVERRIDDEN] = "a static LSP or another daemon has label",
	};
	const char *reason = zebra_obstacle(sent, label);

	if (reason || !IS_MPLS_UNRESERVED_LABEL(label) || ext_kernel_label(label) == EXT_INSTALLED)
		return reason;
	if (!sent)
		return EXT_PENDING;
	snprintf(text, sizeof(text), "not installed: %s %u", causes[ext_kernel_label(label)],
		 label);
	return text;
}

const char *ext_route_obstacle(uint64_t sent, enum ext_route_kind kind,
			       const struct ext_prefix *prefix)
{
	static const char *const ours[] = {
		[EXT_ROUTE_PLAIN] = "an external prefix",
		[EXT_ROUTE_SOURCE_ROUTED] = "a source route",
		[EXT_ROUTE_SIGNALLED] = "a CR-LSP",
		[EXT_ROUTE_SESSION] = "the route for a returning neighbor's session",
	};
	const struct ext_route_outcome *route = ext_kernel_route(prefix);
	const char *reason = zebra_obstacle(sent, NO_LABEL);

	if (reason || !route || route->outcomes[kind] <= EXT_INSTALLED)
		return reason;

	if (route->outcomes[kind] == EXT_REFUSED)
		snprintfrr(text, sizeof(text),
			   "not installed: the kernel has refused the route to %pLP", prefix);
	else if (route->outcomes[kind] == EXT_NO_NEXTHOP)
		snprintfrr(text, sizeof(text),
			   "not installed: zebra can use no next hop of the route to %pLP", prefix);
	else if (route->winner == ZEBRA_ROUTE_LDP && route->winner_instance < array_size(ours))
		snprintfrr(text, sizeof(text), "%s has the traffic for %pLP",
			   ours[route->winner_instance], prefix);
	else
		snprintfrr(text, sizeof(text), "a %s route has the traffic for %pLP",
			   zebra_route_string(route->winner), prefix);
	return text;
}
