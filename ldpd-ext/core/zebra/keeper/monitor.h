// SPDX-License-Identifier: GPL-2.0-or-later
/* Hears of the changes that others make in the kernel. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_MONITOR_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_MONITOR_H

#include "ldpd/ext/core/zebra/keeper/job.h"

/*
 * In the dataplane thread: someone else has written this label. With 0, a label has been deleted,
 * or word of a change may have been lost.
 */
DECLARE_HOOK(ext_labels_disturbed, (mpls_label_t replaced), (replaced));

/* For events/ */
extern void ext_monitor_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_MONITOR_H */
