// SPDX-License-Identifier: GPL-2.0-or-later
/* What the parent passes on from zebra and the IGP. */

#include <zebra.h>

#include "ldpd/ext/core/lde/bandwidth.h"
#include "ldpd/ext/core/lde/border.h"
#include "ldpd/ext/core/lde/course.h"
#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/lane.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/nht.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/rib.h"

static void zebra_up(const struct ext_ipc *ipc)
{
	ext_kernel_zebra_up(*(const bool *)ipc->data);
	ext_ports_replay();
	ext_meters_replay();
	ext_bandwidth_resend(NULL);
	ext_lanes_resend();
	ext_nht_replay();
	ext_labels_replay();
	ext_lsdb_zebra_restarted();
	EXT_CALL(zebra_restarted);
}

static void interface_reported(const struct ext_ipc *ipc)
{
	const struct ext_interface *interface = ext_interface_store(ipc->data, ipc->len);

	ext_bandwidth_resend(interface);
	ext_borders_interface_changed();
	EXT_CALL_ENABLED(interface_changed, interface);
}

static void nht_updated(const struct ext_ipc *ipc)
{
	struct ext_nht *nht = ext_nht_store(ipc->data);

	if (nht)
		EXT_CALL(nht_changed, nht);
	ext_nht_put(&nht);
}

static void default_route_changed(const struct ext_ipc *ipc)
{
	struct fec_node *fn = ext_default_route_store(ipc->data);

	EXT_CALL_ENABLED(route_changed, fn);
}

static void bgp_route_changed(const struct ext_ipc *ipc)
{
	const struct ext_prefix_event *event = ipc->data;

	ext_plugin_each (plugin)
		if (ext_wants_bgp_routes(plugin->feature))
			plugin->bgp_route(&event->prefix, event->add);
}

static int kernel_changed(void)
{
	EXT_CALL(labels_changed);
	return 0;
}

static int ted_changed(void)
{
	ext_courses_reconsider();
	EXT_CALL_ENABLED(ted_changed);
	return 0;
}

void ext_zebra_events_init(void)
{
	ext_ipc_listen(EXT_IPC_ZEBRA_UP, zebra_up);
	ext_ipc_listen(EXT_IPC_INTERFACE, interface_reported);
	ext_ipc_listen(EXT_IPC_NHT_UPDATE, nht_updated);
	ext_ipc_listen(EXT_IPC_DEFAULT_ROUTE, default_route_changed);
	ext_ipc_listen(EXT_IPC_BGP_ROUTE, bgp_route_changed);
	hook_register(ext_kernel_changed, kernel_changed);
	hook_register(ext_ted_changed, ted_changed);
}
