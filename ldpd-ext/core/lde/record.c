// SPDX-License-Identifier: GPL-2.0-or-later
/* The record is a mapped array of keys, by label. Its first entry has the format's version. */

#include <zebra.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/lde/record.h"

#define FORMAT 0x4c44504c00000001ULL
#define WHOLE  ((MPLS_LABEL_MAX + 1) * sizeof(keys[0]))
#define GROWTH 4096

static uint64_t *keys;
/* How many entries the file has room for */
static size_t room;
static int fd = -1;

static const char *path(void)
{
	static char text[MAXPATHLEN];

	snprintf(text, sizeof(text), "%s/ldpd.labels", frr_runstatedir);
	return text;
}

bool ext_record_exists(void)
{
	return access(path(), F_OK) == 0;
}

static bool is_open(void)
{
	struct stat status;

	if (fd < 0)
		fd = open(path(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (keys || fd < 0 || fstat(fd, &status))
		return keys;
	keys = mmap(NULL, WHOLE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (keys == MAP_FAILED)
		keys = NULL;
	room = MIN((size_t)status.st_size, WHOLE) / sizeof(keys[0]);
	if (keys && (!room || keys[0] != FORMAT) && ftruncate(fd, 0) == 0)
		room = 0;
	return keys;
}

void ext_record_read(void (*each)(uint32_t label, uint64_t key))
{
	for (uint32_t label = MPLS_LABEL_UNRESERVED_MIN; is_open() && label < room; label++)
		if (keys[label])
			each(label, keys[label]);
}

/* The space is taken first, since a write to a mapping would kill lde if the disk were full. */
void ext_record_write(uint32_t label, uint64_t key)
{
	size_t wanted = (size_t)(label / GROWTH + 1) * GROWTH;
	static bool warned;
	int error = is_open() ? 0 : errno;

	if (!error && label >= room)
		error = posix_fallocate(fd, 0, (off_t)(wanted * sizeof(keys[0])));
	if (error && !warned)
		zlog_warn("cannot write %s, so a restart may give labels new meanings too soon: %s",
			  path(), safe_strerror(error));
	warned |= error;
	if (error || !keys)
		return;
	room = MAX(room, wanted);
	keys[0] = FORMAT;
	keys[label] = key;
}

void ext_record_remove(void)
{
	if (keys)
		munmap(keys, WHOLE);
	if (fd >= 0)
		close(fd);
	unlink(path());
	keys = NULL;
	fd = -1;
}
