// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its operations in lde. */

#include <zebra.h>

#include "ldpd/ext/core/lde/observer.h"
#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/pw/lde/bgp.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/next_hop.h"
#include "ldpd/ext/pw/lde/tpe.h"

static void add_peer(struct ext_peer *peer)
{
	struct pw_peer *state = peer->data[pw_feature.index] = XCALLOC(MTYPE_PSEUDOWIRE,
								       sizeof(*state));

	state->peer = peer;
	pw_segments_init(&state->segments);
	pw_table_peer_init(state);
	pw_tunnel_open(state);
	ext_dues_forgive(peer, &pw_feature);
}

static void drop_peer(struct ext_peer *peer)
{
	struct pw_peer *state = pw_peer(peer);
	struct pw_segment *segment;

	while ((segment = pw_segments_first(&state->segments)))
		pw_segment_fail(segment, PW_NO_RESOURCES,
				peer->up ? "pseudowire-routing is no longer used with it"
					 : "the session was lost");
	pw_refused_forget(state);
	pw_wrong_c_bits_forget(state);
	pw_tunnel_close(state);
	XFREE(MTYPE_PSEUDOWIRE, peer->data[pw_feature.index]);
}

static void ways_changed(void)
{
	pw_export_review();
	pw_spe_routes_changed();
}

static int next_hops_changed(void)
{
	pw_next_hops_identify();
	ways_changed();
	return 0;
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (event == EXT_PEER_LEAVING)
		return;
	if (!pw_peer(peer) && ext_peer_accepts(peer, &pw_feature))
		add_peer(peer);
	if (!pw_peer(peer))
		return;

	/* Section 3.2: the routes go with the capability. */
	if (!ext_peer_offers(peer, &pw_feature))
		pw_table_forget(peer);
	if (event == EXT_PEER_HAS_ROOM && pw_peer(peer)->routes_refused) {
		pw_peer(peer)->routes_refused = pw_peer(peer)->has_our_prefixes = false;
		ext_peer_renew(peer, &pw_feature);
	}
	if (event == EXT_PEER_RESET)
		pw_peer(peer)->has_our_prefixes = false;
	pw_restart_peer_event(pw_peer(peer), event);
	pw_advertise_review(peer);

	if (ext_peer_accepts(peer, &pw_feature))
		pw_tunnel_review(pw_peer(peer));
	else
		drop_peer(peer);
	pw_tunnel_review_others(peer);
	pw_next_hop_identify(peer);
	ways_changed();
	pw_l2vpn_review();
	pw_circuits_review();
}

/* No pseudowire has both its segments with one peer, so a teardown spares the next segment. */
static int tunnel_changed(struct pw_peer *state)
{
	struct pw_segment *segment;

	frr_each_safe (pw_segments, &state->segments, segment)
		if (!segment->pw->circuit)
			pw_spe_update(segment->pw, NULL);
	ways_changed();
	pw_l2vpn_review();
	pw_circuits_review();
	return 0;
}

static void nht_changed(const struct ext_nht *nht)
{
	pw_tunnels_review_at(&nht->prefix);
}

static void address_changed(struct ext_peer *peer, const struct ext_prefix *address)
{
	if (!ext_peer_has_address(peer, address))
		pw_tunnels_review_at(address);
}

static void interface_changed(const struct ext_interface *interface)
{
	if (interface)
		pw_vpls_interface_changed(interface);
	pw_l2vpn_review();
	pw_circuits_review();
}

static void update_all(void)
{
	struct pw *pw;

	frr_each_safe (pws, &pws, pw)
		if (!pw->circuit)
			pw_spe_update(pw, NULL);
	interface_changed(NULL);
}

static void zebra_restarted(void)
{
	struct pw *pw;

	frr_each (pws, &pws, pw)
		pw->segments[0].lsp_sent = pw->segments[1].lsp_sent = 0;
	pw_attachments_replay();
	pw_circuits_zebra_restarted();
	pw_import_restart();
	update_all();
}

static void recovery_advanced(void)
{
	pw_spe_review_kept();
	update_all();
}

static void configure(const struct lyd_node *config)
{
	pw_config_read(config);
	pw_table_configure();
	pw_advertise_configure();
	pw_import_configure();
	pw_next_hops_identify();
	pw_export_configure();
	pw_l2vpn_configure();
	pw_circuits_configure();
	pw_spe_configure();
	pw_next_hops_configure();
}

static int meters_changed(void)
{
	update_all();
	return 0;
}

static int oam_changed(void)
{
	pw_l2vpn_signal_vccv();
	pw_circuits_review();
	return 0;
}

static const struct ext_fec_observer observer = {
	.feature = &pw_feature,
	.pwid_changed = pw_l2vpn_changed,
};

static void start(void)
{
	pw_attachment_hooks_init();
	pw_l2vpn_init();
	pw_vpls_init();
	pw_next_hop_init();
	pw_export_init();
	pw_import_init();
	hook_register(pw_next_hop_changed, next_hops_changed);
	hook_register(pw_tunnel_changed, tunnel_changed);
	hook_register(ext_ports_wanted, pw_ports_wanted);
	hook_register(ext_oam_changed, oam_changed);
	hook_register(ext_meters_changed, meters_changed);
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &pw_feature,
	.init = start,
	.configure = configure,
	.base_configured = pw_export_configure,
	.receive = pw_receive,
	.peer_event = peer_event,
	.address_changed = address_changed,
	.wildcard = pw_wildcard,
	.interface_changed = interface_changed,
	.nht_changed = nht_changed,
	.zebra_restarted = zebra_restarted,
	.labels_changed = update_all,
	.recovery_advanced = recovery_advanced,
	.count_stale = pw_restart_count_stale,
	.state = pw_state,
};
EXT_LDE_PLUGIN(plugin);
