// SPDX-License-Identifier: GPL-2.0-or-later
/* Which of a file's lines have caused the faults of its candidate. */

#ifndef _LDP_EXT_CORE_MGMTD_BLAME_H
#define _LDP_EXT_CORE_MGMTD_BLAME_H

#include "ldpd/ext/core/mgmtd/journal.h"

/* Both are darrs. */
struct ext_fault {
	char *path, *text;
};

struct ext_verdict {
	struct ext_line *line;
	const struct ext_fault *fault;
};

/* Takes a darr, and returns one in the order of the file. */
extern struct ext_verdict *ext_blame(const struct lyd_node *candidate,
				     const struct ext_fault *faults);

#endif /* _LDP_EXT_CORE_MGMTD_BLAME_H */
