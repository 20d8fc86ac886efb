// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/statistics/lde/statistics.h"

/* A commit that changes only list entries leaves the node, and the prefix lists, as they were. */
static void configure(const struct lyd_node *node)
{
	static const struct lyd_node *before;

	statistics_config_read(node);
	ext_meters_count(node);
	if (node == before)
		return;
	before = node;
	statistics_fecs_review();
	ext_meters_drop_idle(EXT_METER_FEC);
}

static const char *clear(const char *name)
{
	ext_meters_clear();
	return NULL;
}

static const struct ext_fec_observer observer = {
	.feature = &statistics_feature,
	.changed = statistics_fec_changed,
};

static void start(void)
{
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &statistics_feature,
	.init = start,
	.configure = configure,
	.state = statistics_state,
	.action = clear,
};
EXT_LDE_PLUGIN(plugin);
