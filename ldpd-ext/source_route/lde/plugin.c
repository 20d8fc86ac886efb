// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: its operations in lde. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/observer.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/source_route/lde/source_route.h"

static void configure(const struct lyd_node *first)
{
	source_route_config_read(first);
	source_routes_configure();
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (darr_len(peer->links) || event == EXT_PEER_ADJACENCIES)
		ext_courses_reconsider();
	ext_tunnels_changed();
}

static int tunnels_changed(void)
{
	source_routes_update();
	return 0;
}

/* A neighbor's label for a router shows whether either has DWLs. */
static void fec_changed(const struct ext_fec_key *key)
{
	if (!key->via.family && ext_ted_owner(&key->prefix) != EXT_TED_NONE)
		ext_tunnels_changed();
}

static const struct ext_fec_observer observer = {
	.feature = &source_route_feature,
	.changed = fec_changed,
};

static void start(void)
{
	ext_fec_observe(&observer);
	ext_tunnels_provide(&source_route_feature, source_route_tunnel);
	hook_register(ext_tunnels_changed, tunnels_changed);
	hook_register(ext_meters_changed, tunnels_changed);
}

static const struct ext_lde_plugin plugin = {
	.feature = &source_route_feature,
	.init = start,
	.configure = configure,
	.peer_event = peer_event,
	.ted_changed = ext_tunnels_changed,
	.zebra_restarted = source_routes_zebra_restarted,
	.labels_changed = ext_tunnels_changed,
	.state = source_route_state,
};
EXT_LDE_PLUGIN(plugin);
