// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: its operations in lde. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/pace.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/dwl.h"

static void refresh_all(void)
{
	const struct dwl_rule *bind;

	dwl_reach_forget();
	dwl_plain_refresh_all();
	darr_foreach_p (dwl_config.binds, bind)
		if (bind->key.lm)
			ext_lib_get(&dwl_lm_lib, &(struct ext_fec_key){ bind->key.prefix });
	ext_lib_update_all(&dwl_lm_lib);
	ext_tunnels_changed();
}

static void range_answered(struct ext_reservation *range)
{
	dwl_range_apply();
	refresh_all();
}

static void configure(const struct lyd_node *node)
{
	uint64_t before = dwl_config.digest;
	bool changed;

	dwl_config_read(node);
	ext_reserve(&dwl_range, dwl_config.low, dwl_config.high);
	changed = (!dwl_config.low && dwl_range_apply()) || dwl_config.digest != before;

	/* With a new range, the answer brings all the changes at once. */
	if (changed && (dwl_range.granted || dwl_range.refusal || !dwl_config.low))
		refresh_all();
	else if (changed)
		ext_lib_update_all(&dwl_lm_lib);

	dwl_reach_forget();
	if (ext_exiting())
		dwl_fecs_clear();
}

static int fec_stale(const struct dwl_key *key, bool announce)
{
	if (key->lm)
		dwl_lm_refresh(&key->prefix);
	else
		dwl_plain_refresh(&key->prefix, announce);
	return 0;
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	struct ext_fec *fec;

	if (event != EXT_PEER_CHANGED && event != EXT_PEER_ADDRESSES &&
	    event != EXT_PEER_ADJACENCIES)
		return;
	dwl_reach_forget();
	dwl_plain_peer_event(peer, event);

	frr_each (ext_fecs, &dwl_lm_lib.fecs, fec)
		if (ext_fec_received(fec, peer) != NO_LABEL)
			dwl_refresh(&(struct dwl_key){ fec->key.prefix, true });
}

static void fec_changed(const struct ext_fec_key *key)
{
	if (ext_prefix_is_host(&key->prefix))
		dwl_reach_forget();
	if (!key->via.family)
		dwl_plain_refresh(&key->prefix, false);
}

static void review_lm_fecs(struct event *event)
{
	ext_lib_update_all(&dwl_lm_lib);
}

static void interface_changed(const struct ext_interface *interface)
{
	static struct event *event;

	if (ext_fecs_count(&dwl_lm_lib.fecs))
		ext_pace(review_lm_fecs, ext_fecs_count(&dwl_lm_lib.fecs), &event);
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
	dwl_fecs_kernel_changed();
}

static const struct ext_fec_observer observer = {
	.feature = &dwl_feature,
	.changed = fec_changed,
};

static int ports_wanted(void)
{
	ext_ports_forbid(dwl_config.low, dwl_config.high);
	return 0;
}

static void start(void)
{
	hook_register(ext_ports_wanted, ports_wanted);
	dwl_config_read(NULL);
	dwl_range.changed = range_answered;
	hook_register(dwl_fec_stale, fec_stale);
	dwl_plain_init();
	dwl_lm_init();
	ext_fec_observe(&observer);
}

static const struct ext_lde_plugin plugin = {
	.feature = &dwl_feature,
	.lib = &dwl_lm_lib,
	.init = start,
	.configure = configure,
	.receive = dwl_receive,
	.peer_event = peer_event,
	.address_changed = dwl_plain_address_changed,
	.route_changed = dwl_lm_route_changed,
	.interface_changed = interface_changed,
	.zebra_restarted = zebra_restarted,
	.labels_changed = labels_changed,
	.state = dwl_state,
};
EXT_LDE_PLUGIN(plugin);
