// SPDX-License-Identifier: GPL-2.0-or-later
/* The numbers that the drafts leave unassigned. Their defaults are in the YANG model. */

#ifndef _LDP_EXT_CORE_COMMON_CODEPOINT_H
#define _LDP_EXT_CORE_COMMON_CODEPOINT_H

enum ext_codepoint {
	EXT_CP_NONE,
	EXT_CP_EXPERIMENT_ID,
	EXT_CP_RESOLUTION_NEXTHOP_TLV,
	EXT_CP_NEXT_NEXTHOP_TLV,
	EXT_CP_AII_CAPABILITY,
	EXT_CP_RESOLUTION_NEXTHOP_CAPABILITY,
	EXT_CP_LM_ADDRESS_CAPABILITY,
	EXT_CP_LM_ADDRESS_FEC,
	EXT_CP_AII_ADDRESS_FAMILY,
	EXT_CP_INCOMPATIBLE_RESOLUTION_NEXTHOP,
	EXT_CP_MISSING_RESOLUTION_NEXTHOP,
	EXT_CP_MISSING_FEC_TLV,
	EXT_CP_LABEL_VALUE_NOT_AVAILABLE,
	EXT_CP_DWL_CONFLICT,
	EXT_CP_NEXT_NEXTHOP_REQUEST,
	EXT_CP_NEXT_NEXTHOP_WITHDRAW,
	EXT_CP_PING_EXTERNAL_FEC,
	EXT_CP_PING_LM_ADDRESS_FEC,
	EXT_CP_PING_CR_LSP_FEC,
	EXT_CP_RESTART_CAPABILITY,
	EXT_CP_PATH_IDENTIFIER_TLV,
	EXT_CP_COUNT,
};

struct ext_codepoints {
	uint32_t value[EXT_CP_COUNT];
};

struct lyd_node;

/* The name of the code point's leaf, which is also its keyword in commands. */
extern const char *ext_codepoint_name(enum ext_codepoint cp);
/* Reads the code points from the ldp-extensions node; NULL gives the defaults. */
extern void ext_codepoints_read(struct ext_codepoints *cps, const struct lyd_node *root);

#endif /* _LDP_EXT_CORE_COMMON_CODEPOINT_H */
