// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: reads the configuration. */

#include <zebra.h>

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/ping/lde/config.h"

struct ping_config ping_config;

void ping_config_read(const struct lyd_node *node)
{
	ping_config.rate = ext_config_number(node, "rate-limit", 0);
	ping_config.prefix_list = ext_config_string(node, "prefix-list");
}
