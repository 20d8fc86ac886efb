// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/restart/lde/restart.h"

static void configure(const struct lyd_node *node)
{
	restart_config_read(node);
	restart_recover_configure();
	if (ext_exiting())
		restart_roll_fini();
	else
		restart_helper_review();
}

/* The features hear of ldpd's own configuration only while they are on. */
static int policy_changed(const char *acl)
{
	restart_recover_configure();
	if (restart_config.on)
		restart_helper_review();
	return 0;
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	restart_peer_event(peer, event);
	if (event == EXT_PEER_LEAVING)
		restart_roll_strike(peer->id);
	restart_roll_review();
}

static void interface_changed(const struct ext_interface *interface)
{
	restart_helper_review();
}

static void start(void)
{
	restart_helper_init();
	restart_recover_init();
	hook_register(lde_policy_changed, policy_changed);
}

static const struct ext_lde_plugin plugin = {
	.feature = &restart_feature,
	.init = start,
	.started = restart_recover_start,
	.configure = configure,
	.peer_event = peer_event,
	.route_changed = restart_recover_route_changed,
	.interface_changed = interface_changed,
	.zebra_restarted = restart_recover_zebra_up,
	.state = restart_state,
};
EXT_LDE_PLUGIN(plugin);
