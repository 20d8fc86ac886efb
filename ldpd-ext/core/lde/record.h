// SPDX-License-Identifier: GPL-2.0-or-later
/* An array of keys in a file that outlasts ldpd. */

#ifndef _LDP_EXT_CORE_LDE_RECORD_H
#define _LDP_EXT_CORE_LDE_RECORD_H

#include "ldpd/ext/core/lde/lde.h"

/* The indexes are those of unreserved labels. */
#define EXT_RECORD_FIRST MPLS_LABEL_UNRESERVED_MIN

/* Give it the name of its file, and clear the rest. */
struct ext_record {
	const char *name;
	uint64_t *keys;
	/* How many entries the file has room for */
	size_t room;
	int fd;
	bool warned;
};

/* Whether an earlier ldpd has left it, whole and in this version's format */
extern bool ext_record_exists(struct ext_record *record);
extern void ext_record_read(struct ext_record *record, void (*each)(uint32_t index, uint64_t key));
/* A key of 0 clears the entry. */
extern void ext_record_write(struct ext_record *record, uint32_t index, uint64_t key);
extern void ext_record_remove(struct ext_record *record);

#endif /* _LDP_EXT_CORE_LDE_RECORD_H */
