// SPDX-License-Identifier: GPL-2.0-or-later
/* What happens to a session, and the extensions' own messages, as ldpe has decoded them. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/release.h"

DEFINE_MTYPE_STATIC(LDP_EXT, WAITING, "Message for after a recovery");

/* Messages that wait while a recovery is listening; a darr */
static struct ext_ipc *waiting;
/* The slots of the peers whose addresses have changed; a darr */
static unsigned int *readdressed;

/* The plugin goes first, so that it has let go of a dead peer when its LIB asks it to decide. */
static int tell_plugins(struct ext_peer *peer, uint32_t features, enum ext_peer_event event)
{
	if (event == EXT_PEER_RETURNED) {
		ext_releases_drop(peer);
		ext_dues_end(peer);
	}
	ext_meters_review_neighbors();
	ext_plugin_each (plugin) {
		if (!(features & ext_feature_bit(plugin->feature)))
			continue;
		if (plugin->peer_event)
			plugin->peer_event(peer, event);
		if (plugin->lib)
			ext_lib_peer_event(plugin->lib, peer, event);
	}
	return 0;
}

static void status_from_ldpe(const struct ext_ipc *ipc)
{
	ext_peer_report(ipc->peerid, ipc->data);
}

static void message_from_ldpe(const struct ext_ipc *ipc)
{
	struct ext_peer *peer = ext_peer_by_peerid(ipc->peerid);

	ext_plugin_each (plugin) {
		if (!peer || plugin->feature != ipc->feature)
			continue;
		if (plugin->waits_for_recovery && ext_recovery == EXT_LISTENING &&
		    peer->heard < peer->limit) {
			struct ext_ipc copy = *ipc;

			copy.data = memcpy(XMALLOC(MTYPE_WAITING, ipc->len), ipc->data, ipc->len);
			*darr_append_mt(waiting, MTYPE_WAITING) = copy;
		} else if (plugin->receive)
			plugin->receive(peer, ipc->data);
		else
			ext_lib_receive(plugin->lib, peer, ipc->data);
		peer->heard++;
	}
}

void ext_peer_events_release(void)
{
	struct ext_ipc *ipc;

	darr_foreach_p (waiting, ipc) {
		void *data = (void *)ipc->data;

		if (!ext_exiting())
			message_from_ldpe(ipc);
		XFREE(MTYPE_WAITING, data);
	}
	darr_free(waiting);
	if (ext_exiting())
		darr_free(readdressed);
}

static int count_stale(const struct ext_peer *peer)
{
	uint32_t count = 0;

	ext_plugin_each (plugin)
		count += (plugin->count_stale ? plugin->count_stale(peer) : 0) +
			 (plugin->lib ? ext_lib_count_stale(plugin->lib, peer) : 0);
	return (int)count;
}

static void annotation_from_ldpe(const struct ext_ipc *ipc)
{
	struct ext_peer *peer = ext_peer_by_peerid(ipc->peerid);

	if (peer)
		ext_peer_annotation(peer, ipc->feature, ipc->data, ipc->len);
}

static int nbr_down(struct lde_nbr *ln)
{
	if (!ln->ext)
		return 0;
	ext_releases_drop(ln->ext);
	ext_dues_end(ln->ext);
	ext_peer_down(ln->ext);
	return 0;
}

static void tell_of_addresses(struct event *event)
{
	for (size_t i = 0; i < darr_len(readdressed); i++) {
		struct ext_peer *peer = ext_peers[readdressed[i]];

		if (!peer || !peer->addresses_changed)
			continue;
		peer->addresses_changed = false;
		tell_plugins(peer, UINT32_MAX, EXT_PEER_ADDRESSES);
	}
	darr_free(readdressed);
}

/*
 * A gateway decides where the mappings that follow lead. The others wait for their message's
 * end.
 */
static int address_changed(struct lde_nbr *ln, const struct lde_addr *changed)
{
	static struct event *event;
	struct ext_peer *peer = ln->ext;
	struct ext_prefix address;

	if (!peer)
		return 0;
	ext_prefix_set_host(&address, changed->af, &changed->addr);
	ext_directory_set(EXT_BY_ADDRESS, &address, peer, ext_peer_has_address(peer, &address));
	EXT_CALL_ENABLED(address_changed, peer, &address);
	if (!peer->addresses_changed)
		darr_push(readdressed, peer->slot);
	peer->addresses_changed = true;
	if (lde_is_gateway(changed->af, &changed->addr))
		tell_of_addresses(NULL);
	else
		event_add_event(master, tell_of_addresses, NULL, 0, &event);
	return 0;
}

void ext_peer_events_init(void)
{
	ext_ipc_listen(EXT_IPC_PEER, status_from_ldpe);
	ext_ipc_listen(EXT_IPC_RECEIVED, message_from_ldpe);
	ext_ipc_listen(EXT_IPC_ANNOTATION, annotation_from_ldpe);
	hook_register(ext_peer_event, tell_plugins);
	hook_register(ext_peer_count_stale, count_stale);
	hook_register(lde_nbr_down, nbr_down);
	hook_register(lde_nbr_address_changed, address_changed);
}
