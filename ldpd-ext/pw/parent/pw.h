// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing in the parent. */

#ifndef _LDP_EXT_PW_PARENT_PW_H
#define _LDP_EXT_PW_PARENT_PW_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/pw/common/feature.h"

/* show.c */
extern void pw_install_commands(void);

#endif /* _LDP_EXT_PW_PARENT_PW_H */
