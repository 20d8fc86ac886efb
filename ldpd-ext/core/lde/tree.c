// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading the configuration's YANG tree. */

#include <zebra.h>

#include "ldpd/ext/core/lde/tree.h"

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
