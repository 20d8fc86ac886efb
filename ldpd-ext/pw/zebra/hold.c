// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps down the customers' ports whose pseudowires are. */

#include <zebra.h>

#include <linux/if_link.h>

#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/keeper/down.h"
#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/pw/common/messages.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_HELD_PORT, "LDP pseudowire's held port");

PREDECL_RBTREE_UNIQ(ports);

struct port {
	struct ports_item item;
	ifindex_t ifindex;
	bool stale;
	struct ext_wish down;
};

static int port_cmp(const struct port *a, const struct port *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(ports, struct port, item, port_cmp);

static struct ports_head ports = INIT_RBTREE_UNIQ(ports);

static void port_free(struct port *port)
{
	const struct interface *ifp = if_lookup_by_index(port->ifindex, VRF_DEFAULT);
	const struct zebra_if *zif = ifp ? ifp->info : NULL;

	if (zif && zif->shutdown == IF_ZEBRA_DATA_ON)
		ext_down_leave(&port->down, port->ifindex);
	else
		ext_wish_drop(&port->down);
	ports_del(&ports, port);
	XFREE(MTYPE_EXT_HELD_PORT, port);
}

static void received(const void *message)
{
	const struct pw_hold_msg *hold = message;
	struct port key = { .ifindex = hold->ifindex }, *port = ports_find(&ports, &key);

	if (port && !hold->held)
		port_free(port);
	if (!hold->held)
		return;
	if (!port) {
		port = memcpy(XMALLOC(MTYPE_EXT_HELD_PORT, sizeof(key)), &key, sizeof(key));
		ports_add(&ports, port);
	}
	port->stale = false;
	ext_want_down(&port->down, port->ifindex);
}

static int age(enum ext_staleness what)
{
	struct port *port;

	frr_each_safe (ports, &ports, port)
		if (ext_ages_out(&port->stale, what))
			port_free(port);
	return 0;
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_HOLD_PORT, received);
	hook_register(ext_aging, age);
}

static const struct ext_zebra_plugin plugin = { .init = init };
EXT_ZEBRA_PLUGIN(plugin);
