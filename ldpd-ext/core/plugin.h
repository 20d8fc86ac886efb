// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The plugin core. An extension fills in a struct ext_plugin and registers it
 * with EXT_PLUGIN(). ldpd's hooks call the core, and the core calls the plugins.
 */

#ifndef _LDP_EXT_CORE_PLUGIN_H
#define _LDP_EXT_CORE_PLUGIN_H

#include "lib/debug.h"
#include "lib/json.h"
#include "lib/memory.h"
#include "lib/yang.h"
#include "ldpd/ldpd.h"
#include "ldpd/ldpe.h"
#include "ldpd/lde.h"

#include "ldpd/ext/core/codec.h"

DECLARE_MGROUP(LDP_EXT);

#define EXT_MAX_PLUGINS 16
#define EXT_XPATH	"/frr-ldp-ext:ldp-extensions"

struct ext_lib;
struct ext_peer;
struct ext_state;
struct ext_watch;

enum ext_peer_event {
	/* ext_peer_accepts() or ext_peer_offers() may have changed, also because the session has. */
	EXT_PEER_CHANGED,
	/* The peer has announced the capability anew, and holds nothing of what it was sent. */
	EXT_PEER_RESET,
	EXT_PEER_ADDRESSES,
	/* The peer was refused state, and is now well within its limit. */
	EXT_PEER_HAS_ROOM,
};

/* Every operation is optional. */
struct ext_plugin {
	/* Of its container in the configuration and in the state, and of its debug switch */
	const char *name;
	const char *title;

	/* Without a capability, every trusted peer counts as capable. */
	enum ext_codepoint capability;
	/* The TLV, FEC type or address family that marks its messages */
	enum ext_codepoint marker;

	/* ldpe. Both are pure. */
	bool (*claims)(const struct ext_msg *msg, const struct ext_codepoints *cps);
	uint32_t (*decode)(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);

	/* The parent */
	void (*install_commands)(void);

	/* lde. A plugin with a LIB has its messages, peers and filters seen to by it. */
	struct ext_lib *lib;
	/* Its container, whole, after any change; NULL while the feature is off. */
	void (*configure)(const struct lyd_node *config);
	void (*receive)(struct ext_peer *peer, const void *decoded);
	void (*peer_event)(struct ext_peer *peer, enum ext_peer_event event);
	/* An ordinary Label Withdraw. Returns true to have it dropped. */
	bool (*base_withdraw)(struct ext_peer *peer, const struct map *map);
	void (*route_changed)(struct fec_node *fn);
	void (*watch_changed)(const struct ext_watch *watch);
	void (*bgp_route)(const struct ext_prefix *prefix, bool present);
	/* A new zebra has none of our LSPs and routes, and will send its BGP routes again. */
	void (*zebra_restarted)(void);
	/* Labels may be available again, and some may no longer be lde_label_owned(). */
	void (*labels_changed)(void);
	void (*state)(struct ext_state *state);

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
	do {                                                                                       \
		ext_plugin_each(plugin_) if (plugin_->op) plugin_->op(__VA_ARGS__);                \
	} while (0)

static inline uint32_t ext_plugin_bit(const struct ext_plugin *plugin)
{
	return 1U << plugin->index;
}

extern struct debug ext_core_debug;

#define ext_debug(plugin, fmt, ...)                                                                \
	DEBUGD(&(plugin)->debug, "%s: " fmt, (plugin)->name, ##__VA_ARGS__)

#endif /* _LDP_EXT_CORE_PLUGIN_H */
