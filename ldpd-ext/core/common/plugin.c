// SPDX-License-Identifier: GPL-2.0-or-later
/* The list of plugins, and the start and end of each process. */

#include <zebra.h>

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/lde/internal.h"

DEFINE_MGROUP(LDP_EXT, "LDP extensions");

struct ext_plugin *ext_plugins[EXT_MAX_PLUGINS + 1];

void ext_plugin_register(struct ext_plugin *plugin)
{
	static unsigned int count;

	assert(count < EXT_MAX_PLUGINS);
	plugin->index = count;
	ext_plugins[count++] = plugin;
}

static int report_leak(void *arg, struct memgroup *group, struct memtype *type)
{
	if (group == &_mg_LDP_EXT && type && type->n_alloc)
		zlog_err("memory leak at exit: %zu of \"%s\"", type->n_alloc, type->name);
	return 0;
}

static int process_exit(void)
{
	switch (ldpd_process) {
	case PROC_MAIN:
		ext_northbound_fini();
		ext_ted_export_fini();
		break;
	case PROC_LDP_ENGINE:
		ext_session_fini();
		break;
	case PROC_LDE_ENGINE:
		ext_config_fini();
		ext_peer_fini();
		ext_view_fini();
		ext_ted_fini();
		ext_interface_fini();
		break;
	}
	ext_ipc_fini();
	qmem_walk(report_leak, NULL);
	return 0;
}

void ldp_ext_init(void)
{
	hook_register(ldp_process_exit, process_exit);
	ext_ipc_init();
	ext_debug_init();

	switch (ldpd_process) {
	case PROC_MAIN:
		ext_northbound_init();
		ext_zebra_init();
		ext_ted_export_init();
		ext_query_init();
		ext_show_init();
		EXT_CALL(install_commands);
		break;
	case PROC_LDP_ENGINE:
		ext_session_init();
		break;
	case PROC_LDE_ENGINE:
		ext_config_init();
		ext_peer_init();
		ext_events_init();
		ext_rib_init();
		ext_fib_init();
		ext_state_init();
		ext_zapi_init();
		ext_labels_init();
		ext_interface_init();
		ext_ted_init();
		ext_view_init();
		EXT_CALL(init);
		break;
	}
}
