// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the code points from the configuration. */

#include <zebra.h>

#include "lib/yang.h"
#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/common/codepoint.h"

static const char *const names[EXT_CP_COUNT] = {
	[EXT_CP_EXPERIMENT_ID] = "experiment-id",
	[EXT_CP_RESOLUTION_NEXTHOP_TLV] = "resolution-nexthop-tlv",
	[EXT_CP_NEXT_NEXTHOP_TLV] = "next-nexthop-tlv",
	[EXT_CP_AII_CAPABILITY] = "aii-capability",
	[EXT_CP_RESOLUTION_NEXTHOP_CAPABILITY] = "resolution-nexthop-capability",
	[EXT_CP_LM_ADDRESS_CAPABILITY] = "lm-address-capability",
	[EXT_CP_LM_ADDRESS_FEC] = "lm-address-fec",
	[EXT_CP_AII_ADDRESS_FAMILY] = "aii-address-family",
	[EXT_CP_INCOMPATIBLE_RESOLUTION_NEXTHOP] = "incompatible-resolution-nexthop",
	[EXT_CP_MISSING_RESOLUTION_NEXTHOP] = "missing-resolution-nexthop",
	[EXT_CP_MISSING_FEC_TLV] = "missing-fec-tlv",
	[EXT_CP_LABEL_VALUE_NOT_AVAILABLE] = "label-value-not-available",
	[EXT_CP_DWL_CONFLICT] = "dwl-conflict",
	[EXT_CP_NEXT_NEXTHOP_REQUEST] = "next-nexthop-request",
	[EXT_CP_NEXT_NEXTHOP_WITHDRAW] = "next-nexthop-withdraw",
	[EXT_CP_PING_EXTERNAL_FEC] = "ping-external-fec",
	[EXT_CP_PING_LM_ADDRESS_FEC] = "ping-lm-address-fec",
	[EXT_CP_PING_CR_LSP_FEC] = "ping-cr-lsp-fec",
	[EXT_CP_RESTART_CAPABILITY] = "restart-capability",
	[EXT_CP_PATH_IDENTIFIER_TLV] = "path-identifier-tlv",
};

const char *ext_codepoint_name(enum ext_codepoint cp)
{
	return names[cp];
}

void ext_codepoints_read(struct ext_codepoints *cps, const struct lyd_node *root)
{
	for (int cp = EXT_CP_NONE + 1; cp < EXT_CP_COUNT; cp++) {
		if (root)
			cps->value[cp] = yang_dnode_get_uint32(root, "code-points/%s", names[cp]);
		else
			cps->value[cp] = yang_get_default_uint32(
				"/frr-ldp-ext:ldp-extensions/code-points/%s", names[cp]);
	}
}
