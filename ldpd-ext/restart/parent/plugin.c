// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: keeps ldpe and the IGPs from taking a restart for a new start. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/restart/parent/restart.h"

static bool has_record(void)
{
	char path[MAXPATHLEN];

	snprintf(path, sizeof(path), "%s/" RESTART_RECORD, frr_runstatedir);
	return access(path, F_OK) == 0;
}

static void look_for_record(struct event *event)
{
	if (has_record())
		ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_RECORD_FOUND, NULL, 0);
}

/* If the recovery fails, ldpe gives the IGPs each interface's true state. */
static int announcing(void)
{
	static bool has_connected;
	bool first = !has_connected;

	has_connected = true;
	return first && has_record();
}

static void start(void)
{
	event_add_event(master, look_for_record, NULL, 0, NULL);
	hook_register(ldp_zebra_announcing, announcing);
	restart_install_commands();
}

static const struct ext_parent_plugin plugin = {
	.feature = &restart_feature,
	.install_commands = start,
};
EXT_PARENT_PLUGIN(plugin);
