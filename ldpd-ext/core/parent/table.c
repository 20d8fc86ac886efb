// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs a show command. A long listing is fetched and written a page at a time, as fast as
 * vtysh reads it, while the parent goes on with its other work.
 */

#include <zebra.h>

#include "lib/buffer.h"
#include "lib/darr.h"

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/render.h"

DEFINE_MTYPE_STATIC(LDP_EXT, LISTING, "Listing");

#define PAGE_ROWS 500

PREDECL_DLIST(listings);

struct listing {
	struct listings_item item;
	struct vty *vty;
	const struct ext_feature *feature;
	const struct ext_table *table;
	char key[128];
	bool summary, json;

	struct ext_cursor next;
	struct ext_grid grid;
	/* In JSON: something has come before, in the object and in the array */
	bool has_member, has_row;

	char *out; /* a darr */
	/* A copy of the vty's, which may have an event of its own */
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

static void add_page(struct listing *listing, char *text, struct ext_cursor next)
{
	bool first = !listing->next.len;

	listing->next = next;
	if (!listing->table->list[0])
		add_leaves(listing, text);
	else if (listing->json)
		add_json_rows(listing, text, first);
	else
		add_text_rows(listing, text, first);
	if (!listing->next.len)
		next_table(listing);
}

static void end(struct listing *listing, int status)
{
	struct vty *vty = listing->vty;

	event_cancel(&listing->writable);
	if (listing->fd >= 0)
		close(listing->fd);
	listings_del(&listings, listing);
	darr_free(listing->out);
	XFREE(MTYPE_LISTING, listing);
	vty_resume(vty, status);
}

static void go_on(struct event *event);

static void page_received(void *arg, struct ext_state_reply *reply)
{
	struct listing *listing = arg;

	if (!reply) {
		vty_out(listing->vty, "%% " EXT_NO_ANSWER "\n");
		end(listing, CMD_WARNING);
		return;
	}
	add_page(listing, reply->text, reply->next);
	ext_query_free(reply);
	event_add_event(master, go_on, listing, 0, &listing->writable);
}

static void go_on(struct event *event)
{
	struct listing *listing = EVENT_ARG(event);
	struct vty *vty = listing->vty;
	buffer_status_t flushed = BUFFER_EMPTY;

	while (listing->table->list && listing->summary && listing->table->in_full_only)
		add_page(listing, (char[1]){}, (struct ext_cursor){});
	vty_out(vty, "%s", listing->out);
	darr_in_strdup(listing->out, "");
	if (listing->fd >= 0 && listing->next.len)
		flushed = buffer_flush_available(vty->obuf, listing->fd);

	if (!listing->table->list || flushed == BUFFER_ERROR || vty->status == VTY_CLOSE)
		end(listing, CMD_SUCCESS);
	else if (flushed == BUFFER_PENDING)
		event_add_write(master, go_on, listing, listing->fd, &listing->writable);
	else
		ext_query(listing->feature, listing->table->list, listing->key, &listing->next,
			  PAGE_ROWS, page_received, listing);
}

int ext_show(struct vty *vty, const struct ext_feature *feature, const struct ext_table *tables,
	     const char *key, bool summary, bool json)
{
	struct listing *listing;

	if (!vty_suspend(vty))
		return CMD_WARNING;
	listing = XMALLOC(MTYPE_LISTING, sizeof(*listing));
	*listing = (struct listing){ .vty = vty,
				     .feature = feature,
				     .table = tables,
				     .summary = summary,
				     .json = json,
				     .out = darr_strdup(json ? "{" : ""),
				     .fd = vty->type == VTY_SHELL_SERV ? dup(vty->wfd) : -1 };
	strlcpy(listing->key, key ? key : "", sizeof(listing->key));
	listings_add_tail(&listings, listing);
	event_add_event(master, go_on, listing, 0, &listing->writable);
	return CMD_SUCCESS;
}

void ext_listings_fini(void)
{
	while (listings_count(&listings))
		end(listings_first(&listings), CMD_WARNING);
}
