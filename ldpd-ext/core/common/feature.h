// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What all three of ldpd's processes know of a feature. They run one program, so a feature
 * has the same index in each.
 */

#ifndef _LDP_EXT_CORE_COMMON_FEATURE_H
#define _LDP_EXT_CORE_COMMON_FEATURE_H

#include "lib/debug.h"
#include "lib/memory.h"
#include "lib/yang.h"

#include "ldpd/ext/core/common/codepoint.h"
#include "ldpd/ext/core/common/plugin.h"

DECLARE_MGROUP(LDP_EXT);

#define EXT_XPATH "/frr-ldp-ext:ldp-extensions"

struct ext_feature {
	/* Of its container in the configuration and in the state, and of its debug switch */
	const char *name;
	const char *title;
	/* Another node of the configuration that turns it on */
	const char *implied_by;
	/* Without a capability, every trusted peer counts as capable. */
	enum ext_codepoint capability;
	/* The TLV, FEC type or address family that marks its messages */
	enum ext_codepoint marker;

	/* What a peer makes it store needs no label here. */
	bool takes_no_labels;

	/* The core's */
	unsigned int index;
	struct debug debug;
};

extern struct ext_feature *ext_features[EXT_MAX_FEATURES + 1];

#define EXT_FEATURE(feature) EXT_REGISTER(ext_features, feature)

#define ext_feature_each(feature) EXT_LIST_LOOP(feature, ext_features)

static inline uint32_t ext_feature_bit(const struct ext_feature *feature)
{
	return 1U << feature->index;
}

extern struct debug ext_core_debug;

#define ext_debug(feature, fmt, ...)                                                               \
	DEBUGD(&(feature)->debug, "%s: " fmt, (feature)->name, ##__VA_ARGS__)

/* The first and the last thing that each process does. The second logs any leak. */
extern void ext_features_init(void);
extern void ext_features_fini(void);

/* All the debug switches as one word, in which the parent gives them to the children */
extern uint32_t ext_debug_switches(void);
extern void ext_debug_set_switches(uint32_t switches);

#endif /* _LDP_EXT_CORE_COMMON_FEATURE_H */
