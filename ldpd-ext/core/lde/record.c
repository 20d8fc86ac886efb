// SPDX-License-Identifier: GPL-2.0-or-later
/* A record is a mapped array. Its first two entries have the format's version and its length. */

#include <zebra.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/lde/record.h"

#define FORMAT 0x4c44504c00000002ULL
#define WHOLE  ((MPLS_LABEL_MAX + 1) * sizeof(uint64_t))
#define GROWTH 4096

static const char *path(const struct ext_record *record)
{
	static char text[MAXPATHLEN];

	snprintf(text, sizeof(text), "%s/%s", frr_runstatedir, record->name);
	return text;
}

/* One that is cut short or of another format is emptied. */
static bool is_open(struct ext_record *record, int create)
{
	struct stat status;
	uint64_t *keys;

	if (record->keys)
		return true;
	record->fd = open(path(record), O_RDWR | O_CLOEXEC | create, 0600);
	if (record->fd < 0)
		return false;
	keys = mmap(NULL, WHOLE, PROT_READ | PROT_WRITE, MAP_SHARED, record->fd, 0);
	if (keys == MAP_FAILED || fstat(record->fd, &status)) {
		close(record->fd);
		return false;
	}
	record->keys = keys;
	record->room = MIN((size_t)status.st_size, WHOLE) / sizeof(keys[0]);
	if (record->room >= EXT_RECORD_FIRST && keys[0] == FORMAT && keys[1] <= record->room)
		return true;
	record->room = 0;
	if (ftruncate(record->fd, 0))
		zlog_warn("cannot empty %s: %m", path(record));
	return true;
}

bool ext_record_exists(struct ext_record *record)
{
	if (is_open(record, 0) && !record->room)
		ext_record_remove(record);
	return record->room;
}

void ext_record_read(struct ext_record *record, void (*each)(uint32_t index, uint64_t key))
{
	for (uint32_t index = EXT_RECORD_FIRST; is_open(record, 0) && index < record->room; index++)
		if (record->keys[index])
			each(index, record->keys[index]);
}

/* The space is taken first, since a write to a mapping would kill lde if the disk were full. */
void ext_record_write(struct ext_record *record, uint32_t index, uint64_t key)
{
	size_t wanted = (size_t)(index / GROWTH + 1) * GROWTH;
	int error = is_open(record, O_CREAT) ? 0 : errno;

	if (!error && index >= record->room)
		error = posix_fallocate(record->fd, 0, (off_t)(wanted * sizeof(uint64_t)));
	if (error && !record->warned)
		zlog_warn("cannot write %s, so a restart may give labels new meanings too soon: %s",
			  path(record), safe_strerror(error));
	record->warned |= error;
	if (!record->keys)
		return;
	/* One that lacks an entry must not pass for whole. */
	if (!error)
		record->room = MAX(record->room, wanted);
	if (record->room) {
		record->keys[0] = record->warned ? 0 : FORMAT;
		record->keys[1] = record->room;
	}
	if (!error)
		record->keys[index] = key;
}

void ext_record_remove(struct ext_record *record)
{
	if (record->keys) {
		munmap(record->keys, WHOLE);
		close(record->fd);
	}
	unlink(path(record));
	*record = (struct ext_record){ record->name };
}
