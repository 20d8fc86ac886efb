// SPDX-License-Identifier: GPL-2.0-or-later
/* ldpd's copy of its configuration. */

#include <zebra.h>
#include <fcntl.h>
#include <sys/file.h>

#include "lib/libfrr.h"
#include "lib/network.h"

#include "ldpd/ext/core/common/handover.h"

#define NAME "%s/ldp-extensions.json"

void ext_handover_write(const char *json)
{
	static int locked = -1;
	char path[PATH_MAX], draft[PATH_MAX];
	int fd = -1;

	snprintf(path, sizeof(path), NAME, frr_runstatedir);
	snprintf(draft, sizeof(draft), NAME ".new", frr_runstatedir);
	if (json)
		fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	if (json &&
	    (fd < 0 || flock(fd, LOCK_EX) ||
	     writen(fd, (const uint8_t *)json, (int)strlen(json)) < 0 || rename(draft, path))) {
		zlog_warn(
			"A restart of mgmtd will lose ldp-extensions, since %s cannot be written: %m",
			path);
		unlink(draft);
		json = NULL;
	}
	if (!json && locked >= 0)
		unlink(path);
	if (locked >= 0)
		close(locked);
	locked = fd;
}

int ext_handover_open(const char *folder)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), NAME, folder);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || flock(fd, LOCK_SH | LOCK_NB))
		return fd;
	close(fd);
	return -1;
}
