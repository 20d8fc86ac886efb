// SPDX-License-Identifier: GPL-2.0-or-later
/* Nothing in the kernel says who has taken an interface down, so a file does. */

#include <zebra.h>

#include <fcntl.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/zebra/keeper/down.h"

static const char *mark_of(ifindex_t ifindex)
{
	static _Thread_local char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/zebra.down.%d", frr_runstatedir, ifindex);
	return path;
}

static int set_up(ifindex_t ifindex, bool up)
{
	struct ext_netlink request;
	struct ifinfomsg *header = ext_link_change(&request, ifindex);

	header->ifi_change = IFF_UP;
	header->ifi_flags = up ? IFF_UP : 0;
	return ext_netlink_talk(&request, NULL, NULL);
}

static const char *mend(struct ext_kept *kept)
{
	struct ext_kernel_link link;
	int fd;

	if (ext_link_read(&link, kept->ifindex, NULL) || !CHECK_FLAG(link.flags, IFF_UP))
		return NULL;
	fd = open(mark_of(kept->ifindex), O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
	if (fd >= 0)
		close(fd);
	return set_up(kept->ifindex, false) ? ext_cannot("take the interface down") : NULL;
}

static void undo(struct ext_kept *kept)
{
	if (kept->left)
		return;
	set_up(kept->ifindex, true);
	unlink(mark_of(kept->ifindex));
}

static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(ifindex_t), mend, undo };

void ext_want_down(struct ext_wish *wish, ifindex_t ifindex)
{
	ext_wish_declare(wish, &kind, ifindex, &ifindex);
}

void ext_down_leave(struct ext_wish *wish, ifindex_t ifindex)
{
	ext_wish_leave(wish);
	unlink(mark_of(ifindex));
}

void ext_down_tidy(ifindex_t ifindex)
{
	const struct ext_kept *kept = NULL;

	while ((kept = ext_kept_next(ifindex, kept)))
		if (kept->kind == &kind)
			return;
	if (unlink(mark_of(ifindex)) == 0)
		set_up(ifindex, true);
}
