// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart in the parent. */

#ifndef _LDP_EXT_RESTART_PARENT_RESTART_H
#define _LDP_EXT_RESTART_PARENT_RESTART_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/restart/common/feature.h"

/* show.c */
extern void restart_install_commands(void);

#endif /* _LDP_EXT_RESTART_PARENT_RESTART_H */
