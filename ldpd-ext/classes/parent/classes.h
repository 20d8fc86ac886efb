// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes in the parent. */

#ifndef _LDP_EXT_CLASSES_PARENT_CLASSES_H
#define _LDP_EXT_CLASSES_PARENT_CLASSES_H

#include "ldpd/ext/classes/common/feature.h"
#include "ldpd/ext/core/parent/parent.h"

/* show.c */
extern void classes_install_commands(void);

#endif /* _LDP_EXT_CLASSES_PARENT_CLASSES_H */
