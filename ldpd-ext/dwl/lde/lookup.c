// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels, for the features that stack them. */

#include <zebra.h>

#include "ldpd/ext/dwl/lde/dwl.h"

const char *dwl_lookup(const struct ext_prefix *prefix, bool prefer_link,
		       struct dwl_segment *segment)
{
	static char text[160];
	const struct dwl_fec *loser = NULL;

	if (!dwl_range.id)
		return "domain-wide-labels has no range";

	for (int turn = 0; turn < 2; turn++) {
		struct dwl_key key = { *prefix, .lm = prefer_link == (turn == 0) };
		const struct dwl_fec *fec = dwl_fec_find(&key);

		if (fec && fec->label != NO_LABEL) {
			*segment = (struct dwl_segment){ fec->label, key.lm };
			return NULL;
		}
		if (fec && fec->in_conflict)
			loser = fec;
	}

	if (loser)
		snprintfrr(text, sizeof(text), "the DWL of %pLP belongs to %s here", prefix,
			   dwl_conflict(loser));
	else
		snprintfrr(text, sizeof(text), "%pLP has no DWL", prefix);
	return text;
}

void dwl_segment_lsp(const struct ext_prefix *prefix, const struct dwl_segment *segment,
		     struct ext_lsp *lsp)
{
	struct ext_fec_key key = { *prefix };

	if (segment->by_link)
		dwl_lm_lsp(prefix, lsp);
	else
		ext_lsp_get(&key, lsp);
}
