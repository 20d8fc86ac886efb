// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp graceful-restart */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/restart/parent/restart.h"

#include "ldpd/ext/restart/parent/show_clippy.c"

static const struct ext_column own[] = {
	{ "This router", "status" },	      { "Reconnect time", "reconnect-time" },
	{ "Recovery time", "recovery-time" }, { "Seconds left", "seconds-left" },
	{ "Last start", "last-start" },	      {},
};

static const struct ext_column neighbors[] = {
	{ "Neighbor", "lsr-id" },	    { "Status", "status" },
	{ "Reconnect", "reconnect-time" },  { "Recovery", "recovery-time" },
	{ "Seconds left", "seconds-left" }, { "Stale", "stale" },
	{ "Restarts", "restarts" },	    {},
};

static const struct ext_table tables[] = {
	{ "", own },
	{ "neighbor", neighbors },
	{},
};

/* clang-format off */
DEFPY(show_restart, show_restart_cmd,
      "show mpls ldp graceful-restart [json$json]",
      EXT_SHOW_STR
      "Who is restarting, with the timers and the stale entries\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &restart_feature, tables, NULL, false, json);
}

void restart_install_commands(void)
{
	install_element(VIEW_NODE, &show_restart_cmd);
}
