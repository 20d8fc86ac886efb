// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: reads the configuration. */

#include <zebra.h>

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/restart/lde/restart.h"

DEFINE_MTYPE(LDP_EXT, RESTART, "Graceful restart");

struct restart_config restart_config;

void restart_config_read(const struct lyd_node *node)
{
	restart_config.on = node;
	restart_config.helper_only = ext_config_flag(node, "helper-only");
	restart_config.reconnect_seconds = ext_config_number(node, "reconnect-time", 0);
	restart_config.recovery_seconds = ext_config_number(node, "recovery-time", 0);
}
