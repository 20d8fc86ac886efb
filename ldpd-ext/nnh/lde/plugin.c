// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/nnh/lde/nnh.h"

static void configure(const struct lyd_node *node)
{
	nnh_config_read(node);
	nnh_advertise_configure();
}

static void fec_changed(const struct ext_fec_key *key)
{
	nnh_forget_withdrawn(key);
	nnh_advertise_changed(key);
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if ((event == EXT_PEER_HAS_ROOM || event == EXT_PEER_RETURNED) &&
	    nnh_peer(peer)->we_asked) {
		nnh_peer(peer)->we_asked = false;
		nnh_request(peer, true);
	}
	if (event == EXT_PEER_AWAY)
		nnh_peer(peer)->asked_before = nnh_peer(peer)->it_asked;
	if (event == EXT_PEER_REFRESHED && nnh_peer(peer)->asked_before) {
		nnh_peer(peer)->it_asked = nnh_peer(peer)->asked_before = false;
		nnh_advertise_review(peer, false);
	}
	if (event != EXT_PEER_CHANGED)
		return;

	nnh_advertise_review(peer, false);
	if (!ext_peer_accepts(peer, &nnh_feature))
		nnh_forget_all(peer);
	if (!peer->up)
		XFREE(MTYPE_NNH, peer->data[nnh_feature.index]);
}

static const struct ext_fec_observer observer = {
	.feature = &nnh_feature,
	.changed = fec_changed,
	.annotate = nnh_annotate,
	.mapping_received = nnh_mapping_received,
};

static void start(void)
{
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &nnh_feature,
	.init = start,
	.configure = configure,
	.receive = nnh_receive,
	.peer_event = peer_event,
	.state = nnh_state,
};
EXT_LDE_PLUGIN(plugin);
