// SPDX-License-Identifier: GPL-2.0-or-later
/* The label stack for a path: draft-tian-mpls-lsp-source-route-01, sections 6 and 8. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/source_route/lde/source_route.h"

#define NOT_ADJACENT "is not adjacent to the hop before it in this router's IGP areas"

static char why[192];

static const char *not_strict(const struct ext_path_hop *hop, const char *cause)
{
	snprintfrr(why, sizeof(why), "strict hop %pLP %s", &hop->prefix, cause);
	return why;
}

/* This router's own part: the first label is swapped or popped here. */
static const char *first_segment(const struct ext_path_hop *hop, const struct dwl_segment *segment,
				 struct ext_nexthops *set)
{
	bool failed = false;
	struct ext_lsp lsp;

	dwl_segment_lsp(&hop->prefix, segment, &lsp);
	for (const struct ext_nhlfe *nhlfe = lsp.nhlfes; nhlfe < lsp.nhlfes + lsp.count; nhlfe++) {
		if (segment->by_link &&
		    ext_ted_link_has_failed(nhlfe->peer->id, nhlfe->nexthop.ifindex))
			failed = true;
		else if (hop->loose || ext_peer_is_within(nhlfe->peer, &hop->prefix))
			ext_nexthops_add(set, &nhlfe->nexthop, NO_LABEL);
	}
	if (set->count)
		return NULL;
	if (failed) {
		snprintfrr(why, sizeof(why), "the IGP has no adjacency on the link to %pLP",
			   &hop->prefix);
		return why;
	}
	if (lsp.count)
		return not_strict(
			hop,
			"is not the IGP's next hop; make it loose, or name an lm-address on the link");
	snprintfrr(why, sizeof(why), "no next hop has given a label for %pLP", &hop->prefix);
	return why;
}

/*
 * A computed path starts on a link of its own choice. It needs a label there only if it also ends
 * there.
 */
static const char *first_link(const struct ext_path *path, struct ext_nexthops *set)
{
	const struct ext_link *link = &path->first_link;
	const struct ext_peer *peer = ext_peer_by_address(&link->gateway)
					      ?: ext_peer_by_address(&path->hops->prefix);
	uint32_t router = peer && darr_len(path->hops) == 1 ? ext_ted_router(peer->id)
							    : EXT_TED_NONE;

	if (!peer || !ext_peer_has_link(peer, link->ifindex) ||
	    ext_ted_link_has_failed(peer->id, link->ifindex))
		return "its first link has failed";
	ext_nexthops_add(set, &(struct ext_nexthop){ link->gateway, .ifindex = link->ifindex },
			 router == EXT_TED_NONE
				 ? NO_LABEL
				 : ext_fec_label_from(&(struct ext_fec_key){ *ext_ted_loopback(
							      router) },
						      peer));
	return NULL;
}

/* The router at the end of this router's own part, as the topology has it */
static uint32_t first_router(const struct ext_path_hop *hop)
{
	const struct ext_peer *peer = ext_peer_by_address(&hop->prefix);
	uint32_t owner = ext_ted_owner(&hop->prefix);

	return owner == EXT_TED_NONE && peer && ext_prefix_is_host(&hop->prefix)
		       ? ext_ted_router(peer->id)
		       : owner;
}

/*
 * Another router's part, which moves *at to the router where it ends. A hop that the
 * topology does not have is taken on trust.
 */
static const char *later_segment(uint32_t *at, const struct ext_path_hop *hop,
				 const struct dwl_segment *segment)
{
	uint32_t to = ext_ted_owner(&hop->prefix), from = ext_ted_beside(*at, to);
	bool adjacent = false, detour = false;
	const char *doubt = dwl_doubt(from == EXT_TED_NONE ? *at : from, &hop->prefix, segment);

	*at = to;
	if (doubt || hop->loose)
		return doubt;
	if (segment->by_link)
		return ext_ted_has_link_to(from, &hop->prefix, at) ? NULL
								   : not_strict(hop, NOT_ADJACENT);
	if (from == EXT_TED_NONE || to == EXT_TED_NONE || from == to)
		return NULL;

	ext_ted_each_edge (edge, from) {
		if (edge->to == to)
			adjacent = true;
		else
			detour |= ext_spf_is_next_hop(edge, to);
	}
	if (!adjacent)
		return not_strict(hop, NOT_ADJACENT);
	return detour ? not_strict(
				hop,
				"is reached by a detour in the IGP; name an lm-address on the link")
		      : NULL;
}

const char *source_route_stack(const struct ext_path *path, struct ext_nexthops *set)
{
	const char *reason = ext_path_obstacle(path);
	size_t first = reason ? 0 : ext_path_own_hops(path);
	uint32_t at = EXT_TED_NONE;
	struct dwl_segment segment;

	set->count = 0;
	for (size_t i = first; !reason && i < darr_len(path->hops); i++) {
		const struct ext_path_hop *hop = &path->hops[i];

		if (i == first)
			at = first_router(hop);
		if (i == first && path->constraints) {
			reason = first_link(path, set);
			continue;
		}
		reason = dwl_lookup(&hop->prefix, !hop->loose, &segment);
		if (!reason)
			reason = i == first ? first_segment(hop, &segment, set)
					    : later_segment(&at, hop, &segment);

		for (size_t n = 0; !reason && i > first && n < set->count; n++) {
			if (ext_nexthop_add_label(&set->at[n], segment.label))
				continue;
			snprintf(why, sizeof(why),
				 "the stack is deeper than the %u labels that zebra can push",
				 MPLS_MAX_LABELS);
			reason = why;
		}
	}
	if (reason)
		set->count = 0;
	return reason;
}

static bool follows_igp(const struct ext_ted_edge *const *first,
			const struct ext_ted_edge *const *last, const void *search)
{
	return ext_search_follows_igp(search, first, last);
}

const char *source_route_hops(const struct ext_search *search, const struct ext_ted_edge **edges,
			      struct ext_path_hop **hops)
{
	struct dwl_waypoint waypoints[MPLS_MAX_LABELS];
	struct ext_nexthop nexthop = {};
	const char *reason = dwl_pin(&(struct dwl_pinning){ "the path", edges, follows_igp, search,
							    NULL, &nexthop, waypoints });

	*darr_appendz_mt(*hops, MTYPE_COURSE) = ext_strict_hop(edges[0]);
	for (size_t i = 0; !reason && i < nexthop.label_count; i++)
		*darr_appendz(*hops) = (struct ext_path_hop){ waypoints[i].prefix,
							      !waypoints[i].by_link };
	return reason;
}

const char *source_route_fecs(const struct ext_path *path, struct ext_oam_target *to)
{
	uint32_t router = ext_ted_owner(&path->hops->prefix);
	const char *reason = NULL;
	struct dwl_segment segment;

	/* A computed path has no label for its first link. */
	for (size_t i = path->constraints ? 1 : ext_path_own_hops(path);
	     !reason && i < darr_len(path->hops); i++) {
		const struct ext_path_hop *hop = &path->hops[i];

		reason = dwl_lookup(&hop->prefix, !hop->loose, &segment);
		if (!reason)
			to->fecs[to->fec_count++] = (struct ext_oam_fec){
				segment.by_link ? EXT_OAM_LM_ADDRESS : EXT_OAM_LDP, hop->prefix
			};
	}
	if (!reason && !to->fec_count)
		to->fecs[to->fec_count++] =
			(struct ext_oam_fec){ EXT_OAM_LDP, router == EXT_TED_NONE
								   ? path->hops->prefix
								   : *ext_ted_loopback(router) };
	return reason || to->set.count ? reason : "its path ends at this router";
}
