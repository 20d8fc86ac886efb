// SPDX-License-Identifier: GPL-2.0-or-later
/* Shows one object in full. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/render.h"

static void add_object(char **out, const struct ext_view *view, json_object *row)
{
	static const struct ext_column changes[] = {
		{ "Ago", "age", EXT_SECONDS },
		{ "Change", "event" },
		{ "Cause", "cause" },
		{},
	};
	char *line = darr_sprintf("%s\n", json_object_to_json_string(row));
	const struct ext_table tables[] = { view->inner[0],
					    view->inner[1],
					    { "", changes, .inner = "change" } };

	ext_render_lines(out, view->whole->columns, row);
	ext_render_lines(out,
			 (const struct ext_column[]){
				 { "In this state for", "state-age", EXT_SECONDS }, {} },
			 row);
	darr_in_strcat(*out, "\n");
	for (size_t i = 0; i < array_size(tables); i++) {
		struct ext_grid grid = {};

		if (tables[i].inner)
			ext_render_rows(out, &grid, &tables[i], line);
		darr_in_strcat(*out, grid.started ? "\n" : "");
	}
	darr_free(line);
}

struct request {
	struct vty *vty;
	const struct ext_view *view;
	char key[128];
};

static void answered(void *arg, struct ext_state_reply *reply)
{
	struct request *request = arg;
	json_object *row;
	char *out = NULL, *text;

	for (text = reply ? reply->text : NULL; text && (row = ext_query_next(&text));) {
		add_object(&out, request->view, row);
		json_object_free(row);
	}
	if (out)
		vty_out(request->vty, "%s", out);
	else if (reply)
		vty_out(request->vty, "%% There is no %s %s\n", request->view->noun, request->key);
	else
		vty_out(request->vty, "%% " EXT_NO_ANSWER "\n");
	vty_resume(request->vty, out ? CMD_SUCCESS : CMD_WARNING);
	ext_query_free(reply);
	darr_free(out);
	XFREE(MTYPE_TMP, request);
}

int ext_show_one(struct vty *vty, const struct ext_feature *feature, const struct ext_view *view,
		 const char *key, bool json)
{
	struct request *request;

	if (json)
		return ext_show(vty, feature, view->whole, key, false, true);
	if (!vty_suspend(vty))
		return CMD_WARNING;
	request = XMALLOC(MTYPE_TMP, sizeof(*request));
	*request = (struct request){ vty, view };
	strlcpy(request->key, key, sizeof(request->key));
	ext_query(feature, view->whole->list, key, NULL, UINT8_MAX, answered, request);
	return CMD_SUCCESS;
}

const struct ext_column ext_path_columns[] = {
	{ "Name", "../name" },		{ "Path", "name" },
	{ "Preference", "preference" }, { "Hops", "hop" },
	{ "Routers", "router" },	{ "Probes", "monitor" },
	{ "Why not usable", "reason" }, {},
};
