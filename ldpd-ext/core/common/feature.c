// SPDX-License-Identifier: GPL-2.0-or-later
/* The list of features, their debug switches, and their YANG module. */

#include <zebra.h>

#include "lib/northbound.h"

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/common/feature.h"

DEFINE_MGROUP(LDP_EXT, "LDP extensions");

#define CORE_BIT (1U << EXT_MAX_FEATURES)

struct ext_feature *ext_features[EXT_MAX_FEATURES + 1];
struct debug ext_core_debug;

/* The parent binds the callbacks at start-up. The children need none. */
const struct frr_yang_module_info frr_ldp_ext_info = {
	.name = "frr-ldp-ext",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

uint32_t ext_debug_switches(void)
{
	uint32_t switches = DEBUG_MODE_CHECK(&ext_core_debug, DEBUG_MODE_ALL) ? CORE_BIT : 0;

	ext_feature_each (feature)
		if (DEBUG_MODE_CHECK(&feature->debug, DEBUG_MODE_ALL))
			switches |= ext_feature_bit(feature);
	return switches;
}

void ext_debug_set_switches(uint32_t switches)
{
	DEBUG_MODE_SET(&ext_core_debug, DEBUG_MODE_ALL, switches & CORE_BIT);
	ext_feature_each (feature)
		DEBUG_MODE_SET(&feature->debug, DEBUG_MODE_ALL,
			       switches & ext_feature_bit(feature));
}

void ext_features_init(void)
{
	for (unsigned int i = 0; ext_features[i]; i++)
		ext_features[i]->index = i;
}

static int report_leak(void *arg, struct memgroup *group, struct memtype *type)
{
	if (group == &_mg_LDP_EXT && type && type->n_alloc)
		zlog_err("memory leak at exit: %zu of \"%s\"", type->n_alloc, type->name);
	return 0;
}

void ext_features_fini(void)
{
	qmem_walk(report_leak, NULL);
}
