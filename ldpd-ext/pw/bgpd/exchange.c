// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes this router's AII routes from lde, and gives it the best paths of the neighbors. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/pw/bgpd/bgpd.h"

static struct pw_bgp_msg batch = { EXT_ZAPI_AII_IMPORT };
static struct event *flush_event;
/* lde has asked for the table, and so for its changes. */
static bool importing;

static void flush(struct event *event)
{
	ext_bgpd_send(&batch);
	event_cancel(&flush_event);
	batch = (struct pw_bgp_msg){ EXT_ZAPI_AII_IMPORT };
}

/* It makes whatever has been queued out of date. */
static void begin(enum pw_bgp_signal signal)
{
	batch = (struct pw_bgp_msg){ EXT_ZAPI_AII_IMPORT, signal };
	importing = signal == PW_BGP_TABLE;
}

/* This router's own routes are never sent back. */
static bool is_imported(const struct bgp *bgp, const struct bgp_path_info *path)
{
	return path && path->peer != bgp->peer_self;
}

static void queue(const struct bgp_dest *dest, const struct bgp_path_info *path)
{
	if (batch.count == array_size(batch.routes))
		flush(NULL);
	batch.routes[batch.count].nlri = mspw_nlri_of(dest);
	if (path)
		batch.routes[batch.count].next_hop = mspw_next_hop(path->attr);
	batch.count++;
}

static int best_path_changed(struct bgp *bgp, afi_t afi, safi_t safi, struct bgp_dest *dest,
			     struct bgp_path_info *before, struct bgp_path_info *now)
{
	if (safi != SAFI_MSPW || !importing || bgp != mspw_instance() ||
	    (!is_imported(bgp, before) && !is_imported(bgp, now)))
		return 0;
	queue(dest, is_imported(bgp, now) ? now : NULL);
	event_add_event(bm->master, flush, NULL, 0, &flush_event);
	return 0;
}

static void send_table(struct bgp *bgp)
{
	begin(PW_BGP_TABLE);
	mspw_dest_each (dest, bgp)
		mspw_path_each (path, dest)
			if (CHECK_FLAG(path->flags, BGP_PATH_SELECTED) && is_imported(bgp, path))
				queue(dest, path);
	batch.last = true;
	flush(NULL);
}

static void say(enum pw_bgp_signal signal)
{
	begin(signal);
	flush(NULL);
}

static void from_lde(const void *message)
{
	const struct pw_bgp_msg *msg = message;
	struct bgp *bgp = mspw_instance();
	bool ends;

	if (!bgp && msg->signal == PW_BGP_TABLE)
		say(PW_BGP_OFF);
	if (!bgp)
		return;

	ends = msg->signal == PW_BGP_OFF || msg->signal == PW_BGP_ABSENT;
	if (msg->signal != PW_BGP_CHANGES)
		mspw_mark_own(bgp);
	for (size_t i = 0; i < msg->count; i++)
		mspw_originate(bgp, &msg->routes[i]);
	if (msg->last || ends)
		mspw_sweep_own(bgp);

	if (ends)
		importing = false;
	if (msg->signal == PW_BGP_TABLE)
		send_table(bgp);
}

void mspw_exchange_start(void)
{
	if (!importing)
		say(PW_BGP_HELLO);
}

static int connected(void)
{
	say(PW_BGP_HELLO);
	return 0;
}

static int instance_deleted(struct bgp *bgp)
{
	if (bgp->inst_type == BGP_INSTANCE_TYPE_DEFAULT)
		say(PW_BGP_OFF);
	return 0;
}

void mspw_exchange_init(void)
{
	ext_bgpd_listen(EXT_ZAPI_AII_EXPORT, from_lde);
	hook_register(ext_bgpd_connected, connected);
	hook_register(bgp_route_update, best_path_changed);
	hook_register(bgp_inst_delete, instance_deleted);
}
