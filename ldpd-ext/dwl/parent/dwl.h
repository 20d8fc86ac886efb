// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels in the parent. */

#ifndef _LDP_EXT_DWL_PARENT_DWL_H
#define _LDP_EXT_DWL_PARENT_DWL_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/dwl/common/feature.h"

/* show.c */
extern void dwl_install_commands(void);

#endif /* _LDP_EXT_DWL_PARENT_DWL_H */
