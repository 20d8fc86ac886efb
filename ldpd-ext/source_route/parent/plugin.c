// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: its operations in the parent. */

#include <zebra.h>

#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/source_route/parent/source_route.h"

static bool reserves(const struct lyd_node *node, uint32_t *low, uint32_t *high)
{
	if (!strmatch(LYD_NAME(node), "binding-label"))
		return false;
	*low = *high = yang_dnode_get_uint32(node, NULL);
	return true;
}

static const struct ext_metric route_metrics[] = {
	{ "source_route_up", "Whether the source route is given packets.", "status",
	  "not-forwarding", .inverted = true },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "route", route_metrics, { "name" } },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &source_route_feature,
	.install_commands = source_route_install_commands,
	.reserves = reserves,
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
