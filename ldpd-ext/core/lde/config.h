// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration, as the plugins in lde see it. */

#ifndef _LDP_EXT_CORE_LDE_CONFIG_H
#define _LDP_EXT_CORE_LDE_CONFIG_H

#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/lde/lde.h"

extern const struct ext_codepoints *ext_codepoints(void);

/* True in the last call of configure(), after which no timer will run */
extern bool ext_exiting(void);

static inline uint32_t ext_codepoint(enum ext_codepoint cp)
{
	return ext_codepoints()->value[cp];
}

/* Nodes stay valid until the next call of configure(). All of these take a NULL parent. */
extern const struct lyd_node *ext_config_child(const struct lyd_node *parent, const char *name);
extern const struct lyd_node *ext_config_next(const struct lyd_node *entry);
extern const char *ext_config_string(const struct lyd_node *parent, const char *name);
extern uint32_t ext_config_number(const struct lyd_node *parent, const char *name,
				  uint32_t otherwise);
extern bool ext_config_flag(const struct lyd_node *parent, const char *name);
extern bool ext_config_prefix(const struct lyd_node *parent, const char *name,
			      struct ext_prefix *prefix);

#define ext_config_each(entry, parent, list)                                                       \
	for (const struct lyd_node *entry = ext_config_child(parent, list); entry;                 \
	     entry = ext_config_next(entry))

/* A NULL name permits everything, and a list that does not exist nothing. */
extern bool ext_prefix_list_permits(const char *name, const struct ext_prefix *prefix);

#endif /* _LDP_EXT_CORE_LDE_CONFIG_H */
