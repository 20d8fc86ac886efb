// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a guard in zebra for each link to a protected neighbor. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

DEFINE_MTYPE(LDP_EXT, PROTECT, "Protection");

struct guards_head protect_guards = INIT_RBTREE_UNIQ(protect_guards);
const struct lyd_node *protect_entries;

static const struct lyd_node *config_for(struct in_addr neighbor)
{
	const struct lyd_node *any = NULL;
	char id[INET_ADDRSTRLEN];

	inet_ntop(AF_INET, &neighbor, id, sizeof(id));
	for (const struct lyd_node *entry = protect_entries; entry;
	     entry = ext_config_next(entry)) {
		const char *name = lyd_get_value(lyd_child(entry));

		if (strmatch(name, id))
			return entry;
		if (strmatch(name, "any"))
			any = entry;
	}
	return any;
}

static bool is_protected(const struct ext_peer *peer)
{
	return ext_peer_accepts(peer, &protect_feature) && config_for(peer->id);
}

static void signal_zebra(struct guard *guard, enum protect_cause cause, bool failed)
{
	struct protect_signal_msg message = { EXT_ZAPI_GUARD_SIGNAL, guard->id, cause, failed };

	if (failed == !!(guard->signalled & 1U << cause))
		return;
	guard->signalled ^= 1U << cause;
	ext_zapi_send(&message, sizeof(message));
}

static void update_bfd(struct guard *guard, const struct ext_peer *peer, bool new_zebra)
{
	const struct ext_interface *interface = ext_interface_by_index(guard->ifindex);
	const struct lyd_node *bfd = ext_config_child(guard->config, "bfd");
	const char *profile = ext_config_string(bfd, "profile");
	struct protect_bfd_msg message;
	const struct ext_link *link;

	memset(&message, 0, sizeof(message));
	message.guard = guard->id;
	if (bfd && interface) {
		/* Through a failure it keeps its address, and so reports the neighbor's return. */
		message.address = guard->bfd.address;
		for (size_t i = peer ? darr_len(peer->links) : 0; i-- > 0;) {
			link = &peer->links[i];
			if (link->ifindex == guard->ifindex &&
			    (link->gateway.family == AF_INET || message.address.family != AF_INET))
				message.address = link->gateway;
		}
		strlcpy(message.interface, interface->name, sizeof(message.interface));
		strlcpy(message.profile, profile ? profile : "", sizeof(message.profile));
	}

	if (!message.address.family && !guard->bfd.address.family)
		return;
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both were cleared */
	if (!new_zebra && memcmp(&message, &guard->bfd, sizeof(message)) == 0)
		return;
	memcpy(&guard->bfd, &message, sizeof(message));
	message.new_zebra = new_zebra;
	ext_ipc_send_for(PROC_MAIN, EXT_IPC_TO_PLUGIN, 0, &protect_feature, &message,
			 sizeof(message));
}

static void guard_update(struct guard *guard)
{
	const struct ext_interface *interface = ext_interface_by_index(guard->ifindex);
	const struct ext_peer *peer = ext_peer_by_id(guard->neighbor);
	struct protect_guard_msg message = {
		.type = EXT_ZAPI_GUARD,
		.guard = guard->id,
		.ifindex = guard->config ? guard->ifindex : 0,
		.revert_ms = ext_config_number(guard->config, "revert-delay", 0),
		.hold_seconds = ext_config_number(guard->config, "hold-time", 0),
	};

	if (memcmp(&message, &guard->sent, sizeof(message)) != 0)
		ext_zapi_send(&message, sizeof(message));
	guard->sent = message;
	update_bfd(guard, peer, false);
	if (!guard->config)
		return;

	/* zebra sees a loss of carrier for itself, and has to be told only of its return. */
	guard->signalled |= guard->report.failures & 1U << PROTECT_CARRIER;
	signal_zebra(guard, PROTECT_CARRIER, !interface || !interface->up);
	signal_zebra(guard, PROTECT_SESSION, !peer);
}

struct guard *guard_get(const struct ext_peer *peer, ifindex_t ifindex)
{
	struct guard key, *guard;
	static uint32_t last_id;

	key.neighbor = peer->id;
	key.ifindex = ifindex;
	guard = guards_find(&protect_guards, &key);
	if (guard || !ifindex || !is_protected(peer))
		return guard;

	guard = XCALLOC(MTYPE_PROTECT, sizeof(*guard));
	guard->neighbor = peer->id;
	guard->ifindex = ifindex;
	guard->id = ++last_id;
	guard->config = config_for(peer->id);
	guard_shares_init(&guard->shares);
	guards_add(&protect_guards, guard);
	guard_update(guard);
	return guard;
}

static void guard_free(struct guard *guard)
{
	guard->config = NULL;
	guard->report.held = 0;
	guards_del(&protect_guards, guard);
	shares_release(guard, true);
	bypasses_prune(guard);
	guard_update(guard);
	XFREE(MTYPE_PROTECT, guard);
}

static void report_from_zebra(const void *message)
{
	const struct protect_report_msg *report = message;
	struct guard *guard;
	bool was_holding, moved;

	frr_each (guards, &protect_guards, guard)
		if (guard->id == report->guard)
			break;
	if (!guard)
		return;

	if (report->switched) {
		guard->has_switched = true;
		protect_note_switchover(guard, report);
	}

	/* We hold from the moment that the session ends. An older report knows nothing of that. */
	if ((guard->signalled & ~report->failures) & 1U << PROTECT_SESSION)
		return;

	was_holding = guard->report.held;
	moved = report->held != guard->report.held || report->failures != guard->report.failures;
	guard->report = *report;
	if (guard->has_switched && !report->held) {
		guard->has_switched = false;
		protect_note_revert(guard);
	}

	if (!report->held && !ext_peer_by_id(guard->neighbor))
		guard_free(guard);
	else if (was_holding && moved && !(report->held && report->failures))
		shares_release(guard, false);
}

static void update_fec(const struct ext_fec_key *key, void *arg)
{
	ext_fec_changed(key);
}

/* Returns true if it has just become protected. */
static bool review_peer(struct ext_peer *peer)
{
	bool protected = is_protected(peer),
	     is_new = protected && !peer->data[protect_feature.index];
	const struct ext_link *link;
	struct guard *guard;

	peer->data[protect_feature.index] = protected ? peer : NULL;
	nnh_request(peer, protected);
	if (protected)
		darr_foreach_p (peer->links, link)
			guard_get(peer, link->ifindex);

	frr_each_safe (guards, &protect_guards, guard) {
		if (!IPV4_ADDR_SAME(&guard->neighbor, &peer->id))
			continue;
		if (protected)
			guard_update(guard);
		else
			guard_free(guard);
	}
	return is_new;
}

/*
 * Before anything else hears of it, so that no label is withdrawn that a repair is
 * about to carry
 */
static void session_ended(const struct ext_peer *peer)
{
	struct guard *guard;

	frr_each (guards, &protect_guards, guard) {
		if (!IPV4_ADDR_SAME(&guard->neighbor, &peer->id))
			continue;
		signal_zebra(guard, PROTECT_SESSION, true);
		guard->report.failures |= 1U << PROTECT_SESSION;
		guard->report.held = MAX(guard->report.held, 1U);
	}
}

static void peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	if (event == EXT_PEER_LEAVING)
		session_ended(peer);
	else if (peer->up && review_peer(peer) && !RB_EMPTY(fec_tree, &peer->ln->recv_map))
		ext_fec_walk(update_fec, NULL);
	if (guards_count(&protect_guards))
		ext_tunnels_changed();
}

static void tunnels_changed(void)
{
	struct guard *guard;

	frr_each (guards, &protect_guards, guard)
		if (bypasses_review(guard))
			shares_review(guard);
}

static void ted_changed(void)
{
	struct guard *guard;

	frr_each (guards, &protect_guards, guard)
		if (bypasses_review(guard) || guard->uses_ted)
			shares_review(guard);
}

/* An automatic bypass may start with a neighbor's label for some router. */
static void fec_changed(const struct ext_fec_key *key)
{
	struct dwl_segment segment;
	struct guard *guard;

	shares_update(key);
	if (key->via.family || ext_ted_owner(&key->prefix) == EXT_TED_NONE)
		return;
	ext_tunnels_changed();
	frr_each (guards, &protect_guards, guard)
		if (guard->lacks_dwl && !dwl_lookup(&key->prefix, false, &segment))
			shares_review(guard);
}

static void interface_changed(const struct ext_interface *interface)
{
	struct guard *guard;

	frr_each (guards, &protect_guards, guard)
		if (guard->ifindex == interface->ifindex)
			guard_update(guard);
}

static void zebra_restarted(void)
{
	struct guard *guard;
	struct share *share;

	frr_each_safe (guards, &protect_guards, guard) {
		if (!ext_peer_by_id(guard->neighbor)) {
			guard_free(guard);
			continue;
		}
		memset(&guard->sent, 0, sizeof(guard->sent));
		memset(&guard->report, 0, sizeof(guard->report));
		guard->signalled = 0;
		guard_update(guard);
		update_bfd(guard, ext_peer_by_id(guard->neighbor), true);
		bypasses_resend(guard);
		frr_each (guard_shares, &guard->shares, share)
			share->sent.bypass = 0;
		shares_release(guard, false);
	}
}

/* The other plugins may not have their new configuration yet, so the bypasses come later. */
static void configure(const struct lyd_node *first)
{
	struct guard *guard;
	bool needs_ted = false, is_new = false;

	protect_entries = first;
	for (const struct lyd_node *entry = first; entry; entry = ext_config_next(entry))
		needs_ted |= ext_config_flag(entry, "auto-bypass") ||
			     ext_config_child(entry, "bypass");
	ext_ted_want(&protect_feature, needs_ted);

	frr_each (guards, &protect_guards, guard)
		guard->config = config_for(guard->neighbor);
	frr_each_safe (guards, &protect_guards, guard) {
		if (guard->config)
			guard_update(guard);
		else
			guard_free(guard);
	}
	ext_peer_each (peer)
		is_new |= review_peer(peer);
	if (is_new)
		ext_fec_walk(update_fec, NULL);
	ext_tunnels_changed();
}

static void start(void)
{
	ext_zapi_listen(EXT_ZAPI_GUARD, sizeof(struct protect_report_msg), report_from_zebra);
}

static const struct ext_lde_plugin plugin = {
	.feature = &protect_feature,
	.init = start,
	.configure = configure,
	.peer_event = peer_event,
	.interface_changed = interface_changed,
	.ted_changed = ted_changed,
	.zebra_restarted = zebra_restarted,
	.state = protect_state,
	.fec_changed = fec_changed,
	.retains = shares_retain,
	.tunnels_changed = tunnels_changed,
};
EXT_LDE_PLUGIN(plugin);
