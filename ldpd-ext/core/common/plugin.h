// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The plugin core. An extension fills in a struct ext_plugin and registers it
 * with EXT_PLUGIN(). ldpd's hooks call the core, and the core calls the plugins.
 */

#ifndef _LDP_EXT_CORE_COMMON_PLUGIN_H
#define _LDP_EXT_CORE_COMMON_PLUGIN_H

#include "lib/debug.h"
#include "lib/json.h"
#include "lib/memory.h"
#include "lib/yang.h"
#include "ldpd/ldpd.h"
#include "ldpd/ldpe.h"
#include "ldpd/lde.h"

#include "ldpd/ext/core/codec/codec.h"

DECLARE_MGROUP(LDP_EXT);

#define EXT_MAX_PLUGINS 16
#define EXT_XPATH	"/frr-ldp-ext:ldp-extensions"

struct ext_fec_key;
struct ext_interface;
struct ext_lib;
struct ext_peer;
struct ext_state;
struct ext_tunnel;
struct ext_watch;
struct zclient;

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
struct ext_plugin {
	/* Of its container in the configuration and in the state, and of its debug switch */
	const char *name;
	const char *title;
	/* Another node of the configuration that turns it on */
	const char *implied_by;

	/* Without a capability, every trusted peer counts as capable. */
	enum ext_codepoint capability;
	/* The TLV, FEC type or address family that marks its messages */
	enum ext_codepoint marker;

	/* ldpe. Both are pure. */
	bool (*claims)(const struct ext_msg *msg, const struct ext_codepoints *cps);
	uint32_t (*decode)(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);

	/* Its Notifications are for it even while it is off. */
	bool always_notified;
	/* Its marker is a TLV on mappings that are not its own: see annotate() below. */
	uint32_t (*decode_annotation)(struct ext_bytes value, struct ext_decoded *out);

	/* The parent */
	void (*install_commands)(void);
	/* Whether this node of the configuration sets labels aside, and which */
	bool (*reserves)(const struct lyd_node *node, uint32_t *low, uint32_t *high);
	/* What its part in lde has sent as EXT_IPC_TO_PLUGIN */
	void (*parent_receive)(struct zclient *zclient, const void *data);
	/* The RPC whose "name" leaf is given to action() */
	const char *rpc;

	/* lde. A plugin with a LIB has its messages, peers and filters seen to by it. */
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
	void (*watch_changed)(const struct ext_watch *watch);
	void (*bgp_route)(const struct ext_prefix *prefix, bool present);
	/* A new zebra has none of our LSPs and routes, and will send its BGP routes again. */
	void (*zebra_restarted)(void);
	/* Labels may be available again, and some may no longer be lde_label_owned(). */
	void (*labels_changed)(void);
	void (*state)(struct ext_state *state);
	/* Returns NULL, or why it cannot be done. */
	const char *(*action)(const char *name);

	/* lde: other plugins' FECs and ldpd's own, as in view.h. Called only while it is on. */
	void (*fec_changed)(const struct ext_fec_key *key);
	void (*pwid_changed)(const struct fec *fec);
	/* Whether the FEC is to stay advertised although it has no usable nexthop */
	bool (*holds)(const struct ext_fec_key *key);
	/* May append a TLV to a mapping that the peer is about to be sent. */
	void (*annotate)(struct stream *s, const struct ext_peer *peer,
			 const struct ext_fec_key *key);
	/* Any mapping. The annotation is what decode_annotation() made of its TLV, or NULL. */
	void (*mapping_received)(struct ext_peer *peer, const struct ext_fec_key *key,
				 const void *annotation);

	/* lde: LSPs that others can use, as in tunnel.h */
	const char *(*tunnel)(const char *name, struct ext_tunnel *tunnel);
	void (*tunnels_changed)(void);

	/* The core's */
	unsigned int index;
	struct debug debug;
};

extern struct ext_plugin *ext_plugins[EXT_MAX_PLUGINS + 1];
extern void ext_plugin_register(struct ext_plugin *plugin);

#define EXT_PLUGIN(plugin)                                                                         \
	static void __attribute__((constructor)) register_##plugin(void)                           \
	{                                                                                          \
		ext_plugin_register(&(plugin));                                                    \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

#define ext_plugin_each(plugin)                                                                    \
	for (struct ext_plugin **each_ = ext_plugins, *plugin; (plugin = *each_); each_++)

/* Calls an operation of every plugin that has it. */
#define EXT_CALL(op, ...)                                                                          \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op)                                                           \
				plugin_->op(__VA_ARGS__);                                          \
	})

/* The same, for the plugins that are on */
#define EXT_CALL_ENABLED(op, ...)                                                                  \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op && ext_plugin_enabled(plugin_))                            \
				plugin_->op(__VA_ARGS__);                                          \
	})

/* Only in lde */
extern bool ext_plugin_enabled(const struct ext_plugin *plugin);

static inline uint32_t ext_plugin_bit(const struct ext_plugin *plugin)
{
	return 1U << plugin->index;
}

extern struct debug ext_core_debug;

#define ext_debug(plugin, fmt, ...)                                                                \
	DEBUGD(&(plugin)->debug, "%s: " fmt, (plugin)->name, ##__VA_ARGS__)

#endif /* _LDP_EXT_CORE_COMMON_PLUGIN_H */
