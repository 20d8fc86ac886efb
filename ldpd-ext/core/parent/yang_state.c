// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * YANG operational state, served from the JSON that lde gives. The lists that a request
 * covers are fetched before its walk, and parsed a row at a time. No list has a lookup_next
 * callback, so a walk ends within the event that began it.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/northbound.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/yang_state.h"

/* An answer is built whole, here and in mgmtd, at a few kilobytes for each row. */
#define MAX_ROWS 2000

/* A list, or the plain leaves of a child of "state" */
struct page {
	const struct lysc_node *schema;
	struct ext_state_reply *reply; /* or NULL */
	char *next;
	json_object *row;
};

struct request {
	char *xpath;
	struct page *pages; /* a darr */
	size_t fetched;
	uint32_t rows;
	nb_oper_ready_cb ready;
	void *arg;
};

/* Those of the request that is being walked */
static struct page *pages;

static bool is_section(const struct lysc_node *node)
{
	return node->nodetype == LYS_CONTAINER &&
	       CHECK_FLAG(node->parent->parent->flags, LYS_CONFIG_W);
}

static struct page *page_of(const struct lysc_node *schema)
{
	static struct page empty;
	struct page *page;

	darr_foreach_p (pages, page)
		if (page->schema == schema)
			return page;
	return &empty;
}

/* It frees the row before. */
static json_object *next_row(struct page *page, bool first)
{
	json_object_free(page->row);
	if (first)
		page->next = page->reply ? page->reply->text : NULL;
	page->row = page->next ? ext_query_next(&page->next) : NULL;
	return page->row;
}

/* The JSON for a node, given that of the nearest list entry above it */
static json_object *resolve(const struct lysc_node *node, const void *entry)
{
	if (node->parent->nodetype == LYS_LIST)
		return ext_json_get((json_object *)entry, node->name);
	if (is_section(node))
		return page_of(node)->row ? page_of(node)->row : next_row(page_of(node), true);
	return ext_json_get(resolve(node->parent, entry), node->name);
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

/* An inner list's entry that has been handed out carries the index of the one after it. */
static json_object *next_entry(const struct lysc_node *schema, const void *parent,
			       const void *after)
{
	const void *mark = json_object_get_userdata((json_object *)after);
	json_object *list, *entry;
	uintptr_t i;

	if (is_section(schema->parent))
		return next_row(page_of(schema), !after);

	list = resolve(schema, parent);
	i = (uintptr_t)mark;
	if (i >= length(list))
		return NULL;
	entry = json_object_array_get_idx(list, i);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	json_object_set_userdata(entry, (void *)(i + 1), NULL);
	return entry;
}

static const void *get_next(struct nb_cb_get_next_args *args)
{
	return next_entry(args->nb_node->snode, args->parent_list_entry, args->list_entry);
}

static const char *key_value(const void *entry, const struct lysc_node *key)
{
	return json_object_get_string(ext_json_get((json_object *)entry, key->name));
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
	json_object *entry = NULL;

	while ((entry = next_entry(args->nb_node->snode, args->parent_list_entry, entry))) {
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

static bool is_within(const struct lysc_node *node, const struct lysc_node *outer)
{
	while (node && node != outer)
		node = node->parent;
	return node;
}

/*
 * Finds 'x' in list[name='x'], or the same for a prefix. A union, or any other test, is left
 * to mgmtd.
 */
static void read_key(const char *xpath, const struct lysc_node *list, char *key, size_t size)
{
	const char *index = lysc_node_child(list)->name, *at, *end;
	char step[64];

	snprintf(step, sizeof(step), "%s/%s[", list->parent->name, list->name);
	at = strstr(xpath, step);
	key[0] = '\0';
	if (!at || strstr(at + 1, step) ||
	    (!strmatch(index, "name") && !strmatch(index, "prefix") && !strmatch(index, "lsr-id")))
		return;

	for (at += strlen(step) - 1; *at == '['; at = end + 2) {
		const char *leaf = at + 1;
		size_t len = strcspn(leaf, "=]");

		at = leaf + len;
		end = at[0] == '=' && (at[1] == '\'' || at[1] == '"') ? strchr(at + 2, at[1])
								      : NULL;
		if (!end || end[1] != ']')
			return;
		if (len == strlen(index) && strncmp(leaf, index, len) == 0)
			strlcpy(key, at + 2, MIN(size, (size_t)(end - at) - 1));
	}
}

static void finish(struct request *request, const char *refusal)
{
	struct page *page;

	pages = request->pages;
	request->ready(request->arg, refusal);
	pages = NULL;

	darr_foreach_p (request->pages, page) {
		ext_query_free(page->reply);
		json_object_free(page->row);
	}
	darr_free(request->pages);
	XFREE(MTYPE_TMP, request->xpath);
	XFREE(MTYPE_TMP, request);
}

static ext_query_done fetched;

static void fetch_next(struct request *request)
{
	const struct lysc_node *schema = request->pages[request->fetched].schema;
	const struct lysc_node *section = is_section(schema) ? schema : schema->parent;
	const struct ext_feature *owner = NULL;
	char key[128] = "";

	ext_feature_each (feature)
		if (strmatch(feature->name, section->name))
			owner = feature;
	if (schema != section)
		read_key(request->xpath, schema, key, sizeof(key));
	ext_query(owner, schema == section ? "" : schema->name, key, NULL,
		  MAX_ROWS + 1 - request->rows, fetched, request);
}

static void fetched(void *arg, struct ext_state_reply *reply)
{
	struct request *request = arg;
	struct page *page = &request->pages[request->fetched++];
	char refusal[256];

	page->reply = reply;
	request->rows += reply && !is_section(page->schema) ? reply->rows : 0;
	if (!reply) {
		finish(request, EXT_NO_ANSWER);
	} else if (request->rows > MAX_ROWS) {
		snprintf(
			refusal, sizeof(refusal),
			"The answer would have more than %u rows, at %s/%s. Ask for one by its name, prefix or LSR ID, or use the RPC get-state-page",
			MAX_ROWS, page->schema->parent->name, page->schema->name);
		finish(request, refusal);
	} else if (request->fetched < darr_len(request->pages)) {
		fetch_next(request);
	} else {
		finish(request, NULL);
	}
}

static bool is_covered(const struct lysc_node *schema, struct nb_node **matches)
{
	struct nb_node **match;

	darr_foreach_p (matches, match)
		if (is_within(schema, (*match)->snode) || is_within((*match)->snode, schema))
			return true;
	return false;
}

/* A section's plain leaves are totals, which can cost a walk of its table. */
static struct page *pages_for(const char *xpath)
{
	struct nb_node *node = nb_node_find(xpath), **matches = node ? NULL : nb_nodes_find(xpath);
	const struct lysc_node *section, *child;
	struct page *wanted = NULL;

	if (node)
		darr_push(matches, node);
	LY_LIST_FOR (lysc_node_child(nb_node_find(EXT_XPATH "/state")->snode), section) {
		bool leaves = false;

		LY_LIST_FOR (lysc_node_child(section), child) {
			if (child->nodetype != LYS_LIST)
				leaves |= is_covered(child, matches);
			else if (is_covered(child, matches))
				darr_push(wanted, (struct page){ child });
		}
		if (leaves)
			darr_push(wanted, (struct page){ section });
	}
	darr_free(matches);
	return wanted;
}

static int prepare(const char *xpath, nb_oper_ready_cb ready, void *arg)
{
	struct page *wanted = pages_for(xpath);
	struct request *request;

	if (!wanted)
		return 0;
	request = XMALLOC(MTYPE_TMP, sizeof(*request));
	*request = (struct request){ XSTRDUP(MTYPE_TMP, xpath), wanted, .ready = ready,
				     .arg = arg };
	fetch_next(request);
	return 1;
}

void ext_yang_state_init(void)
{
	hook_register(nb_oper_request, prepare);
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
