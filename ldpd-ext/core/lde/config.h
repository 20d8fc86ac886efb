// SPDX-License-Identifier: GPL-2.0-or-later
/* The settings that concern every feature. */

#ifndef _LDP_EXT_CORE_LDE_CONFIG_H
#define _LDP_EXT_CORE_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"

/* Only events/commit.c writes it. */
struct ext_settings {
	const struct lyd_node *root; /* or NULL */
	struct ext_codepoints codepoints;
	uint32_t enabled; /* a bit for each feature */
	bool exiting;
};

struct ext_neighbor_config {
	bool assume_capable;
	bool untrusted;
	uint32_t limit;
};

extern struct ext_settings ext_settings;

static inline const struct ext_codepoints *ext_codepoints(void)
{
	return &ext_settings.codepoints;
}

static inline uint32_t ext_codepoint(enum ext_codepoint cp)
{
	return ext_settings.codepoints.value[cp];
}

static inline bool ext_feature_enabled(const struct ext_feature *feature)
{
	return ext_settings.enabled & ext_feature_bit(feature);
}

/* True in the last call of configure(), after which no timer will run */
static inline bool ext_exiting(void)
{
	return ext_settings.exiting;
}

extern void ext_neighbor_config(struct in_addr id, struct ext_neighbor_config *config);

/* A NULL name permits everything, and a list that does not exist nothing. */
extern bool ext_prefix_list_permits(const char *name, const struct ext_prefix *prefix);

#endif /* _LDP_EXT_CORE_LDE_CONFIG_H */
