// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * YANG operational state, served from the JSON that lde gives. Each child of
 * the "state" container is fetched once for a walk. No list has a lookup_next
 * callback, so a walk ends within the event that began it.
 */

#include <zebra.h>

#include "lib/northbound.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/yang_state.h"

/* By feature; the last is the core's. */
static struct json_object *sections[EXT_MAX_FEATURES + 1];
static struct event *drop_event;

static void drop_sections(struct event *event)
{
	for (size_t i = 0; i < array_size(sections); i++) {
		json_object_free(sections[i]);
		sections[i] = NULL;
	}
}

static json_object *fetch(const struct ext_feature *feature, const struct lysc_node *section)
{
	char *reply = ext_query(feature, NULL), *cursor = reply;
	json_object *json = reply ? ext_query_next(&cursor, "") : NULL, *list, *row;
	const struct lysc_node *child;

	if (!json)
		json = json_object_new_object();

	LY_LIST_FOR (lysc_node_child(section), child) {
		if (!reply || child->nodetype != LYS_LIST)
			continue;
		list = json_object_new_array();
		json_object_object_add(json, child->name, list);
		for (cursor = reply; (row = ext_query_next(&cursor, child->name));)
			json_object_array_add(list, row);
	}
	ext_query_free(reply);
	return json;
}

static json_object *section_get(const struct lysc_node *section)
{
	const struct ext_feature *owner = NULL;
	json_object **json;

	ext_feature_each (feature)
		if (strmatch(feature->name, section->name))
			owner = feature;

	json = &sections[owner ? owner->index : EXT_MAX_FEATURES];
	if (!*json) {
		*json = fetch(owner, section);
		event_add_event(master, drop_sections, NULL, 0, &drop_event);
	}
	return *json;
}

/* The JSON for a node, given that of the nearest list entry above it */
static json_object *resolve(const struct lysc_node *node, const void *entry)
{
	const struct lysc_node *parent = node->parent;

	if (parent->nodetype == LYS_LIST)
		return json_object_object_get((json_object *)entry, node->name);
	if (CHECK_FLAG(parent->parent->flags, LYS_CONFIG_W))
		return section_get(node);
	return json_object_object_get(resolve(parent, entry), node->name);
}

static size_t length(json_object *array)
{
	return array ? json_object_array_length(array) : 0;
}

static enum nb_error get_leaf(const struct nb_node *node, const void *entry,
			      struct lyd_node *parent)
{
	const struct lysc_node *schema = node->snode;
	json_object *json = resolve(schema, entry);
	bool many = schema->nodetype == LYS_LEAFLIST;

	for (size_t i = 0; i < (many ? length(json) : !!json); i++) {
		json_object *value = many ? json_object_array_get_idx(json, i) : json;

		if (lyd_new_term(parent, schema->module, schema->name,
				 json_object_get_string(value), 0, NULL))
			return NB_ERR_RESOURCE;
	}
	return NB_OK;
}

/* An entry that has been handed out carries the index of the one after it. */
static const void *get_next(struct nb_cb_get_next_args *args)
{
	json_object *list = resolve(args->nb_node->snode, args->parent_list_entry), *entry;
	const void *mark = json_object_get_userdata((json_object *)args->list_entry);
	uintptr_t i = (uintptr_t)mark;

	if (i >= length(list))
		return NULL;
	entry = json_object_array_get_idx(list, i);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	json_object_set_userdata(entry, (void *)(i + 1), NULL);
	return entry;
}

static const char *key_value(const void *entry, const struct lysc_node *key)
{
	return json_object_get_string(json_object_object_get((json_object *)entry, key->name));
}

static int get_keys(struct nb_cb_get_keys_args *args)
{
	const struct lysc_node *key = lysc_node_child(args->nb_node->snode);

	for (args->keys->num = 0; lysc_is_key(key); key = key->next)
		strlcpy(args->keys->key[args->keys->num++], key_value(args->list_entry, key),
			sizeof(args->keys->key[0]));
	return NB_OK;
}

static const void *lookup_entry(struct nb_cb_lookup_entry_args *args)
{
	json_object *list = resolve(args->nb_node->snode, args->parent_list_entry);

	for (size_t i = 0; i < length(list); i++) {
		json_object *entry = json_object_array_get_idx(list, i);
		const struct lysc_node *key = lysc_node_child(args->nb_node->snode);
		size_t k = 0;

		for (; k < args->keys->num && strmatch(key_value(entry, key), args->keys->key[k]);
		     k++)
			key = key->next;
		if (k == args->keys->num)
			return entry;
	}
	return NULL;
}

void ext_yang_state_bind(struct nb_node *node)
{
	if (node->snode->nodetype == LYS_LIST) {
		node->cbs.get_next = get_next;
		node->cbs.get_keys = get_keys;
		node->cbs.lookup_entry = lookup_entry;
	} else if (node->snode->nodetype & LYD_NODE_TERM) {
		node->cbs.get = get_leaf;
	}
}

void ext_yang_state_fini(void)
{
	EVENT_OFF(drop_event);
	drop_sections(NULL);
}
