// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels, as the plugins that stack them see them. */

#ifndef _LDP_EXT_DWL_LDE_LOOKUP_H
#define _LDP_EXT_DWL_LDE_LOOKUP_H

#include "ldpd/ext/core/lde/fec.h"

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

#endif /* _LDP_EXT_DWL_LDE_LOOKUP_H */
