// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes a file's bad lines out of the candidate, so that the others can be committed. */

#ifndef _LDP_EXT_CORE_MGMTD_MEND_H
#define _LDP_EXT_CORE_MGMTD_MEND_H

#include "ldpd/ext/core/mgmtd/mgmtd.h"

/* With a backend's refusal, only what that names. Returns how many lines it has reported. */
extern int ext_mend(struct vty *vty, const char *refusal);

#endif /* _LDP_EXT_CORE_MGMTD_MEND_H */
