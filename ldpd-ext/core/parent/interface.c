// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports an interface whole to lde whenever it changes. */

#include <zebra.h>

#include "lib/vrf.h"

#include "ldpd/ext/core/parent/interface.h"

void ext_interface_report(struct interface *ifp)
{
	const struct if_link_params *params;
	const struct connected *connected;
	struct ext_interface *report;
	size_t size;

	if (!ifp || ifp->vrf->vrf_id != VRF_DEFAULT)
		return;

	size = sizeof(*report) + if_connected_count(ifp->connected) * sizeof(report->addresses[0]);
	report = XCALLOC(MTYPE_TMP, size);
	strlcpy(report->name, ifp->name, sizeof(report->name));
	report->ifindex = ifp->ifindex;
	report->up = if_is_operative(ifp);
	report->mtu = ifp->mtu;
	report->reservable = EXT_UNLIMITED;

	params = ifp->link_params;
	if (params && IS_PARAM_SET(params, LP_MAX_RSV_BW))
		report->reservable = (uint64_t)params->max_rsv_bw;
	if (params && IS_PARAM_SET(params, LP_ADM_GRP))
		report->admin_groups = params->admin_grp;

	frr_each (if_connected_const, ifp->connected, connected) {
		struct ext_address *address = &report->addresses[report->address_count++];

		ext_prefix_set_host(&address->host, connected->address->family,
				    &connected->address->u.prefix);
		ext_prefix_from(&address->subnet, connected->address);
	}

	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_INTERFACE, report, size);
	XFREE(MTYPE_TMP, report);
}
