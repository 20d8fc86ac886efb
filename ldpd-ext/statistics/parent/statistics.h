// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics in the parent. */

#ifndef _LDP_EXT_STATISTICS_PARENT_STATISTICS_H
#define _LDP_EXT_STATISTICS_PARENT_STATISTICS_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/statistics/common/feature.h"

/* show.c */
extern void statistics_install_commands(void);

#endif /* _LDP_EXT_STATISTICS_PARENT_STATISTICS_H */
