// SPDX-License-Identifier: GPL-2.0-or-later
/* What becomes of the LSPs when a neighbor restarts, or when it or a link to it is lost. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/cr/lde/cr.h"

/* While the session lasts, the peer is told of each LSP. */
void cr_drop_peer(struct ext_peer *peer)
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

static bool has_link(const struct ext_peer *peer, struct cr_outsegment *out)
{
	enum ext_ted_link state = ext_ted_link(peer->id, out->link.ifindex);
	bool lost = out->in_igp && state == EXT_TED_LINK_NOT_ADJACENT;

	out->in_igp = state == EXT_TED_LINK_ADJACENT;
	return !lost && (ext_peer_has_link(peer, out->link.ifindex) || !out->adjacent) &&
	       !ext_ted_link_has_failed(peer->id, out->link.ifindex);
}

/*
 * The session has outlived a link. An out-segment that the IGP chose may never have had an
 * adjacency.
 */
void cr_review_links(struct ext_peer *peer)
{
	struct cr_error error = { S_NO_ROUTE, peer->id, "the link was lost" };
	struct cr_outsegment *out = cr_peer_outsegments_first(&cr_peer(peer)->outs), *kept = NULL;

	while (out) {
		if (has_link(peer, out)) {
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

/* Graceful restart. RFC 3478 leaves CR-LDP out, so each request is simply made again. */

/* What was still being set up or torn down belongs to the old session. */
static void resume(const struct ext_peer *peer)
{
	struct cr_peer *state = cr_peer(peer);
	struct cr_outsegment *out, *kept = NULL;
	struct cr_lsp *lsp;

	frr_each_safe (cr_peer_lsps, &state->lsps, lsp)
		if (lsp->state != CR_ESTABLISHED || lsp->mapping || lsp->replaced)
			cr_lsp_end(lsp, 0);

	while ((out = kept ? cr_peer_outsegments_next(&state->outs, kept)
			   : cr_peer_outsegments_first(&state->outs))) {
		if (out == out->lsp->out && !out->lsp->replaced && cr_outsegment_repeat(out)) {
			out->stale = out->label != NO_LABEL;
			kept = out;
		} else {
			cr_lsp_downstream_lost(out,
					       (struct cr_error){ S_NO_ROUTE, peer->id,
								  "the neighbor has restarted" });
		}
	}
}

void cr_restart_peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct cr_peer *state = cr_peer(peer);
	struct cr_outsegment *out;
	struct cr_lsp *lsp;

	if (event == EXT_PEER_AWAY) {
		frr_each (cr_peer_lsps, &state->lsps, lsp)
			lsp->stale = true;
		frr_each (cr_peer_outsegments, &state->outs, out)
			out->stale = out->label != NO_LABEL;
	} else if (event == EXT_PEER_RETURNED) {
		resume(peer);
	} else if (event == EXT_PEER_REFRESHED) {
		frr_each_safe (cr_peer_lsps, &state->lsps, lsp)
			if (lsp->stale)
				cr_lsp_end(lsp, 0);
		frr_each (cr_peer_outsegments, &state->outs, out)
			if (out->stale)
				cr_lsp_await_answer(out);
	}
}

uint32_t cr_count_stale(const struct ext_peer *peer)
{
	const struct cr_outsegment *out;
	const struct cr_lsp *lsp;
	uint32_t count = 0;

	if (!cr_peer(peer))
		return 0;
	frr_each (cr_peer_lsps_const, &cr_peer(peer)->lsps, lsp)
		count += lsp->stale;
	frr_each (cr_peer_outsegments_const, &cr_peer(peer)->outs, out)
		count += out->stale;
	return count;
}
