// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns rows of state into text. Each function appends to a darr. */

#ifndef _LDP_EXT_CORE_PARENT_RENDER_H
#define _LDP_EXT_CORE_PARENT_RENDER_H

#include "ldpd/ext/core/parent/table.h"

#define EXT_MAX_COLUMNS 12

/* A table that is printed a page at a time. Clear it first. */
struct ext_grid {
	int widths[EXT_MAX_COLUMNS];
	bool started;
};

/* The rows are lines of JSON. If they need wider columns than before, the titles come again. */
extern void ext_render_rows(char **out, struct ext_grid *grid, const struct ext_table *table,
			    char *rows);
/* A line for each column that has a value */
extern void ext_render_lines(char **out, const struct ext_column *columns, json_object *row);
/* Both put names into camel case. */
extern void ext_render_name(char **out, const char *name);
extern void ext_render_json(char **out, json_object *json);

#endif /* _LDP_EXT_CORE_PARENT_RENDER_H */
