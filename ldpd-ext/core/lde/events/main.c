// SPDX-License-Identifier: GPL-2.0-or-later
/* The start and the end of the extensions in lde. */

#include <zebra.h>

#include "ldpd/ext/core/lde/bandwidth.h"
#include "ldpd/ext/core/lde/border.h"
#include "ldpd/ext/core/lde/course.h"
#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/lane.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/lde/discovery.h"
#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/release.h"
#include "ldpd/ext/core/lde/zapi.h"

const struct ext_lde_plugin *ext_lde_plugins[EXT_MAX_FEATURES + 1];

static void send_imsg(enum ldpd_process to, uint32_t peerid, pid_t tag, void *data, uint16_t len)
{
	if (to == PROC_MAIN)
		lde_imsg_compose_parent(IMSG_EXTENSION, tag, data, len);
	else
		lde_imsg_compose_ldpe(IMSG_EXTENSION, peerid, tag, data, len);
}

static int process_exit(void)
{
	ext_releases_drop(NULL);
	ext_commit_fini();
	ext_peer_events_release();
	ext_fib_release();
	ext_meters_fini();
	ext_bandwidth_fini();
	ext_lanes_fini();
	ext_borders_fini();
	ext_ports_fini();
	ext_dues_fini();
	ext_allot_fini();
	ext_peer_fini();
	ext_observers_fini();
	ext_lsdb_fini();
	ext_kernel_fini();
	ext_interface_fini();
	ext_ipc_fini();
	ext_features_fini();
	return 0;
}

void ldp_ext_lde_init(void)
{
	hook_register(ldp_process_exit, process_exit);
	ext_features_init();
	ext_ipc_init(send_imsg);
	ext_peer_init();
	ext_discovery_init();
	ext_zapi_init();
	ext_labels_init();
	ext_kernel_init();
	ext_lsdb_init();
	ext_fec_init();
	ext_ports_init();
	ext_borders_init();
	ext_meters_init();
	ext_courses_init();
	ext_lanes_init(ext_ingresses_cover);
	ext_commit_init();
	ext_base_events_init();
	ext_label_events_init();
	ext_peer_events_init();
	ext_zebra_events_init();
	ext_recovery_events_init();
	ext_queries_init();
	EXT_CALL(init);
}
