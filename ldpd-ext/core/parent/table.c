// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs a show command. A long listing is fetched and written a page at a time, as fast as
 * vtysh reads it, while the parent goes on with its other work.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/network.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/render.h"

DEFINE_MTYPE_STATIC(LDP_EXT, LISTING, "Listing");

#define PAGE_ROWS 500
/* A listing that is shorter is an ordinary command's output. */
#define SHORT_LISTING 65536

PREDECL_DLIST(listings);

struct listing {
	struct listings_item item;
	const struct ext_feature *feature;
	const struct ext_table *table;
	char key[128];
	bool summary, json;

	struct ext_cursor next;
	struct ext_grid grid;
	/* In JSON: something has come before, in the object and in the array */
	bool has_member, has_row;
	int status;

	char *out; /* a darr */
	size_t written, length;
	int fd;
	struct event *writable;
};

DECLARE_DLIST(listings, struct listing, item);

static struct listings_head listings = INIT_DLIST(listings);

static void start_member(struct listing *listing, const char *name)
{
	darr_in_strcat(listing->out, listing->has_member ? ",\n  " : "\n  ");
	ext_render_name(&listing->out, name);
	listing->has_member = true;
}

static void add_leaves(struct listing *listing, char *text)
{
	json_object *row = ext_query_next(&text);

	if (row && listing->json) {
		json_object_object_foreach (row, name, value) {
			start_member(listing, name);
			ext_render_json(&listing->out, value);
		}
	} else if (row) {
		ext_render_lines(&listing->out, listing->table->columns, row);
	}
	json_object_free(row);
}

static void add_json_rows(struct listing *listing, char *text, bool first)
{
	json_object *row;

	if (first) {
		start_member(listing, listing->table->list);
		darr_in_strcat(listing->out, "[");
		listing->has_row = false;
	}
	while ((row = ext_query_next(&text))) {
		darr_in_strcat(listing->out, listing->has_row ? ",\n    " : "\n    ");
		ext_render_json(&listing->out, row);
		listing->has_row = true;
		json_object_free(row);
	}
	if (!listing->next.len)
		darr_in_strcat(listing->out, "\n  ]");
}

static void add_text_rows(struct listing *listing, char *text, bool first)
{
	if (first)
		listing->grid = (struct ext_grid){};
	ext_render_rows(&listing->out, &listing->grid, listing->table, text);
	if (listing->grid.started && !listing->next.len)
		darr_in_strcat(listing->out, "\n");
}

static void next_table(struct listing *listing)
{
	const char *done = listing->table->list;

	do
		listing->table++;
	while (listing->json && listing->table->list && strmatch(listing->table->list, done));
	if (listing->json && !listing->table->list)
		darr_in_strcat(listing->out, "\n}\n");
}

static void add_page(struct listing *listing)
{
	bool wanted = !listing->summary || !listing->table->in_full_only,
	     first = !listing->next.len;
	struct ext_state_reply *reply = wanted ? ext_query(listing->feature, listing->table->list,
							   listing->key, &listing->next, PAGE_ROWS)
					       : NULL;
	char none[1] = "", *text = reply ? reply->text : none;

	if (wanted && !reply) {
		darr_in_strcat(listing->out, "% " EXT_NO_ANSWER "\n");
		listing->status = CMD_WARNING;
		return;
	}
	listing->next = reply ? reply->next : (struct ext_cursor){};
	if (!listing->table->list[0])
		add_leaves(listing, text);
	else if (listing->json)
		add_json_rows(listing, text, first);
	else
		add_text_rows(listing, text, first);
	if (!listing->next.len)
		next_table(listing);
	ext_query_free(reply);
}

static bool has_more(const struct listing *listing)
{
	return listing->table->list && listing->status == CMD_SUCCESS;
}

static void end(struct listing *listing)
{
	event_cancel(&listing->writable);
	if (listing->fd >= 0)
		close(listing->fd);
	listings_del(&listings, listing);
	darr_free(listing->out);
	XFREE(MTYPE_LISTING, listing);
}

/* vtysh takes three zeros and a status for the end of a command's output. */
static void start_writing(struct listing *listing)
{
	listing->written = 0;
	listing->length = darr_strlen(listing->out);
	if (has_more(listing))
		return;
	memcpy(darr_append_n(listing->out, 3), (char[]){ 0, 0, (char)listing->status }, 3);
	listing->length += 4;
}

static void write_some(struct event *event)
{
	struct listing *listing = EVENT_ARG(event);
	ssize_t count;

	if (listing->written == listing->length) {
		darr_in_strdup(listing->out, "");
		add_page(listing);
		start_writing(listing);
	}
	count = send(listing->fd, listing->out + listing->written,
		     listing->length - listing->written, MSG_NOSIGNAL | MSG_DONTWAIT);
	listing->written += MAX(count, 0);
	if ((count < 0 && !ERRNO_IO_RETRY(errno)) ||
	    (listing->written == listing->length && !has_more(listing)))
		end(listing);
	else
		event_add_write(master, write_some, listing, listing->fd, &listing->writable);
}

int ext_show(struct vty *vty, const struct ext_feature *feature, const struct ext_table *tables,
	     const char *key, bool summary, bool json)
{
	struct listing *listing = XMALLOC(MTYPE_LISTING, sizeof(*listing));
	int status;

	*listing = (struct listing){ .feature = feature,
				     .table = tables,
				     .summary = summary,
				     .json = json,
				     .out = darr_strdup(json ? "{" : ""),
				     .fd = -1 };
	strlcpy(listing->key, key ? key : "", sizeof(listing->key));
	listings_add_tail(&listings, listing);

	while (has_more(listing) && listing->fd < 0) {
		if (vty->filter) {
			/* Only vty_out() knows "| include". */
			vty_out(vty, "%s", listing->out);
			darr_in_strdup(listing->out, "");
		} else if (darr_len(listing->out) > SHORT_LISTING && vty->type == VTY_SHELL_SERV) {
			listing->fd = dup(vty->wfd);
		}
		if (listing->fd < 0)
			add_page(listing);
	}
	if (listing->fd >= 0) {
		start_writing(listing);
		event_add_write(master, write_some, listing, listing->fd, &listing->writable);
		return CMD_SUSPEND;
	}
	vty_out(vty, "%s", listing->out);
	status = listing->status;
	end(listing);
	return status;
}

void ext_listings_fini(void)
{
	while (listings_count(&listings))
		end(listings_first(&listings));
}
