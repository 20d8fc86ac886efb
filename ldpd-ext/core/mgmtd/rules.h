// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The constraints between entries. As XPath they would be quadratic, and could not say which
 * other entry is in the way.
 */

#ifndef _LDP_EXT_CORE_MGMTD_RULES_H
#define _LDP_EXT_CORE_MGMTD_RULES_H

#include "ldpd/ext/core/mgmtd/mgmtd.h"

struct ext_rule {
	/* The leaves of all rules with this name must differ. */
	const char *name;
	/* Below ldp-extensions */
	const char *path;
	/* What stands between the value and the key of the entry that has it */
	const char *words;
};

struct ext_clash {
	const struct lyd_node *leaf;
	char text[256];
};

/* The rules end with a NULL name. */
extern void ext_rules_add(const struct ext_rule *rules);
/* Returns a darr. Of two leaves, one that the running configuration lacks is at fault. */
extern struct ext_clash *ext_rules_clashes(const struct lyd_node *tree);
/* Whether the running configuration has the node as it is */
extern bool ext_is_running(const struct lyd_node *node);

/* For events/ */
extern void ext_rules_init(void);

#endif /* _LDP_EXT_CORE_MGMTD_RULES_H */
