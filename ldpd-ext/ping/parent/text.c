// SPDX-License-Identifier: GPL-2.0-or-later
/* The lines that an operator reads. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/ping/parent/ping.h"

static int number(json_object *json, const char *name)
{
	return json_object_get_int(ext_json_get(json, name));
}

static const char *string(json_object *json, const char *name)
{
	return json_object_get_string(ext_json_get(json, name));
}

static double milliseconds(json_object *json, const char *name)
{
	return number(json, name) / 1000.0;
}

static void add_labels(char **text, json_object *json)
{
	json_object *labels = ext_json_get(json, "labels");
	size_t count = json_object_array_length(labels);

	darr_in_strcat(*text, "[");
	for (size_t i = 0; i < count; i++)
		darr_in_strcatf(*text, "%s%s", i ? "/" : "",
				log_label(
					json_object_get_int(json_object_array_get_idx(labels, i))));
	darr_in_strcat(*text, "]");
}

static void add_downstream(char **text, json_object *list)
{
	size_t count = list ? json_object_array_length(list) : 0;

	for (size_t i = 0; i < count; i++) {
		json_object *item = json_object_array_get_idx(list, i);

		darr_in_strcatf(*text, "       to %s ", string(item, "address"));
		add_labels(text, item);
		darr_in_strcatf(*text, ", MTU %d%s\n", number(item, "mtu"),
				number(item, "followed") ? ""
							 : "; no probe can be steered this way");
	}
}

void text_row(char **text, const struct ping_order *order, json_object *row)
{
	const char *responder = string(row, "responder");

	darr_in_strcatf(*text, "%3d  %-15s  ", number(row, order->trace ? "hop" : "sequence"),
			responder ? responder : "*");
	add_labels(text, row);
	if (responder)
		darr_in_strcatf(*text, "  %.2f ms", milliseconds(row, "microseconds"));
	darr_in_strcatf(*text, "  %s\n", string(row, "result"));
	add_downstream(text, ext_json_get(row, "downstream"));
}

void text_summary(char **text, const struct ping_order *order, json_object *summary)
{
	int tried = number(summary, "tried");

	darr_in_strcatf(*text, "%s%d of %d %s%s reached the egress",
			number(summary, "stopped") ? "Stopped. " : "", number(summary, "reached"),
			tried, order->trace ? "path" : "probe", tried == 1 ? "" : "s");
	if (string(summary, "mean-microseconds"))
		darr_in_strcatf(*text, "; round trip min/avg/max %.2f/%.2f/%.2f ms",
				milliseconds(summary, "least-microseconds"),
				milliseconds(summary, "mean-microseconds"),
				milliseconds(summary, "most-microseconds"));
	if (number(summary, "not-followed"))
		darr_in_strcatf(*text, "; %d more could not be followed",
				number(summary, "not-followed"));
	darr_in_strcat(*text, ".\n");
	if (string(summary, "diagnosis"))
		darr_in_strcatf(*text, "%s\n", string(summary, "diagnosis"));
}
