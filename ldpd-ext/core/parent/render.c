// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns rows of state into tables, lines and JSON. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/render.h"

static const char *camel_name(const char *name, char *buf, size_t size)
{
	size_t len = 0;

	for (; *name && len + 1 < size; name++)
		buf[len++] = (char)(name[0] == '-' && name[1] ? toupper(*++name) : *name);
	buf[len] = '\0';
	return buf;
}

json_object *ext_json_camel_case(json_object *json)
{
	json_object *copy;

	if (json_object_is_type(json, json_type_array)) {
		copy = json_object_new_array();
		for (size_t i = 0; i < json_object_array_length(json); i++)
			json_object_array_add(copy, ext_json_camel_case(
							    json_object_array_get_idx(json, i)));
		return copy;
	}
	if (!json_object_is_type(json, json_type_object))
		return json_object_get(json);

	copy = json_object_new_object();
	json_object_object_foreach (json, name, value) {
		char key[64];

		json_object_object_add(copy, camel_name(name, key, sizeof(key)),
				       ext_json_camel_case(value));
	}
	return copy;
}

void ext_render_name(char **out, const char *name)
{
	char key[64];

	darr_in_strcatf(*out, "\"%s\": ", camel_name(name, key, sizeof(key)));
}

void ext_render_json(char **out, json_object *json)
{
	json_object *copy = ext_json_camel_case(json);

	darr_in_strcat(*out, json_object_to_json_string_ext(copy, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_free(copy);
}

static void format_value(char **cell, json_object *json, enum ext_format format)
{
	int64_t number = format == EXT_TEXT ? 0 : json_object_get_int64(json);
	char text[32];

	if (json_object_is_type(json, json_type_boolean))
		darr_in_strcat(*cell, json_object_get_boolean(json) ? "yes" : "no");
	else if (format == EXT_LABEL)
		darr_in_strcat(*cell, log_label(number));
	else if (format == EXT_HEX)
		darr_in_strcatf(*cell, "0x%X", (uint32_t)number);
	else if (format == EXT_SECONDS)
		darr_in_strcat(*cell, frrtime_to_interval(number, text, sizeof(text)));
	else
		darr_in_strcat(*cell, json_object_get_string(json));
}

/* Entries of a list are joined by commas, and the values of a leaf-list inside one by slashes. */
static void format_path(char **cell, json_object *json, const char *path, enum ext_format format,
			const char *separator)
{
	char name[64];
	size_t len = strcspn(path, "/");

	if (json_object_is_type(json, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(json); i++) {
			size_t before;

			darr_in_strcat(*cell, i ? separator : "");
			before = darr_len(*cell);
			format_path(cell, json_object_array_get_idx(json, i), path, format, "/");
			darr_in_strcat(*cell, darr_len(*cell) == before ? "-" : "");
		}
	} else if (json && len) {
		strlcpy(name, path, MIN(len + 1, sizeof(name)));
		format_path(cell, ext_json_get(json, name), path + len + !!path[len], format,
			    separator);
	} else if (json) {
		format_value(cell, json, format);
	}
}

/* Returns a darr. */
static char *format_cell(json_object *row, json_object *outer, const struct ext_column *column)
{
	bool is_outer = strncmp(column->path, "../", 3) == 0;
	char *cell = darr_strdup("");

	format_path(&cell, is_outer ? outer : row, column->path + (is_outer ? 3 : 0),
		    column->format, ",");
	if (!cell[0] && column->otherwise)
		format_path(&cell, row, column->otherwise, EXT_TEXT, ",");
	if (!cell[strspn(cell, ",-")])
		darr_in_strdup(cell, "-");
	return cell;
}

void ext_render_lines(char **out, const struct ext_column *columns, json_object *row)
{
	for (; columns->title; columns++) {
		char *cell = format_cell(row, NULL, columns);

		if (!strmatch(cell, "-"))
			darr_in_strcatf(*out, "%s: %s\n", columns->title, cell);
		darr_free(cell);
	}
}

/* The cells are a darr of darrs. */
static void add_cells(char ***cells, const struct ext_table *table, json_object *row)
{
	json_object *entries = table->inner ? ext_json_get(row, table->inner) : NULL;
	size_t count = entries ? json_object_array_length(entries) : !table->inner;

	for (size_t i = 0; i < count; i++)
		for (const struct ext_column *column = table->columns; column->title; column++)
			darr_push(*cells,
				  format_cell(entries ? json_object_array_get_idx(entries, i) : row,
					      row, column));
}

static void put_cell(char **out, const char *text, int width, bool last)
{
	darr_in_strcatf(*out, "%-*s%s", last ? 0 : width, text, last ? "\n" : "  ");
}

/* Not termtable, which needs every row at once and splits a name at '|'. */
void ext_render_rows(char **out, struct ext_grid *grid, const struct ext_table *table, char *rows)
{
	size_t count = 0;
	char **cells = NULL;
	bool wider = false;
	json_object *row;

	while (table->columns[count].title)
		count++;
	assert(count && count <= EXT_MAX_COLUMNS);
	while ((row = ext_query_next(&rows))) {
		add_cells(&cells, table, row);
		json_object_free(row);
	}

	for (size_t i = 0; i < darr_len(cells); i++) {
		int width = (int)MAX(strlen(cells[i]), strlen(table->columns[i % count].title));

		if (width > grid->widths[i % count] && i % count + 1 < count) {
			grid->widths[i % count] = width;
			wider = true;
		}
	}
	for (size_t i = 0; cells && (wider || !grid->started) && i < count; i++)
		put_cell(out, table->columns[i].title, grid->widths[i], i + 1 == count);
	grid->started |= cells != NULL;
	for (size_t i = 0; i < darr_len(cells); i++) {
		put_cell(out, cells[i], grid->widths[i % count], i % count + 1 == count);
		darr_free(cells[i]);
	}
	darr_free(cells);
}
