// SPDX-License-Identifier: GPL-2.0-or-later
/* lde: the label decision engine, which holds all of the extensions' state. */

#ifndef _LDP_EXT_CORE_LDE_LDE_H
#define _LDP_EXT_CORE_LDE_LDE_H

#include "lib/json.h"
#include "ldpd/ldpd.h"
#include "ldpd/lde.h"

#include "ldpd/ext/core/codec/codec.h"
#include "ldpd/ext/core/common/messages.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "lde"

struct ext_fec_key;
struct ext_lib;
struct ext_peer;
struct ext_state;
struct ext_tunnel;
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
};

/* Every operation is optional. */
struct ext_lde_plugin {
	const struct ext_feature *feature;
	/* A plugin with a LIB has its messages, peers and filters seen to by it. */
	struct ext_lib *lib;
	void (*init)(void);
	/* Its container, or its list's first entry, after any change; NULL if there is none. */
	void (*configure)(const struct lyd_node *config);
	void (*receive)(struct ext_peer *peer, const void *decoded);
	void (*peer_event)(struct ext_peer *peer, enum ext_peer_event event);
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
	/* Labels may be available again, and some may no longer be lde_label_owned(). */
	void (*labels_changed)(void);
	void (*state)(struct ext_state *state);
	/* Returns NULL, or why it cannot be done. */
	const char *(*action)(const char *name);

	/* Other plugins' FECs and ldpd's own, as in fec.h. Called only while it is on. */
	void (*fec_changed)(const struct ext_fec_key *key);
	void (*pwid_changed)(const struct fec *fec);
	/* Whether the FEC is to stay advertised although it has no usable nexthop */
	bool (*retains)(const struct ext_fec_key *key);
	/* May append a TLV to a mapping that the peer is about to be sent. */
	void (*annotate)(struct stream *s, const struct ext_peer *peer,
			 const struct ext_fec_key *key);
	/* Any mapping. The annotation is what decode_annotation() made of its TLV, or NULL. */
	void (*mapping_received)(struct ext_peer *peer, const struct ext_fec_key *key,
				 const void *annotation);

	/* LSPs that others can use, as in tunnel.h */
	const char *(*tunnel)(const char *name, struct ext_tunnel *tunnel);
	void (*tunnels_changed)(void);
};

#define EXT_PLUGINS ext_lde_plugins
extern const struct ext_lde_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_LDE_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

/* As EXT_CALL(), for the features that are on */
#define EXT_CALL_ENABLED(op, ...)                                                                  \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op && ext_feature_enabled(plugin_->feature))                  \
				plugin_->op(__VA_ARGS__);                                          \
	})

extern bool ext_feature_enabled(const struct ext_feature *feature);

#endif /* _LDP_EXT_CORE_LDE_LDE_H */
