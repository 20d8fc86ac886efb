// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The lines of the file that is being loaded, each with the changes that it has made to the
 * candidate. A line is left out whole by making the candidate again without it.
 */

#ifndef _LDP_EXT_CORE_MGMTD_JOURNAL_H
#define _LDP_EXT_CORE_MGMTD_JOURNAL_H

#include "ldpd/ext/core/mgmtd/mgmtd.h"

struct ext_change {
	enum nb_operation operation;
	char *path, *value;
};

/* The strings are darrs, and so is each list. */
struct ext_line {
	char *text;
	/* The path of the block that it stands in, or NULL */
	char *block;
	struct ext_change *changes;
	bool left_out;
};

extern struct ext_line *ext_lines;

/* Makes the candidate of what is running and the lines that are not left out. */
extern void ext_lines_replay(struct nb_config *candidate);

/* For events/ */
extern void ext_lines_init(void);

#endif /* _LDP_EXT_CORE_MGMTD_JOURNAL_H */
