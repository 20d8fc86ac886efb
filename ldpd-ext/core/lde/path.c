// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the paths, and what every kind of tunnel has, from the configuration. */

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

static struct ext_constraints *read_constraints(const struct lyd_node *path)
{
	struct ext_constraints *constraints = XCALLOC(MTYPE_PATH, sizeof(*constraints));
	const struct lyd_node *affinity = ext_config_child(path, "affinity");
	const char *metric = ext_config_string(path, "metric") ?: "";

	ext_config_prefix(path, "to", &constraints->to);
	constraints->metric = strmatch(metric, "te")	  ? EXT_METRIC_TE
			      : strmatch(metric, "delay") ? EXT_METRIC_DELAY
							  : EXT_METRIC_IGP;
	ext_config_each (entry, path, "exclude")
		ext_config_prefix(entry, "address",
				  darr_appendz_mt(constraints->excluded, MTYPE_PATH));
	constraints->include_any = ext_config_number(affinity, "include-any", 0);
	constraints->include_all = ext_config_number(affinity, "include-all", 0);
	constraints->exclude_any = ext_config_number(affinity, "exclude-any", 0);
	constraints->disjoint_from = ext_config_string(path, "disjoint-from");
	return constraints;
}

void ext_paths_read(const struct lyd_node *root)
{
	struct ext_path *path;

	darr_foreach_p (defined, path) {
		struct ext_constraints *constraints = (struct ext_constraints *)path->constraints;
		struct ext_path_hop *hops = (struct ext_path_hop *)path->hops;

		if (constraints)
			darr_free(constraints->excluded);
		XFREE(MTYPE_PATH, constraints);
		darr_free(hops);
	}
	darr_free(defined);

	ext_config_each (entry, root, "explicit-path")
		*darr_append_mt(defined,
				MTYPE_PATH) = (struct ext_path){ ext_config_string(entry, "name"),
								 .hops = read_hops(entry) };
	ext_config_each (entry, root, "dynamic-path")
		*darr_append_mt(defined, MTYPE_PATH) = (struct ext_path){
			ext_config_string(entry, "name"), .constraints = read_constraints(entry)
		};
	if (defined)
		qsort(defined, darr_len(defined), sizeof(*defined), name_cmp);
}

const struct ext_path *ext_path_defined(const char *name)
{
	return defined ? bsearch(&(struct ext_path){ name }, defined, darr_len(defined),
				 sizeof(*defined), name_cmp)
		       : NULL;
}

static void read_paths(const struct lyd_node *node, struct ext_path **paths)
{
	ext_config_each (entry, node, "path") {
		const char *name = ext_config_string(entry, "name");
		struct ext_path *path = darr_append_mt(*paths, MTYPE_PATH);

		*path = ext_path_defined(name) ? *ext_path_defined(name)
					       : (struct ext_path){ name };
		path->preference = ext_config_number(entry, "preference", 0);
		path->standby = ext_config_flag(entry, "standby");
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
	config->monitor_ms = ext_config_number(ext_config_child(node, "monitor"), "interval", 0);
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
		return path->no_hops ?: "the explicit-path is not defined, or has no hops";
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
	if (path->standby)
		json_object_boolean_add(item, "standby", true);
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
