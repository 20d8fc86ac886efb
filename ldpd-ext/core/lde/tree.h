// SPDX-License-Identifier: GPL-2.0-or-later
/* Reading the configuration's YANG tree. In a feature, that is the job of its config.c alone. */

#ifndef _LDP_EXT_CORE_LDE_TREE_H
#define _LDP_EXT_CORE_LDE_TREE_H

#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/lde/lde.h"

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

#endif /* _LDP_EXT_CORE_LDE_TREE_H */
