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
	EXT_SECONDS,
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
	/* A summary leaves it out. */
	bool in_full_only;
	/*
	 * It has a line for each entry of this list in a row. A path with "../" is the row's
	 * own.
	 */
	const char *inner;
};

/* One object */
struct ext_view {
	const char *noun;
	/* Its list, with a line for each column; the second ends the array. */
	struct ext_table whole[2];
	/* Tables of the lists in it. Its changes follow them. */
	struct ext_table inner[2];
};

/*
 * The tables end with a NULL list, and those of one list stand together. The key is a name or
 * a prefix, or NULL. In JSON, names are in camel case.
 */
extern int ext_show(struct vty *vty, const struct ext_feature *feature,
		    const struct ext_table *tables, const char *key, bool summary, bool json);
extern int ext_show_one(struct vty *vty, const struct ext_feature *feature,
			const struct ext_view *view, const char *key, bool json);

/* For the inner list "path" of a tunnel. The first column is the name of the tunnel. */
extern const struct ext_column ext_path_columns[];

/* A copy with such names */
extern struct json_object *ext_json_camel_case(struct json_object *json);

/* For events/ */
extern void ext_listings_fini(void);

#endif /* _LDP_EXT_CORE_PARENT_TABLE_H */
