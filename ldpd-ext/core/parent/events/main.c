// SPDX-License-Identifier: GPL-2.0-or-later
/* The start and the end of the extensions in the parent. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/parent/debug.h"
#include "ldpd/ext/core/parent/events/events.h"
#include "ldpd/ext/core/parent/fib.h"
#include "ldpd/ext/core/parent/labels.h"
#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/rib.h"
#include "ldpd/ext/core/parent/show.h"
#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/core/parent/zapi.h"

const struct ext_parent_plugin *ext_parent_plugins[EXT_MAX_FEATURES + 1];

static void send_imsg(enum ldpd_process to, uint32_t peerid, pid_t tag, void *data, uint16_t len)
{
	if (to == PROC_LDE_ENGINE)
		main_imsg_compose_lde(IMSG_EXTENSION, tag, data, len);
	else
		main_imsg_compose_ldpe(IMSG_EXTENSION, tag, data, len);
}

static int process_exit(void)
{
	EXT_CALL(fini);
	ext_query_fini();
	ext_listings_fini();
	ext_labels_check_end();
	ext_northbound_fini();
	ext_ipc_fini();
	ext_features_fini();
	return 0;
}

/* It is the first event, so lde has this before any configuration or route. */
static void send_folders(struct event *event)
{
	struct ext_folders folders = {};

	strlcpy(folders.run, frr_runstatedir, sizeof(folders.run));
	strlcpy(folders.lib, frr_libstatedir, sizeof(folders.lib));
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_FOLDERS, &folders, sizeof(folders));
}

void ldp_ext_parent_init(void)
{
	event_add_event(master, send_folders, NULL, 0, NULL);
	hook_register(ldp_process_exit, process_exit);
	ext_features_init();
	ext_ipc_init(send_imsg);
	ext_debug_init();
	ext_northbound_init();
	ext_zebra_init();
	ext_relay_init();
	ext_fib_relay_init();
	ext_rib_relay_init();
	ext_query_init();
	ext_show_init();
	EXT_CALL(install_commands);
	ext_plugin_each (plugin)
		if (plugin->metrics)
			ext_metrics_add(plugin->feature, plugin->metrics);
}
