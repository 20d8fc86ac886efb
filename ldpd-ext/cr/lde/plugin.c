// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its operations in lde. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"
#include "ldpd/ext/cr/lde/originator.h"

static struct event *watch_timer;

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct cr_peer *state = cr_peer(peer);

	if (event == EXT_PEER_LEAVING)
		return;
	if (darr_len(peer->links) || event == EXT_PEER_ADJACENCIES)
		ext_courses_reconsider();

	if (!ext_peer_accepts(peer, &cr_feature)) {
		if (state)
			cr_drop_peer(peer);
		return;
	}

	if (!state) {
		state = peer->data[cr_feature.index] = XMALLOC(MTYPE_CR_LSP, sizeof(*state));
		cr_peer_lsps_init(&state->lsps);
		cr_peer_outsegments_init(&state->outs);
	}
	cr_restart_peer_event(peer, event);
	if (event == EXT_PEER_ADJACENCIES) {
		cr_review_links(peer);
		cr_originators_reinstall(false);
	}
	if (darr_len(peer->links))
		cr_originators_hurry();
}

static void route_changed(struct fec_node *fn)
{
	cr_followers_of(fn, cr_lsp_reroute_soon);
}

static void interface_changed(const struct ext_interface *interface)
{
	cr_admission_review(interface);
	cr_originators_hurry();
}

static void ted_changed(void)
{
	ext_peer_each (peer)
		if (cr_peer(peer))
			cr_review_links(peer);
	cr_originators_hurry();
}

static void zebra_restarted(void)
{
	struct cr_lsp *lsp;

	cr_originators_reinstall(true);
	frr_each (cr_lsps, &cr_lsps, lsp) {
		lsp->sent = 0;
		cr_lsp_install(lsp);
	}
}

static int meters_changed(void)
{
	struct cr_lsp *lsp;

	cr_originators_reinstall(false);
	frr_each (cr_lsps, &cr_lsps, lsp)
		if (lsp->sent)
			cr_lsp_install(lsp);
	return 0;
}

static void labels_changed(void)
{
	struct cr_lsp *lsp;

	frr_each (cr_lsps, &cr_lsps, lsp) {
		if (!lsp->up || lsp->state != CR_ESTABLISHED)
			continue;
		if (!lde_label_owned(lsp->label))
			cr_lsp_fail(lsp, (struct cr_error){ S_NO_LABEL_RES });
		else if (ext_kernel_rejects(lsp->label) || cr_lsp_obstacle(lsp))
			cr_lsp_fail(lsp, cr_lsp_install_error(lsp));
	}
}

/* Nothing tells lde that an interface has stopped taking labelled packets. */
static void watch_settings(struct event *event)
{
	bool closed = ext_pop_obstacle();

	ext_peer_each (peer)
		closed = closed || ext_input_obstacle(peer, NULL);
	if (closed && ext_kernel_has_mpls())
		labels_changed();
	event_add_timer(master, watch_settings, NULL, 1, &watch_timer);
}

static void configure(const struct lyd_node *config)
{
	struct cr_lsp *lsp;

	cr_config_read(config);
	if (config)
		event_add_timer(master, watch_settings, NULL, 1, &watch_timer);
	else
		event_cancel(&watch_timer);
	ext_ted_want(&cr_feature, config);
	/* The originators still point into the old one, but no LSP with an exit has any. */
	cr_lsps_review_exits();
	cr_originators_configure();
	while (!config && (lsp = cr_lsps_first(&cr_lsps)))
		cr_lsp_end(lsp, 0);
	if (ext_exiting())
		cr_ids_recovered();
}

static void recovery_advanced(void)
{
	cr_originators_resume();
	if (ext_recovery == EXT_RECOVERED)
		cr_ids_recovered();
}

static int recovery_busy(void)
{
	const struct cr_lsp *lsp;

	frr_each (cr_lsps_const, &cr_lsps, lsp)
		if (lsp->up && lsp->state == CR_AWAITING_MAPPING)
			return 1;
	return 0;
}

static void start(void)
{
	hook_register(ext_recovery_busy, recovery_busy);
	hook_register(ext_meters_changed, meters_changed);
	cr_lsp_hooks_init();
	cr_originator_hooks_init();
	ext_tunnels_provide(&cr_feature, cr_originator_tunnel);
}

static const struct ext_lde_plugin plugin = {
	.feature = &cr_feature,
	.init = start,
	.configure = configure,
	.receive = cr_receive,
	.peer_event = peer_event,
	.wildcard = cr_wildcard,
	.route_changed = route_changed,
	.interface_changed = interface_changed,
	.ted_changed = ted_changed,
	.zebra_restarted = zebra_restarted,
	.labels_changed = labels_changed,
	.recovery_advanced = recovery_advanced,
	.waits_for_recovery = true,
	.count_stale = cr_count_stale,
	.state = cr_state,
	.action = cr_originator_resignal,
};
EXT_LDE_PLUGIN(plugin);
