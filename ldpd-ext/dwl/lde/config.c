// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: reads the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/dwl/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DWL_RULES, "DWL rules");

struct dwl_config dwl_config;

static int rule_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct dwl_key));
}

const struct dwl_rule *dwl_bind_from(const struct dwl_key *key)
{
	size_t low = 0, high = darr_len(dwl_config.binds);

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (rule_cmp(&dwl_config.binds[middle], key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < darr_len(dwl_config.binds) ? &dwl_config.binds[low] : NULL;
}

const struct dwl_rule *dwl_bind_find(const struct dwl_key *key)
{
	const struct dwl_rule *bind = dwl_bind_from(key);

	return bind && rule_cmp(bind, key) == 0 ? bind : NULL;
}

static void read_rules(struct dwl_rule **rules, const struct lyd_node *config, const char *list,
		       const char *key, const char *label)
{
	ext_config_each (entry, config, list) {
		struct dwl_rule *rule = darr_appendz_mt(*rules, MTYPE_DWL_RULES);

		ext_config_prefix(entry, key, &rule->key.prefix);
		rule->key.lm = strmatch(key, "address");
		rule->label = ext_config_number(entry, label, 0);
	}
}

void dwl_config_read(const struct lyd_node *node)
{
	const struct lyd_node *range = ext_config_child(node, "range");
	struct dwl_config *config = &dwl_config;
	uint64_t digest;

	darr_free(config->binds);
	darr_free(config->derives);
	read_rules(&config->binds, node, "bind", "prefix", "label");
	read_rules(&config->binds, node, "bind-lm-address", "address", "label");
	read_rules(&config->derives, node, "derive", "prefix", "base");
	if (config->binds)
		qsort(config->binds, darr_len(config->binds), sizeof(struct dwl_rule), rule_cmp);
	config->php = ext_config_flag(node, "php");
	config->low = ext_config_number(range, "low", 0);
	config->high = ext_config_number(range, "high", 0);

	digest = ext_digest(EXT_DIGEST_START, config->binds,
			    darr_len(config->binds) * sizeof(struct dwl_rule));
	digest = ext_digest(digest, &config->php, sizeof(config->php));
	digest = ext_digest(digest, config->derives,
			    darr_len(config->derives) * sizeof(struct dwl_rule));
	config->digest = digest;
}
