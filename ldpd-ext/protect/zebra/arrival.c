// SPDX-License-Identifier: GPL-2.0-or-later
/* Wants the step for transit labels on each interface that takes labelled packets. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/frrstr.h"
#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/core/zebra/keeper/port.h"
#include "ldpd/ext/protect/zebra/steer.h"

DEFINE_HOOK(protect_obstacles_changed, (), ());

PREDECL_RBTREE_UNIQ(ports);

struct port {
	struct ports_item item;
	ifindex_t ifindex;
	/* It is not declared unless the interface is Ethernet. */
	struct ext_wish step;
};

static int port_cmp(const struct port *a, const struct port *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(ports, struct port, item, port_cmp);

static struct ports_head ports = INIT_RBTREE_UNIQ(ports);
static bool wanted;

void obstacles_changed(struct ext_wish *wish)
{
	hook_call(protect_obstacles_changed);
}

static void port_free(struct port *port)
{
	ext_wish_drop(&port->step);
	ports_del(&ports, port);
	XFREE(MTYPE_EXT_RESOURCE, port);
}

static void review(const struct interface *ifp, bool exists)
{
	const struct zebra_if *zif = ifp->info;
	struct port key = { .ifindex = ifp->ifindex, .step = { obstacles_changed } };
	struct port *port = ports_find(&ports, &key);

	if (!wanted || ifp->vrf->vrf_id != VRF_DEFAULT || !ifp->ifindex ||
	    frrstr_startswith(ifp->name, EXT_DEVICE_PREFIX "repair") ||
	    (exists && zif && zif->mpls) == !!port)
		return;
	if (port) {
		port_free(port);
	} else {
		port = memcpy(XMALLOC(MTYPE_EXT_RESOURCE, sizeof(key)), &key, sizeof(key));
		ports_add(&ports, port);
		if (ifp->ll_type == ZEBRA_LLT_ETHER || ifp->ll_type == ZEBRA_LLT_LOOPBACK)
			ext_want_step(&port->step, ifp->ifindex,
				      &(struct ext_port_step){ EXT_STEP_TRANSIT });
	}
	obstacles_changed(NULL);
}

void arrivals_want(bool on)
{
	struct interface *ifp;

	if (on == wanted)
		return;
	wanted = on;
	while (ports_count(&ports))
		port_free(ports_first(&ports));
	if (on)
		FOR_ALL_INTERFACES (vrf_lookup_by_id(VRF_DEFAULT), ifp)
			review(ifp, true);
}

const char *arrivals_obstacle(void)
{
	static char text[EXT_OBSTACLE_SIZE];
	const struct port *port;

	frr_each (ports_const, &ports, port) {
		const struct interface *ifp = if_lookup_by_index(port->ifindex, VRF_DEFAULT);

		if (!ifp || (port->step.kept && !port->step.obstacle && !port->step.seen.value))
			continue;
		if (port->step.kept && !port->step.obstacle)
			snprintfrr(text, sizeof(text),
				   "%s has a tc filter of priority %d, which comes before ours",
				   ifp->name, port->step.seen.value);
		else
			snprintfrr(text, sizeof(text), "%s can have no BPF filter: %s", ifp->name,
				   port->step.kept ? port->step.obstacle : "it is not Ethernet");
		return text;
	}
	return NULL;
}

static int input_changed(struct interface *ifp)
{
	review(ifp, true);
	return 0;
}

/* The kernel does not say that MPLS input has ended with its interface. */
static int interface_failed(struct interface *ifp)
{
	struct port *port;

	frr_each_safe (ports, &ports, port)
		if (!if_lookup_by_index(port->ifindex, VRF_DEFAULT))
			port_free(port);
	return 0;
}

void arrivals_init(void)
{
	hook_register(zebra_if_mpls_changed, input_changed);
	hook_register(zebra_if_recovered, input_changed);
	hook_register(zebra_if_failed, interface_failed);
}
