// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_DWL_LDE_CONFIG_H
#define _LDP_EXT_DWL_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"

struct dwl_key {
	struct ext_prefix prefix;
	bool lm;
};

struct dwl_rule {
	struct dwl_key key;
	uint32_t label;
};

struct dwl_config {
	uint32_t low, high; /* 0 with no range */
	/* Both are darrs, and the binds are sorted. */
	struct dwl_rule *binds, *derives;
	bool php;
	/* Of all but the range */
	uint64_t digest;
};

extern const struct dwl_rule *dwl_bind_find(const struct dwl_key *key);
/* The first bind whose key is not less, or NULL */
extern const struct dwl_rule *dwl_bind_from(const struct dwl_key *key);

extern struct dwl_config dwl_config;

extern void dwl_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_DWL_LDE_CONFIG_H */
