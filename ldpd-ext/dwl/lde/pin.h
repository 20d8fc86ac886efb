// SPDX-License-Identifier: GPL-2.0-or-later
/* The fewest labels that hold packets to a path in the topology. */

#ifndef _LDP_EXT_DWL_LDE_PIN_H
#define _LDP_EXT_DWL_LDE_PIN_H

#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/dwl/lde/lookup.h"

/* Where one label leads */
struct dwl_waypoint {
	struct ext_prefix prefix;
	struct in_addr router;
	bool by_link;
};

struct dwl_pinning {
	/* What the reasons call the path */
	const char *noun;
	/* A darr. The first edge leaves this router, and needs no label. */
	const struct ext_ted_edge **path;
	/* Whether the IGP may be left to lead from the start of one edge to the end of another */
	bool (*leads)(const struct ext_ted_edge *const *first,
		      const struct ext_ted_edge *const *last, const void *arg);
	const void *arg;
	/* With the neighbor at the first edge's end, the first label is its own and need not be a DWL. */
	const struct ext_peer *peer;

	/* The result: the labels, and a waypoint for each */
	struct ext_nexthop *nexthop;
	struct dwl_waypoint *waypoints;
};

/* Returns NULL, or why there are no such labels. The words are valid until the next call. */
extern const char *dwl_pin(const struct dwl_pinning *pinning);

#endif /* _LDP_EXT_DWL_LDE_PIN_H */
