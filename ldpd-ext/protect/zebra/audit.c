// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows what others do to the gates: to their devices, their filters and rp_filter. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/libfrr.h"
#include "zebra/interface.h"

#include "ldpd/ext/protect/zebra/gate.h"

#define AUDIT_SECONDS 1

static struct event *timer;

static void reinstall_lsp(struct hash_bucket *bucket, void *arg)
{
	struct zebra_lsp *lsp = bucket->data;
	struct zebra_nhlfe *nhlfe;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
		if (nhlfe->nexthop->ifindex == ((const struct gate *)arg)->device)
			break;
	if (nhlfe)
		zebra_mpls_lsp_reinstall(lsp);
}

/* Nothing can be installed on the device until zebra has heard that it is up. */
static bool is_heard_of(const struct gate *gate)
{
	const struct interface *ifp = if_lookup_by_index(gate->device, VRF_DEFAULT);

	return ifp && if_is_operative(ifp);
}

/* zebra does not return to an LSP when an interface without addresses comes up. */
static void catch_up(const struct gate *gate)
{
	struct zebra_lsp *lsp = mpls_lsp_find(ext_zebra_vrf(), gate->labels + LABEL_AGAIN);

	if (lsp && !lsp->best_nhlfe && is_heard_of(gate))
		zebra_mpls_lsp_reinstall(lsp);
}

static void mend(struct gate *gate)
{
	if (!is_heard_of(gate)) {
		gate_mend_device(gate);
		return;
	}
	hash_iterate(ext_zebra_vrf()->lsp_table, reinstall_lsp, gate);
	gate_renew(gate);
}

static void audit(struct event *event)
{
	bool changed = arrivals_audit();
	struct gate *gate;

	frr_each (gates, &gates, gate) {
		if (gate->broken && !gate->retired)
			mend(gate);
		catch_up(gate);
		if (gate_read_rp_filter(gate) || changed)
			gate_announce(gate);
	}
	if (gates_count(&gates))
		event_add_timer(zrouter.master, audit, NULL, AUDIT_SECONDS, &timer);
}

static int start(struct gate *gate)
{
	if (!zebra_router_in_shutdown())
		event_add_timer(zrouter.master, audit, NULL, AUDIT_SECONDS, &timer);
	return 0;
}

static int interface_failed(struct interface *ifp)
{
	struct gate *gate;

	frr_each (gates, &gates, gate) {
		if (gate->device != ifp->ifindex)
			continue;
		gate->broken = true;
		gate_announce(gate);
	}
	return 0;
}

static int fini(void)
{
	event_cancel(&timer);
	return 0;
}

void audit_init(void)
{
	hook_register(gate_changed, start);
	hook_register(zebra_if_failed, interface_failed);
	hook_register(frr_early_fini, fini);
}
