// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection in the parent. */

#ifndef _LDP_EXT_PROTECT_PARENT_PROTECT_H
#define _LDP_EXT_PROTECT_PARENT_PROTECT_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/protect/common/feature.h"

/* bfd.c */
extern void protect_bfd_receive(struct zclient *zclient, const void *data);

/* show.c */
extern void protect_install_commands(void);

#endif /* _LDP_EXT_PROTECT_PARENT_PROTECT_H */
