// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: the plugin, and the look-ups of those that stack its labels. */

#include <zebra.h>

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/dwl/codec/codec.h"
#include "ldpd/ext/dwl/lde/dwl.h"

const char *dwl_lookup(const struct ext_prefix *prefix, bool prefer_link,
		       struct dwl_segment *segment)
{
	static char text[160];
	const struct dwl_fec *loser = NULL;

	if (!dwl_range.id)
		return "domain-wide-labels has no range";

	for (int turn = 0; turn < 2; turn++) {
		struct dwl_key key = { *prefix, .lm = prefer_link == (turn == 0) };
		const struct dwl_fec *fec = dwl_fec_find(&key);

		if (fec && fec->label != NO_LABEL) {
			*segment = (struct dwl_segment){ fec->label, key.lm };
			return NULL;
		}
		if (fec && fec->in_conflict)
			loser = fec;
	}

	if (loser)
		snprintfrr(text, sizeof(text), "the DWL of %pLP belongs to %s here", prefix,
			   dwl_conflict(loser));
	else
		snprintfrr(text, sizeof(text), "%pLP has no DWL", prefix);
	return text;
}

void dwl_segment_lsp(const struct ext_prefix *prefix, const struct dwl_segment *segment,
		     struct ext_lsp *lsp)
{
	struct ext_fec_key key = { *prefix };

	if (segment->by_link)
		dwl_lm_lsp(prefix, lsp);
	else
		ext_lsp_get(&key, lsp);
}

static void receive(struct ext_peer *peer, const void *decoded)
{
	const struct ext_label_msg *msg = decoded;

	if (msg->type == MSG_TYPE_NOTIFICATION)
		zlog_warn(
			"lsr-id %pI4 has given one of our Domain Wide Labels to another FEC; see its \"show mpls ldp domain-wide-labels\"",
			&peer->id);
	else
		ext_lib_receive(&dwl_lm_lib, peer, msg);
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct ext_fec *fec;

	if (event != EXT_PEER_CHANGED && event != EXT_PEER_ADDRESSES &&
	    event != EXT_PEER_ADJACENCIES)
		return;
	dwl_plain_peer_event(peer, event);

	frr_each (ext_fecs, &dwl_lm_lib.fecs, fec)
		if (ext_fec_received(fec, peer) != NO_LABEL)
			dwl_refresh(&(struct dwl_key){ fec->key.prefix, true });
}

static void fec_changed(const struct ext_fec_key *key)
{
	if (!key->via.family)
		dwl_plain_refresh(&key->prefix, false);
}

static void interface_changed(const struct ext_interface *interface)
{
	ext_lib_update_all(&dwl_lm_lib);
}

static void zebra_restarted(void)
{
	dwl_fecs_zebra_restarted();
	dwl_lm_labels_lost(true);
}

static void labels_changed(void)
{
	dwl_lm_labels_lost(false);
	dwl_plain_labels_changed();
}

static const struct ext_fec_observer observer = {
	.feature = &dwl_feature,
	.changed = fec_changed,
};

static void start(void)
{
	dwl_plain_init();
	dwl_lm_init();
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &dwl_feature,
	.lib = &dwl_lm_lib,
	.init = start,
	.configure = dwl_configure,
	.receive = receive,
	.peer_event = peer_event,
	.route_changed = dwl_lm_route_changed,
	.interface_changed = interface_changed,
	.zebra_restarted = zebra_restarted,
	.labels_changed = labels_changed,
	.state = dwl_state,
};
EXT_LDE_PLUGIN(plugin);
