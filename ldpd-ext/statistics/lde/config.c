// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: reads the configuration. */

#include <zebra.h>

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/statistics/lde/statistics.h"

const char *statistics_prefix_list;

void statistics_config_read(const struct lyd_node *node)
{
	statistics_prefix_list = ext_config_string(node, "prefix-list");
}
