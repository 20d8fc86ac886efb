// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A new configuration. It arrives from the parent as YANG data, whole or as the list entries
 * that have changed, and each plugin then reads its own part of the whole.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/northbound.h"

#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/path.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/release.h"
#include "ldpd/ext/core/lde/tree.h"

static struct lyd_node *own_tree;

static struct in_addr neighbor_id(const struct lyd_node *neighbor)
{
	struct in_addr id;

	yang_dnode_get_ipv4(&id, neighbor, "lsr-id");
	return id;
}

static void tell_ldpe(uint32_t renumbered)
{
	struct ext_wire_config *wire;
	size_t size = sizeof(*wire);

	ext_config_each (neighbor, ext_settings.root, "neighbor")
		size += sizeof(wire->untrusted[0]);
	wire = XCALLOC(MTYPE_TMP, size);
	wire->cps = ext_settings.codepoints;
	wire->enabled = ext_settings.enabled;
	wire->renumbered = renumbered;
	ext_config_each (neighbor, ext_settings.root, "neighbor")
		if (ext_config_flag(neighbor, "untrusted"))
			wire->untrusted[wire->untrusted_count++] = neighbor_id(neighbor);

	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_WIRE_CONFIG, wire, size);
	XFREE(MTYPE_TMP, wire);
}

static bool differs(const struct ext_codepoints *cps, enum ext_codepoint cp)
{
	return cps->value[cp] != ext_settings.codepoints.value[cp];
}

static void apply(void)
{
	struct ext_codepoints cps = {};
	uint32_t wanted = 0, renumbered = 0;

	DEBUGD(&ext_core_debug, "applying the configuration");
	ext_own_labels_follow(ext_settings.root);
	ext_codepoints_read(&cps, ext_settings.root);
	ext_plugin_each (plugin) {
		if (ext_config_child(ext_settings.root, plugin->feature->name) ||
		    (plugin->feature->implied_by &&
		     ext_config_child(ext_settings.root, plugin->feature->implied_by)))
			wanted |= ext_feature_bit(plugin->feature);
		if (differs(&cps, plugin->feature->capability) ||
		    differs(&cps, plugin->feature->marker) ||
		    (plugin->feature->marker && differs(&cps, EXT_CP_EXPERIMENT_ID)))
			renumbered |= ext_feature_bit(plugin->feature);
	}

	/* What ends goes first, and is withdrawn under the code points that it was sent with. */
	if (renumbered)
		ext_peer_each (peer)
			ext_releases_hurry(peer);
	ext_settings.enabled &= wanted & ~renumbered;
	ext_peers_update();
	ext_peers_forget_capabilities(renumbered);

	ext_settings.codepoints = cps;
	ext_settings.enabled = wanted;
	tell_ldpe(renumbered);
	if (wanted)
		ext_kernel_follow();
	ext_paths_read(ext_settings.root);
	ext_plugin_each (plugin)
		if (plugin->configure)
			plugin->configure(
				ext_config_child(ext_settings.root, plugin->feature->name));
	ext_peers_update();
	ext_ports_configure();
}

static struct lyd_node *parse(const char *json)
{
	struct lyd_node *tree = NULL;

	if (lyd_parse_data_mem(ly_native_ctx, json, LYD_JSON, LYD_PARSE_ONLY, 0, &tree))
		assertf(0, "unreadable configuration from the parent");
	return tree;
}

static void entries_from_parent(const struct ext_ipc *ipc)
{
	const char *json = ipc->data, *path = json;
	struct lyd_node **gone = NULL, *entry;
	uint i;

	while ((path += strlen(path) + 1) < json + ipc->len)
		if (!lyd_find_path(own_tree, path, false, &entry)) {
			lyd_unlink_tree(entry);
			darr_push(gone, entry);
		}
	lyd_merge_siblings(&own_tree, parse(json), LYD_MERGE_DESTRUCT | LYD_MERGE_DEFAULTS);
	apply();
	darr_foreach_i (gone, i)
		lyd_free_tree(gone[i]);
	darr_free(gone);
}

/*
 * Only the rest is committed. That runs the callbacks of frr-filter, which build the prefix
 * lists.
 */
static void config_from_parent(const struct ext_ipc *ipc)
{
	struct nb_context context = { .client = NB_CLIENT_NONE };
	struct nb_transaction *transaction = NULL;
	struct nb_config *candidate;
	struct lyd_node *tree = parse(ipc->data), *old = own_tree;
	char error[BUFSIZ] = "";

	/* The plugins point into the old tree until each has been configured. */
	own_tree = tree ? yang_dnode_get(tree, EXT_XPATH) : NULL;
	if (tree == own_tree && tree)
		tree = tree->next;
	if (own_tree)
		lyd_unlink_tree(own_tree);
	ext_settings.root = own_tree;

	candidate = nb_config_new(tree);
	if (nb_candidate_commit_prepare(context, candidate, NULL, &transaction, true, true, error,
					sizeof(error)) != NB_OK)
		assertf(0, "configuration from the parent: %s", error);
	nb_candidate_commit_apply(transaction, false, NULL, error, sizeof(error));
	nb_config_free(candidate);

	apply();
	lyd_free_all(old);
}

void ext_commit_init(void)
{
	ext_codepoints_read(&ext_settings.codepoints, NULL);
	ext_ipc_listen(EXT_IPC_CONFIG, config_from_parent);
	ext_ipc_listen(EXT_IPC_CONFIG_ENTRIES, entries_from_parent);
}

void ext_commit_fini(void)
{
	ext_settings.root = NULL;
	ext_settings.enabled = 0;
	ext_settings.exiting = true;
	ext_paths_read(NULL);
	EXT_CALL(configure, NULL);
	ext_plugin_each (plugin)
		if (plugin->lib)
			ext_lib_fini(plugin->lib);
	lyd_free_all(own_tree);
}
