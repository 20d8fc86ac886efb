// SPDX-License-Identifier: GPL-2.0-or-later
/* The file in which a zebra that leaves everything in the kernel says so to the next. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/zebra/stale.h"

#define REQUEST "ldpd.restart"
#define LEGACY	"ldpd.kept"
#define FORMAT	1

static json_object *legacy;

static const char *path(const char *name)
{
	static char text[MAXPATHLEN];

	snprintf(text, sizeof(text), "%s/%s", frr_runstatedir, name);
	return text;
}

bool ext_legacy_is_requested(void)
{
	return access(path(REQUEST), F_OK) == 0;
}

static void add_chunk(uint32_t session, uint32_t low, uint32_t high, void *list)
{
	json_object *chunk = json_object_new_object();

	json_object_int_add(chunk, "session", session);
	json_object_int_add(chunk, "low", low);
	json_object_int_add(chunk, "high", high);
	json_object_array_add(list, chunk);
}

void ext_legacy_write(const struct ext_restart_msg *times)
{
	json_object *root = json_object_new_object(), *chunks = json_object_new_array();

	json_object_int_add(root, "version", FORMAT);
	json_object_int_add(root, "left-at", monotime(NULL));
	json_object_int_add(root, "reconnect-time", times->reconnect_seconds);
	json_object_int_add(root, "recovery-time", times->recovery_seconds);
	ext_chunks_each_kept(add_chunk, chunks);
	json_object_object_add(root, "chunks", chunks);
	if (json_object_to_file(path(LEGACY), root))
		zlog_warn("cannot write %s, so the next zebra will start afresh", path(LEGACY));
	json_object_free(root);
}

static json_object *member(const json_object *object, const char *name)
{
	json_object *found = NULL;

	json_object_object_get_ex(object, name, &found);
	return found;
}

static int64_t number(const json_object *object, const char *name)
{
	return json_object_get_int64(member(object, name));
}

bool ext_legacy_read(struct ext_restart_msg *times)
{
	int64_t age;

	legacy = json_object_from_file(path(LEGACY));
	unlink(path(LEGACY));
	age = monotime(NULL) - number(legacy, "left-at");
	if (number(legacy, "version") != FORMAT || age < 0 ||
	    age >= number(legacy, "reconnect-time") ||
	    !json_object_is_type(member(legacy, "chunks"), json_type_array)) {
		json_object_free(legacy);
		legacy = NULL;
		return false;
	}
	times->reconnect_seconds = number(legacy, "reconnect-time");
	times->recovery_seconds = number(legacy, "recovery-time");
	return true;
}

void ext_legacy_take(void)
{
	const json_object *chunks = member(legacy, "chunks");

	for (size_t i = 0; i < json_object_array_length(chunks); i++) {
		const json_object *chunk = json_object_array_get_idx(chunks, i);

		ext_chunk_keep(number(chunk, "session"), number(chunk, "low"),
			       number(chunk, "high"));
	}
	json_object_free(legacy);
	legacy = NULL;
}
