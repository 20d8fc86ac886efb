// SPDX-License-Identifier: GPL-2.0-or-later
/* The exchange of AII routes with bgpd: RFC 7267, 4.1.3. */

#ifndef _LDP_EXT_PW_LDE_BGP_H
#define _LDP_EXT_PW_LDE_BGP_H

#include "ldpd/ext/pw/common/bgp.h"
#include "ldpd/ext/pw/lde/table.h"

PREDECL_RBTREE_UNIQ(pw_exports);

/* A prefix that bgpd has been given */
struct pw_export {
	struct pw_exports_item item;
	struct aii_prefix prefix;
	/* The routes and own prefixes that it stands for */
	uint32_t contributors;
};

static inline int pw_export_cmp(const struct pw_export *a, const struct pw_export *b)
{
	return aii_prefix_cmp(&a->prefix, &b->prefix);
}

DECLARE_RBTREE_UNIQ(pw_exports, struct pw_export, item, pw_export_cmp);

/* export.c */
extern struct pw_exports_head pw_exports;
extern void pw_export_configure(void);
/* Sends the whole table, which asks for bgpd's, or says that there is none. */
extern void pw_export_afresh(void);
/* A neighbor or its tunnel has changed. */
extern void pw_export_review(void);
extern void pw_export_init(void);

/* import.c */
extern void pw_import_configure(void);
/* A new zebra has not heard from bgpd. */
extern void pw_import_restart(void);
/* Why routes are not exchanged, or NULL */
extern const char *pw_bgp_obstacle(void);
extern void pw_import_init(void);

#endif
