// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_PROTECT_LDE_CONFIG_H
#define _LDP_EXT_PROTECT_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"

struct protect_named_bypass {
	const char *type, *name;
};

struct protect_entry {
	bool any;
	struct in_addr neighbor;
	bool auto_bypass;
	struct protect_named_bypass *bypasses; /* a darr */
	bool bfd;
	const char *bfd_profile; /* or NULL */
	uint32_t revert_ms, hold_seconds;
};

struct protect_config {
	struct protect_entry *entries; /* a sorted darr */
};

/* The neighbor's own entry, or else that for any, or else NULL */
extern const struct protect_entry *protect_entry_for(struct in_addr neighbor);

extern struct protect_config protect_config;

extern void protect_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_PROTECT_LDE_CONFIG_H */
