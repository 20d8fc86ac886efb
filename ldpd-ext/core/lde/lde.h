// SPDX-License-Identifier: GPL-2.0-or-later
/* lde: the label decision engine, which holds all of the extensions' state. */

#ifndef _LDP_EXT_CORE_LDE_LDE_H
#define _LDP_EXT_CORE_LDE_LDE_H

#include "ldpd/ldpd.h"
#include "ldpd/lde.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/codec/codec.h"
#include "ldpd/ext/core/common/messages.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "lde"

struct ext_lib;
struct ext_peer;
struct ext_state;
struct ext_state_list;
struct ext_nht;

enum ext_peer_event {
	/*
	 * ext_peer_accepts() or ext_peer_offers() may have changed, also because the
	 * session has.
	 */
	EXT_PEER_CHANGED,
	/* The peer has announced the capability anew, and holds nothing of what it was sent. */
	EXT_PEER_RESET,
	EXT_PEER_ADDRESSES,
	/* Its links have changed, or whether it is targeted. */
	EXT_PEER_ADJACENCIES,
	/* The session has ended. Every plugin hears this before any hears EXT_PEER_CHANGED. */
	EXT_PEER_LEAVING,
	/* The peer was refused state, and is now well within its limit. */
	EXT_PEER_HAS_ROOM,
	/* Its session has ended, and it is expected back. All that it has sent stays, as stale. */
	EXT_PEER_AWAY,
	/*
	 * It has a new session, and is to be sent everything again. It will release nothing older.
	 */
	EXT_PEER_RETURNED,
	/* It has sent everything again, so what is still stale must go. */
	EXT_PEER_REFRESHED,
};

/*
 * Every operation is optional. In init(), a plugin may also register with the services
 * that call back: lib.h, observer.h, tunnel.h and zapi.h.
 */
struct ext_lde_plugin {
	const struct ext_feature *feature;
	/* A plugin with a LIB has its messages, peers and filters seen to by it. */
	struct ext_lib *lib;
	void (*init)(void);
	/* Its container, or its list's first entry, after any change; NULL if there is none. */
	void (*configure)(const struct lyd_node *config);
	/* The configuration under "mpls ldp" may have changed. */
	void (*base_configured)(void);
	void (*receive)(struct ext_peer *peer, const void *decoded);
	void (*peer_event)(struct ext_peer *peer, enum ext_peer_event event);
	/*
	 * One that the peer has announced or withdrawn. EXT_PEER_ADDRESSES follows, once for
	 * many.
	 */
	void (*address_changed)(struct ext_peer *peer, const struct ext_prefix *address);
	/* An ordinary Label Withdraw. Returns true to have it dropped. */
	bool (*base_withdraw)(struct ext_peer *peer, const struct map *map);
	/* A Withdraw or Release of every FEC, which ldpd answers. The label may be NO_LABEL. */
	void (*wildcard)(struct ext_peer *peer, uint16_t type, uint32_t label);
	void (*route_changed)(struct fec_node *fn);
	void (*interface_changed)(const struct ext_interface *interface);
	void (*ted_changed)(void);
	void (*nht_changed)(const struct ext_nht *nht);
	void (*bgp_route)(const struct ext_prefix *prefix, bool present);
	/* A new zebra has none of our LSPs and routes, and will send its BGP routes again. */
	void (*zebra_restarted)(void);
	/*
	 * Labels may be available again, and some may no longer be lde_label_owned(). Or the
	 * kernel has taken or dropped some.
	 */
	void (*labels_changed)(void);
	/* See recovery.h. With the flag, its messages wait while a recovery is listening. */
	void (*recovery_advanced)(void);
	bool waits_for_recovery;
	/* For the state: how much of what the peer has sent is stale */
	uint32_t (*count_stale)(const struct ext_peer *peer);
	/* lde knows where its files are, and has had nothing else yet. */
	void (*started)(void);
	const struct ext_state_list *state;
	/* Returns NULL, or why it cannot be done. */
	const char *(*action)(const char *name);
	/* What its part in the parent has sent as EXT_IPC_FROM_PLUGIN */
	void (*from_parent)(const void *data);
};

#define EXT_PLUGINS ext_lde_plugins
extern const struct ext_lde_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_LDE_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

#endif /* _LDP_EXT_CORE_LDE_LDE_H */
