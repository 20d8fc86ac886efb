// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration in lde. It arrives whole from the parent, as YANG data with
 * the prefix lists that it names, and each plugin then reads its own part.
 */

#include <zebra.h>

#include "lib/northbound.h"
#include "lib/plist.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/internal.h"
#include "ldpd/ext/core/lde/lib.h"

static struct ext_codepoints codepoints;
static const struct lyd_node *root;
static struct lyd_node *own_tree;
static uint32_t enabled;
static bool exiting;

bool ext_exiting(void)
{
	return exiting;
}

const struct ext_codepoints *ext_codepoints(void)
{
	return &codepoints;
}

uint32_t ext_config_enabled(void)
{
	return enabled;
}

bool ext_feature_enabled(const struct ext_feature *feature)
{
	return enabled & ext_feature_bit(feature);
}

const struct lyd_node *ext_config_child(const struct lyd_node *parent, const char *name)
{
	const struct lysc_node *schema;
	struct lyd_node *child = NULL;

	if (!parent || !lyd_child(parent))
		return NULL;
	schema = lys_find_child(parent->schema, parent->schema->module, name, 0, 0, 0);
	assertf(schema, "%s has no %s", LYD_NAME(parent), name);
	lyd_find_sibling_val(lyd_child(parent), schema, NULL, 0, &child);
	return child;
}

const struct lyd_node *ext_config_next(const struct lyd_node *entry)
{
	return entry->next && entry->next->schema == entry->schema ? entry->next : NULL;
}

const char *ext_config_string(const struct lyd_node *parent, const char *name)
{
	return lyd_get_value(ext_config_child(parent, name));
}

uint32_t ext_config_number(const struct lyd_node *parent, const char *name, uint32_t otherwise)
{
	const char *text = ext_config_string(parent, name);

	return text ? strtoul(text, NULL, 10) : otherwise;
}

bool ext_config_flag(const struct lyd_node *parent, const char *name)
{
	const char *text = ext_config_string(parent, name);

	return text && strmatch(text, "true");
}

bool ext_config_prefix(const struct lyd_node *parent, const char *name, struct ext_prefix *prefix)
{
	const char *text = ext_config_string(parent, name);

	memset(prefix, 0, sizeof(*prefix));
	return text && ext_prefix_parse(prefix, text);
}

bool ext_prefix_list_permits(const char *name, const struct ext_prefix *prefix)
{
	struct prefix p;

	if (!name)
		return true;
	ext_prefix_to(prefix, &p);
	return prefix_list_apply(prefix_list_lookup(family2afi(p.family), name), &p) ==
	       PREFIX_PERMIT;
}

static struct in_addr neighbor_id(const struct lyd_node *neighbor)
{
	struct in_addr id;

	yang_dnode_get_ipv4(&id, neighbor, "lsr-id");
	return id;
}

void ext_config_neighbor(struct in_addr id, struct ext_neighbor_config *config)
{
	const struct lyd_node *neighbor = NULL;
	char xpath[64];

	snprintfrr(xpath, sizeof(xpath), "neighbor[lsr-id='%pI4']", &id);
	if (root)
		neighbor = yang_dnode_get(root, xpath);
	config->assume_capable = ext_config_flag(neighbor, "assume-capable");
	config->untrusted = ext_config_flag(neighbor, "untrusted");
	config->limit = ext_config_number(neighbor, "state-limit",
					  ext_config_number(root, "state-limit", 0));
}

static void tell_ldpe(uint32_t renumbered)
{
	struct ext_wire_config *wire;
	size_t size = sizeof(*wire);

	ext_config_each (neighbor, root, "neighbor")
		size += sizeof(wire->untrusted[0]);
	wire = XCALLOC(MTYPE_TMP, size);
	wire->cps = codepoints;
	wire->enabled = enabled;
	wire->renumbered = renumbered;
	ext_config_each (neighbor, root, "neighbor")
		if (ext_config_flag(neighbor, "untrusted"))
			wire->untrusted[wire->untrusted_count++] = neighbor_id(neighbor);

	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_WIRE_CONFIG, wire, size);
	XFREE(MTYPE_TMP, wire);
}

static bool differs(const struct ext_codepoints *cps, enum ext_codepoint cp)
{
	return cps->value[cp] != codepoints.value[cp];
}

static void apply(void)
{
	struct ext_codepoints cps = {};
	uint32_t wanted = 0, renumbered = 0;

	ext_codepoints_read(&cps, root);
	ext_plugin_each (plugin) {
		if (ext_config_child(root, plugin->feature->name) ||
		    (plugin->feature->implied_by &&
		     ext_config_child(root, plugin->feature->implied_by)))
			wanted |= ext_feature_bit(plugin->feature);
		if (differs(&cps, plugin->feature->capability) ||
		    differs(&cps, plugin->feature->marker) ||
		    (plugin->feature->marker && differs(&cps, EXT_CP_EXPERIMENT_ID)))
			renumbered |= ext_feature_bit(plugin->feature);
	}

	/* What ends goes first, and is withdrawn under the code points that it was sent with. */
	enabled &= wanted & ~renumbered;
	ext_peers_update();
	ext_peers_forget_capabilities(renumbered);

	codepoints = cps;
	enabled = wanted;
	tell_ldpe(renumbered);
	ext_paths_read(root);
	ext_plugin_each (plugin)
		if (plugin->configure)
			plugin->configure(ext_config_child(root, plugin->feature->name));
	ext_peers_update();
}

/* Committing runs the callbacks of frr-filter, which build the prefix lists. */
static void config_from_parent(const struct ext_ipc *ipc)
{
	struct nb_context context = { .client = NB_CLIENT_NONE };
	struct nb_transaction *transaction = NULL;
	struct nb_config *candidate;
	struct lyd_node *tree = NULL, *old = own_tree;
	char error[BUFSIZ] = "";

	if (lyd_parse_data_mem(ly_native_ctx, ipc->data, LYD_JSON, LYD_PARSE_ONLY, 0, &tree))
		assertf(0, "unreadable configuration from the parent");
	candidate = nb_config_new(tree);
	if (nb_candidate_commit_prepare(context, candidate, NULL, &transaction, true, true, error,
					sizeof(error)) != NB_OK)
		assertf(0, "configuration from the parent: %s", error);
	nb_candidate_commit_apply(transaction, false, NULL, error, sizeof(error));
	nb_config_free(candidate);

	/* The plugins point into the old copy until each has been configured. */
	root = running_config->dnode ? yang_dnode_get(running_config->dnode, EXT_XPATH) : NULL;
	own_tree = NULL;
	if (root && lyd_dup_single(root, NULL, LYD_DUP_RECURSIVE, &own_tree))
		assertf(0, "cannot copy the configuration");
	root = own_tree;

	DEBUGD(&ext_core_debug, "applying the configuration");
	apply();
	lyd_free_all(old);
}

void ext_config_init(void)
{
	ext_codepoints_read(&codepoints, NULL);
	ext_ipc_listen(EXT_IPC_CONFIG, config_from_parent);
}

void ext_config_fini(void)
{
	root = NULL;
	enabled = 0;
	exiting = true;
	ext_paths_read(NULL);
	EXT_CALL(configure, NULL);
	ext_plugin_each (plugin)
		if (plugin->lib)
			ext_lib_fini(plugin->lib);
	lyd_free_all(own_tree);
}
