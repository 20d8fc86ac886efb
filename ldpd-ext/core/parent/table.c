// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints state as tables or as JSON. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/table.h"

#define MAX_COLUMNS 12

static const char *camel_name(const char *name, char *buf, size_t size)
{
	size_t len = 0;

	for (; *name && len + 1 < size; name++)
		buf[len++] = (char)(name[0] == '-' && name[1] ? toupper(*++name) : *name);
	buf[len] = '\0';
	return buf;
}

static json_object *camel_case(json_object *json)
{
	json_object *copy;

	if (json_object_is_type(json, json_type_array)) {
		copy = json_object_new_array();
		for (size_t i = 0; i < json_object_array_length(json); i++)
			json_object_array_add(copy, camel_case(json_object_array_get_idx(json, i)));
		return copy;
	}
	if (!json_object_is_type(json, json_type_object))
		return json_object_get(json);

	copy = json_object_new_object();
	json_object_object_foreach (json, name, value) {
		char key[64];

		json_object_object_add(copy, camel_name(name, key, sizeof(key)), camel_case(value));
	}
	return copy;
}

static void print_json(struct vty *vty, json_object *json)
{
	json_object *copy = camel_case(json);

	vty_out(vty, "%s", json_object_to_json_string_ext(copy, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_free(copy);
}

/* A row at a time, since a whole table of JSON objects would be many times the size of its text */
static void show_json(struct vty *vty, char *reply, const struct ext_table *tables)
{
	const char *comma = "";
	json_object *row;
	char key[64];

	vty_out(vty, "{");
	for (; tables->list; tables++) {
		char *cursor = reply;

		if (tables->list[0]) {
			vty_out(vty, "%s\n  \"%s\": [", comma,
				camel_name(tables->list, key, sizeof(key)));
			for (comma = ""; (row = ext_query_next(&cursor, tables->list));
			     comma = ",") {
				vty_out(vty, "%s\n    ", comma);
				print_json(vty, row);
				json_object_free(row);
			}
			vty_out(vty, "\n  ]");
			comma = ",";
			continue;
		}

		row = ext_query_next(&cursor, "");
		if (row) {
			json_object_object_foreach (row, name, value) {
				vty_out(vty, "%s\n  \"%s\": ", comma,
					camel_name(name, key, sizeof(key)));
				print_json(vty, value);
				comma = ",";
			}
			json_object_free(row);
		}
	}
	vty_out(vty, "\n}\n");
}

/* Entries of a list are joined by commas, and the values of a leaf-list inside one by slashes. */
static void format_path(char **cell, json_object *json, const char *path, enum ext_format format,
			const char *separator)
{
	char name[64];
	size_t len = strcspn(path, "/");

	if (!json)
		return;

	if (json_object_is_type(json, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(json); i++) {
			if (i)
				darr_in_strcat(*cell, separator);
			format_path(cell, json_object_array_get_idx(json, i), path, format, "/");
		}
	} else if (len) {
		strlcpy(name, path, MIN(len + 1, sizeof(name)));
		format_path(cell, json_object_object_get(json, name), path + len + !!path[len],
			    format, separator);
	} else if (json_object_is_type(json, json_type_boolean)) {
		darr_in_strcat(*cell, json_object_get_boolean(json) ? "yes" : "no");
	} else if (format == EXT_LABEL) {
		darr_in_strcat(*cell, log_label(json_object_get_int64(json)));
	} else if (format == EXT_HEX) {
		darr_in_strcatf(*cell, "0x%X", (uint32_t)json_object_get_int64(json));
	} else {
		darr_in_strcat(*cell, json_object_get_string(json));
	}
}

/* Returns a darr. */
static char *format_cell(json_object *row, const struct ext_column *column)
{
	char *cell = darr_strdup("");

	format_path(&cell, row, column->path, column->format, ",");
	if (!cell[0] && column->otherwise)
		format_path(&cell, row, column->otherwise, EXT_TEXT, ",");
	if (!cell[strspn(cell, ",")])
		darr_in_strdup(cell, "-");
	return cell;
}

static void show_leaves(struct vty *vty, char *reply, const struct ext_column *column)
{
	json_object *row = ext_query_next(&reply, "");

	for (; row && column->title; column++) {
		char *cell = format_cell(row, column);

		if (!strmatch(cell, "-"))
			vty_out(vty, "%s: %s\n", column->title, cell);
		darr_free(cell);
	}
	json_object_free(row);
}

/* With no row, the titles. With no vty, only widens the columns to fit. */
static void table_line(struct vty *vty, const struct ext_column *columns, json_object *row,
		       int *widths)
{
	for (size_t i = 0; columns[i].title; i++) {
		char *cell = row ? format_cell(row, &columns[i]) : darr_strdup(columns[i].title);

		assert(i < MAX_COLUMNS);
		if (!vty)
			widths[i] = MAX(widths[i], (int)strlen(cell));
		else if (columns[i + 1].title)
			vty_out(vty, "%-*s  ", widths[i], cell);
		else
			vty_out(vty, "%s\n", cell);
		darr_free(cell);
	}
}

static void table_pass(struct vty *vty, char *reply, const struct ext_table *table, int *widths)
{
	json_object *row;

	table_line(vty, table->columns, NULL, widths);
	while ((row = ext_query_next(&reply, table->list))) {
		table_line(vty, table->columns, row, widths);
		json_object_free(row);
	}
}

/* Not termtable, which holds every cell at once and splits a name at '|'. */
static void show_table(struct vty *vty, char *reply, const struct ext_table *table)
{
	int widths[MAX_COLUMNS] = {};
	char *cursor = reply;
	json_object *first = ext_query_next(&cursor, table->list);

	if (!first)
		return;
	json_object_free(first);

	table_pass(NULL, reply, table, widths);
	table_pass(vty, reply, table, widths);
	vty_out(vty, "\n");
}

int ext_show(struct vty *vty, const struct ext_feature *feature, const struct ext_table *tables,
	     const char *filter, bool json)
{
	char *reply = ext_query(feature, filter);

	if (!reply) {
		vty_out(vty, "%% The label decision engine does not answer\n");
		return CMD_WARNING;
	}

	if (json)
		show_json(vty, reply, tables);
	for (; !json && tables->list; tables++) {
		if (tables->list[0])
			show_table(vty, reply, tables);
		else
			show_leaves(vty, reply, tables->columns);
	}
	ext_query_free(reply);
	return CMD_SUCCESS;
}
