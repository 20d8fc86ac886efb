// SPDX-License-Identifier: GPL-2.0-or-later
/* For show commands: prints a feature's state as tables or as JSON. */

#ifndef _LDP_EXT_CORE_PARENT_TABLE_H
#define _LDP_EXT_CORE_PARENT_TABLE_H

#include "lib/command.h"

#include "ldpd/ext/core/parent/parent.h"

#define EXT_SHOW_STR                                                                               \
	"Show running system information\nMPLS information\nLabel Distribution Protocol\n"

enum ext_format {
	EXT_TEXT,
	EXT_LABEL,
	EXT_HEX,
};

struct ext_column {
	const char *title;
	/* A member of the row. With "list/member", that member of each entry of the list. */
	const char *path;
	enum ext_format format;
	/* Shown where the row has nothing at the first path */
	const char *otherwise;
};

struct ext_table {
	/* With "", the plain leaves, each on a line */
	const char *list;
	/* Ends with a NULL title. */
	const struct ext_column *columns;
};

/* The tables end with a NULL list. In JSON, names are in camel case. */
extern int ext_show(struct vty *vty, const struct ext_feature *feature,
		    const struct ext_table *tables, const char *filter, bool json);

#endif /* _LDP_EXT_CORE_PARENT_TABLE_H */
