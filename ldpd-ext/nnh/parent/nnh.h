// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels in the parent. */

#ifndef _LDP_EXT_NNH_PARENT_NNH_H
#define _LDP_EXT_NNH_PARENT_NNH_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/nnh/common/feature.h"

/* show.c */
extern void nnh_install_commands(void);

#endif /* _LDP_EXT_NNH_PARENT_NNH_H */
