// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its operations in lde. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"
#include "ldpd/ext/cr/lde/originator.h"

/* While the session lasts, the peer is told of each LSP. */
static void drop_peer(struct ext_peer *peer)
{
	struct cr_error error = { S_NO_ROUTE, peer->id,
				  peer->up ? "CR-LDP is no longer used with it"
					   : "the session was lost" };
	struct cr_peer *state = cr_peer(peer);
	struct cr_outsegment *out;
	struct cr_lsp *lsp;

	while ((lsp = cr_peer_lsps_first(&state->lsps))) {
		cr_error_note(&lsp->id, error);
		if (lsp->state == CR_AWAITING_RELEASE)
			cr_lsp_end(lsp, 0);
		else
			cr_lsp_fail(lsp, error);
	}
	while ((out = cr_peer_outsegments_first(&state->outs)))
		cr_lsp_downstream_failed(out, error);
	XFREE(MTYPE_CR_LSP, peer->data[cr_feature.index]);
}

/* The neighbor may have renumbered its end of the link. */
static void review_gateway(struct cr_outsegment *out)
{
	const struct ext_link *link, *current = NULL;

	if (ext_peer_has_address(out->peer, &out->link.gateway))
		return;
	darr_foreach_p (out->peer->links, link) {
		if (link->ifindex != out->link.ifindex ||
		    link->gateway.family != out->link.gateway.family)
			continue;
		if (ext_prefix_cmp(&link->gateway, &out->link.gateway) == 0)
			return;
		current = link;
	}
	if (current) {
		out->link.gateway = current->gateway;
		cr_lsp_install(out->lsp);
	}
}

/* The session has outlived a link. An out-segment that the IGP chose may never have had an adjacency. */
static void review_links(struct ext_peer *peer)
{
	struct cr_error error = { S_NO_ROUTE, peer->id, "the link was lost" };
	struct cr_outsegment *out = cr_peer_outsegments_first(&cr_peer(peer)->outs), *kept = NULL;

	while (out) {
		if (ext_peer_has_link(peer, out->link.ifindex) || !out->adjacent) {
			review_gateway(out);
			kept = out;
		} else {
			if (kept && kept->lsp == out->lsp)
				kept = NULL;
			cr_lsp_downstream_failed(out, error);
		}
		out = kept ? cr_peer_outsegments_next(&cr_peer(peer)->outs, kept)
			   : cr_peer_outsegments_first(&cr_peer(peer)->outs);
	}
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct cr_peer *state = cr_peer(peer);

	if (event == EXT_PEER_LEAVING)
		return;

	if (!ext_peer_accepts(peer, &cr_feature)) {
		if (state)
			drop_peer(peer);
		return;
	}

	if (!state) {
		state = peer->data[cr_feature.index] = XMALLOC(MTYPE_CR_LSP, sizeof(*state));
		cr_peer_lsps_init(&state->lsps);
		cr_peer_outsegments_init(&state->outs);
	}
	if (event == EXT_PEER_ADJACENCIES) {
		review_links(peer);
		cr_originators_reinstall(false);
	}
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

static void zebra_restarted(void)
{
	struct cr_lsp *lsp;

	cr_originators_reinstall(true);
	frr_each (cr_lsps, &cr_lsps, lsp) {
		lsp->sent = 0;
		cr_lsp_install(lsp);
	}
}

static void labels_changed(void)
{
	struct cr_lsp *lsp;

	frr_each (cr_lsps, &cr_lsps, lsp)
		if (lsp->up && lsp->state == CR_ESTABLISHED && !lde_label_owned(lsp->label))
			cr_lsp_fail(lsp, (struct cr_error){ S_NO_LABEL_RES });
}

static void configure(const struct lyd_node *config)
{
	struct cr_lsp *lsp;

	cr_config_read(config);
	cr_lsps_review_exits();
	cr_originators_configure();
	while (!config && (lsp = cr_lsps_first(&cr_lsps)))
		cr_lsp_end(lsp, 0);
}

static void start(void)
{
	cr_lsps_start();
	cr_originators_start();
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
	.zebra_restarted = zebra_restarted,
	.labels_changed = labels_changed,
	.state = cr_state,
	.action = cr_originator_resignal,
};
EXT_LDE_PLUGIN(plugin);
