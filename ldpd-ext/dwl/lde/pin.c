// SPDX-License-Identifier: GPL-2.0-or-later
/* Each label leads as far along the path as it can. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/dwl/lde/dwl.h"

static char why[224];

static const char *doubt(const struct dwl_pinning *pinning, uint32_t reader,
			 const struct ext_prefix *prefix, const struct dwl_segment *segment)
{
	const char *reason = dwl_doubt(reader, prefix, segment);

	if (reason)
		snprintfrr(why, sizeof(why), "on %s, %s", pinning->noun, reason);
	return reason ? why : NULL;
}

static const char *label_for_router(const struct dwl_pinning *pinning, uint32_t router,
				    uint32_t reader, const struct ext_peer *peer, uint32_t *label)
{
	const struct ext_prefix *prefix = ext_ted_loopback(router);
	struct dwl_segment segment;

	if (peer) {
		*label = ext_fec_label_from(&(struct ext_fec_key){ *prefix }, peer);
		snprintfrr(why, sizeof(why), "%s needs a label for %pLP from %pI4", pinning->noun,
			   prefix, &peer->id);
		return IS_MPLS_UNRESERVED_LABEL(*label) ? NULL : why;
	}
	if (dwl_lookup(prefix, false, &segment)) {
		snprintfrr(why, sizeof(why), "%s needs a DWL for %pLP", pinning->noun, prefix);
		return why;
	}
	*label = segment.label;
	return doubt(pinning, reader, prefix, &segment);
}

static const char *label_for_link(const struct dwl_pinning *pinning,
				  const struct ext_ted_edge *edge, uint32_t *label)
{
	struct in_addr router = ext_ted_id(edge->to);
	struct dwl_segment segment;

	if (!edge->remote.family) {
		snprintfrr(
			why, sizeof(why),
			"%s needs a label for the link from %pLA to %pI4, which has no address in the IGP",
			pinning->noun, ext_ted_loopback(edge->from), &router);
		return why;
	}
	if (dwl_lookup(&edge->remote, true, &segment) || !segment.by_link) {
		snprintfrr(why, sizeof(why), "%s needs \"bind lm-address %pLA\" on %pI4",
			   pinning->noun, &edge->remote, &router);
		return why;
	}
	*label = segment.label;
	return doubt(pinning, edge->from, &edge->remote, &segment);
}

/*
 * Adds the labels that lead on from the end of edge "at". A plain router reads no DWL, so a shorter
 * step may succeed where the longest does not. "stuck" notes the ends that lead nowhere.
 */
static const char *add_segments(const struct dwl_pinning *pinning, size_t at, bool *stuck)
{
	const struct ext_ted_edge **path = pinning->path;
	struct ext_nexthop *nexthop = pinning->nexthop;
	size_t count = nexthop->label_count;
	char reason[sizeof(why)] = "";

	if (at + 1 == darr_len(path))
		return NULL;
	if (count == MPLS_MAX_LABELS) {
		snprintf(why, sizeof(why), "%s needs more labels than zebra can push",
			 pinning->noun);
		return why;
	}
	for (size_t end = darr_len(path) - 1; end >= at && end < darr_len(path); end--) {
		size_t to = MAX(end, at + 1);
		bool by_link = end == at;
		const char *refusal;

		if (stuck[to] ||
		    (!by_link && !pinning->leads(&path[at + 1], &path[to], pinning->arg)))
			continue;
		refusal = by_link ? label_for_link(pinning, path[to], &nexthop->labels[count])
				  : label_for_router(pinning, path[to]->to, path[at]->to,
						     at ? NULL : pinning->peer,
						     &nexthop->labels[count]);
		pinning->waypoints[count] = (struct dwl_waypoint){
			ext_ted_id(path[to]->to),
			by_link ? path[to]->remote : *ext_ted_loopback(path[to]->to), by_link
		};
		nexthop->label_count = count + 1;
		refusal = refusal ?: add_segments(pinning, to, stuck);
		if (!refusal)
			return NULL;
		if (!reason[0])
			strlcpy(reason, refusal, sizeof(reason));
	}
	stuck[at] = true;
	if (reason[0])
		strlcpy(why, reason, sizeof(why));
	return why;
}

const char *dwl_pin(const struct dwl_pinning *pinning)
{
	bool *stuck = XCALLOC(MTYPE_DWL_FEC, darr_len(pinning->path));
	const char *reason = add_segments(pinning, 0, stuck);

	XFREE(MTYPE_DWL_FEC, stuck);
	return reason;
}
