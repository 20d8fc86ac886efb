// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the program for transit labels on each interface that takes labelled packets. */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/device.h"
#include "ldpd/ext/core/zebra/tc.h"
#include "ldpd/ext/protect/zebra/gate.h"

struct port {
	ifindex_t ifindex;
	char obstacle[128]; /* "" if it has the program */
};

static struct port *ports; /* a darr */
static int program = -1;

/* After the filter of a pseudowire's circuit, which takes every frame */
static struct tc_filter filter_on(ifindex_t ifindex)
{
	return (struct tc_filter){ ifindex,	 false, "bpf", ETH_P_MPLS_UC, EXT_TC_PRIORITY + 1,
				   EXT_TC_HANDLE };
}

static void attach(struct port *port, const struct interface *ifp)
{
	struct tc_filter filter = filter_on(ifp->ifindex);
	const char *reason = "it is not Ethernet";

	*port = (struct port){ ifp->ifindex };
	if (ifp->ll_type == ZEBRA_LLT_ETHER || ifp->ll_type == ZEBRA_LLT_LOOPBACK) {
		/* The operator's own "ingress" qdisc will do as well. */
		ext_tc_add_clsact(ifp->ifindex);
		reason = ext_tc_add_program(&filter, program, "ldp_transit") ? ext_netlink_error()
									     : NULL;
	}
	if (reason)
		snprintf(port->obstacle, sizeof(port->obstacle), "%s can have no BPF filter: %s",
			 ifp->name, reason);
}

static void detach(size_t at)
{
	struct tc_filter filter = filter_on(ports[at].ifindex);

	ext_tc_delete(&filter);
	ext_tc_drop_clsact(filter.ifindex, false);
	darr_remove(ports, at);
}

static void review(const struct interface *ifp, bool exists)
{
	const struct zebra_if *zif = ifp->info;
	bool wanted = exists && program >= 0 && ifp->ifindex && zif && zif->mpls &&
		      !frrstr_startswith(ifp->name, EXT_DEVICE_PREFIX);
	size_t at = 0;

	while (at < darr_len(ports) && ports[at].ifindex != ifp->ifindex)
		at++;
	if (wanted && at == darr_len(ports))
		attach(darr_append_mt(ports, MTYPE_EXT_RESOURCE), ifp);
	else if (!wanted && at < darr_len(ports))
		detach(at);
}

void arrivals_attach(int new_program)
{
	struct interface *ifp;

	if (new_program == program)
		return;
	program = new_program;
	while (darr_len(ports))
		detach(darr_len(ports) - 1);
	darr_free(ports);
	if (program >= 0)
		FOR_ALL_INTERFACES (vrf_lookup_by_id(VRF_DEFAULT), ifp)
			review(ifp, true);
}

bool arrivals_audit(void)
{
	bool changed = false;
	struct port *port;

	darr_foreach_p (ports, port) {
		const struct interface *ifp = if_lookup_by_index(port->ifindex, VRF_DEFAULT);
		struct tc_filter filter = filter_on(port->ifindex);
		bool had_obstacle = port->obstacle[0];

		if (!ifp || ext_tc_exists(&filter))
			continue;
		attach(port, ifp);
		changed |= had_obstacle != !!port->obstacle[0];
	}
	return changed;
}

const char *arrivals_obstacle(void)
{
	const struct port *port;

	darr_foreach_p (ports, port)
		if (port->obstacle[0] && if_lookup_by_index(port->ifindex, VRF_DEFAULT))
			return port->obstacle;
	return NULL;
}

static int input_changed(struct interface *ifp)
{
	review(ifp, ifp->vrf->vrf_id == VRF_DEFAULT);
	return 0;
}

void arrivals_init(void)
{
	/* A zebra that was killed has left its filters, and they may be steering. */
	if (mpls_enabled)
		ext_tc_delete_everywhere(filter_on(0));
	hook_register(zebra_if_mpls_changed, input_changed);
}
