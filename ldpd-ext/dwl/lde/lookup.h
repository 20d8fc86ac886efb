// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels, as the plugins that stack them see them. */

#ifndef _LDP_EXT_DWL_LDE_LOOKUP_H
#define _LDP_EXT_DWL_LDE_LOOKUP_H

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/ted.h"

struct dwl_segment {
	uint32_t label;
	/* It is an LM-Address FEC, which leads over the link that has the address. */
	bool by_link;
};

/* Whether the label lies in the range that is in force */
extern bool dwl_in_range(uint32_t label);

/*
 * Section 8b: the label of the FEC that matches the prefix exactly. Where both
 * kinds do, prefer_link chooses. Returns NULL, or why there is none.
 */
extern const char *dwl_lookup(const struct ext_prefix *prefix, bool prefer_link,
			      struct dwl_segment *segment);
/*
 * Whether a router of the topology is known to have this label for the prefix. Returns NULL, or why
 * that is not known. A router outside the topology, EXT_TED_NONE, passes.
 */
extern const char *dwl_doubt(uint32_t reader, const struct ext_prefix *prefix,
			     const struct dwl_segment *segment);
/* This router's way along a segment that dwl_lookup() has found */
extern void dwl_segment_lsp(const struct ext_prefix *prefix, const struct dwl_segment *segment,
			    struct ext_lsp *lsp);

/* pin.c: the fewest labels that hold packets to a path in the topology */

/* Where one label leads */
struct dwl_waypoint {
	struct in_addr router;
	struct ext_prefix prefix;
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
	/*
	 * With the neighbor at the first edge's end, the first label is its own and need not be a
	 * DWL.
	 */
	const struct ext_peer *peer;

	/* The result: the labels, and a waypoint for each */
	struct ext_nexthop *nexthop;
	struct dwl_waypoint *waypoints;
};

/* Returns NULL, or why there are no such labels. The words are valid until the next call. */
extern const char *dwl_pin(const struct dwl_pinning *pinning);

#endif /* _LDP_EXT_DWL_LDE_LOOKUP_H */
