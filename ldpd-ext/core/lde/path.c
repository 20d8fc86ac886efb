// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the explicit paths, and what every kind of tunnel has, from the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/path.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tree.h"

DEFINE_MTYPE_STATIC(LDP_EXT, PATH, "Explicit path");

/* A darr, sorted by name */
static struct ext_path *defined;

static int name_cmp(const void *a, const void *b)
{
	return strcmp(((const struct ext_path *)a)->name, ((const struct ext_path *)b)->name);
}

static int preference_cmp(const void *a, const void *b)
{
	int order = numcmp(((const struct ext_path *)b)->preference,
			   ((const struct ext_path *)a)->preference);

	return order ? order : name_cmp(a, b);
}

/* libyang keeps a list in the order of its keys. */
static struct ext_path_hop *read_hops(const struct lyd_node *path)
{
	struct ext_path_hop *hops = NULL, *hop;

	ext_config_each (entry, path, "hop") {
		hop = darr_appendz_mt(hops, MTYPE_PATH);
		ext_config_prefix(entry, "address", &hop->prefix);
		hop->loose = ext_config_flag(entry, "loose");
	}
	return hops;
}

void ext_paths_read(const struct lyd_node *root)
{
	struct ext_path *path;

	darr_foreach_p (defined, path) {
		struct ext_path_hop *hops = (struct ext_path_hop *)path->hops;

		darr_free(hops);
	}
	darr_free(defined);

	ext_config_each (entry, root, "explicit-path") {
		path = darr_appendz_mt(defined, MTYPE_PATH);
		path->name = ext_config_string(entry, "name");
		path->hops = read_hops(entry);
	}
	if (defined)
		qsort(defined, darr_len(defined), sizeof(*defined), name_cmp);
}

static void read_paths(const struct lyd_node *node, struct ext_path **paths)
{
	const struct ext_path *found;
	struct ext_path *path;

	ext_config_each (entry, node, "path") {
		path = darr_appendz_mt(*paths, MTYPE_PATH);
		path->name = ext_config_string(entry, "name");
		path->preference = ext_config_number(entry, "preference", 0);
		found = defined ? bsearch(path, defined, darr_len(defined), sizeof(*defined),
					  name_cmp)
				: NULL;
		path->hops = found ? found->hops : NULL;
	}
	if (*paths)
		qsort(*paths, darr_len(*paths), sizeof(**paths), preference_cmp);
}

static int destination_cmp(const void *a, const void *b)
{
	return ext_prefix_cmp(a, b);
}

void ext_tunnel_config_read(struct ext_tunnel_config *config, const struct lyd_node *node,
			    uint32_t label)
{
	*config = (struct ext_tunnel_config){ .label = label,
					      .description = ext_config_string(node, "description"),
					      .shutdown = ext_config_flag(node, "shutdown") };
	config->terms = ext_service_terms_read(node, strmatch(LYD_NAME(node), "lsp"));
	read_paths(node, &config->paths);
	ext_config_each (entry, node, "destination")
		ext_config_prefix(entry, "prefix",
				  darr_appendz_mt(config->destinations, MTYPE_PATH));
	if (config->destinations)
		qsort(config->destinations, darr_len(config->destinations),
		      sizeof(*config->destinations), destination_cmp);
}

void ext_tunnel_config_free(struct ext_tunnel_config *config)
{
	darr_free(config->paths);
	darr_free(config->destinations);
}

unsigned int ext_path_own_hops(const struct ext_path *path)
{
	unsigned int count = 0;

	while (count < darr_len(path->hops) && ext_prefix_is_host(&path->hops[count].prefix) &&
	       ext_interface_within(&path->hops[count].prefix))
		count++;
	return count;
}

const char *ext_path_obstacle(const struct ext_path *path)
{
	if (!path->hops)
		return "the explicit-path is not defined, or has no hops";
	if (ext_path_own_hops(path) == darr_len(path->hops))
		return "every hop is this router";
	return NULL;
}

json_object *ext_path_state(const struct ext_path *path, json_object *list)
{
	json_object *item = ext_json_item(list), *hops;
	const struct ext_path_hop *hop;

	json_object_string_add(item, "name", path->name);
	json_object_int_add(item, "preference", path->preference);
	hops = ext_json_array(item, "hop");
	darr_foreach_p (path->hops, hop) {
		if (ext_prefix_is_host(&hop->prefix))
			json_array_string_addf(hops, "%pLA%s", &hop->prefix,
					       hop->loose ? " loose" : "");
		else
			json_array_string_addf(hops, "%pLP%s", &hop->prefix,
					       hop->loose ? " loose" : "");
	}
	return item;
}
