// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetches each list a page at a time. The format wants all the samples of a metric together. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/core/parent/query.h"

#define PAGE_ROWS    500
#define MOST_METRICS 16

static struct source {
	const struct ext_feature *feature;
	const struct ext_metric_list *lists;
} sources[EXT_MAX_FEATURES + 2];

struct scrape {
	struct vty *vty;
	bool with_fecs;
	const struct source *source;
	const struct ext_metric_list *list;
	/* For each metric of the list, a darr */
	char *samples[MOST_METRICS];
};

void ext_metrics_add(const struct ext_feature *feature, const struct ext_metric_list *lists)
{
	static size_t count;

	sources[count++] = (struct source){ feature, lists };
}

static const char *text_of(json_object *row, const char *member)
{
	return json_object_get_string(ext_json_get(row, member)) ?: "";
}

/* No name of ours has a line feed, which is the third thing that the format escapes. */
static void add_label(char **out, const char *member, const char *text)
{
	for (; *member; member++)
		darr_in_strcatf(*out, "%c", *member == '-' ? '_' : *member);
	darr_in_strcat(*out, "=\"");
	for (; *text; text++)
		darr_in_strcatf(*out, "%s%c", strchr("\\\"", *text) ? "\\" : "", *text);
	darr_in_strcat(*out, "\"");
}

static void add_row(struct scrape *scrape, json_object *row)
{
	const struct ext_metric_list *list = scrape->list;
	char *labels = darr_strdup("");

	for (size_t i = 0; i < array_size(list->labels) && list->labels[i]; i++) {
		darr_in_strcat(labels, i ? "," : "{");
		add_label(&labels, list->labels[i], text_of(row, list->labels[i]));
	}
	darr_in_strcat(labels, list->labels[0] ? "}" : "");
	for (size_t i = 0; i < MOST_METRICS && list->metrics[i].name; i++) {
		const struct ext_metric *metric = &list->metrics[i];
		const char *value = text_of(row, metric->member);

		if (metric->equals)
			value = strmatch(value, metric->equals) != metric->inverted ? "1" : "0";
		if (value[0] &&
		    (!metric->where || strmatch(text_of(row, metric->where), metric->is)))
			darr_in_strcatf(scrape->samples[i], "ldp_%s%s %s\n", metric->name, labels,
					value);
	}
	darr_free(labels);
}

static void print_list(struct scrape *scrape)
{
	for (size_t i = 0; i < MOST_METRICS; i++) {
		const struct ext_metric *metric = scrape->samples[i] ? &scrape->list->metrics[i]
								     : NULL;

		if (metric)
			vty_out(scrape->vty, "# HELP ldp_%s %s\n# TYPE ldp_%s %s\n%s", metric->name,
				metric->help, metric->name,
				strstr(metric->name, "_total") ? "counter" : "gauge",
				scrape->samples[i]);
		darr_free(scrape->samples[i]);
	}
}

static bool next_list(struct scrape *scrape)
{
	do {
		if (!(++scrape->list)->list)
			scrape->list = (++scrape->source)->lists;
	} while (scrape->list && scrape->list->only_if_asked && !scrape->with_fecs);
	return scrape->list;
}

static void page_received(void *arg, struct ext_state_reply *reply)
{
	struct scrape *scrape = arg;
	json_object *row;

	for (char *text = reply ? reply->text : NULL; text && (row = ext_query_next(&text));) {
		add_row(scrape, row);
		json_object_free(row);
	}
	if (!reply || !reply->next.len)
		print_list(scrape);
	if (reply && (reply->next.len || next_list(scrape))) {
		ext_query(scrape->source->feature, scrape->list->list, NULL, &reply->next,
			  PAGE_ROWS, page_received, scrape);
	} else {
		vty_out(scrape->vty, "%s", reply ? "" : "% " EXT_NO_ANSWER "\n");
		vty_resume(scrape->vty, reply ? CMD_SUCCESS : CMD_WARNING_CONFIG_FAILED);
		XFREE(MTYPE_TMP, scrape);
	}
	ext_query_free(reply);
}

int ext_metrics_show(struct vty *vty, bool with_fecs)
{
	struct scrape *scrape;

	if (!vty_suspend(vty))
		return CMD_WARNING;
	scrape = XMALLOC(MTYPE_TMP, sizeof(*scrape));
	*scrape = (struct scrape){ vty, with_fecs, sources, sources->lists };
	ext_query(sources->feature, sources->lists->list, NULL, NULL, PAGE_ROWS, page_received,
		  scrape);
	return CMD_SUCCESS;
}
