// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP in the parent. */

#ifndef _LDP_EXT_CR_PARENT_CR_H
#define _LDP_EXT_CR_PARENT_CR_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/cr/common/feature.h"

/* show.c */
extern void cr_install_commands(void);

#endif /* _LDP_EXT_CR_PARENT_CR_H */
