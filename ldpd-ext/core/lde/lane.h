// SPDX-License-Identifier: GPL-2.0-or-later
/* The lanes for LDP's own packets, which common/lane.h describes. */

#ifndef _LDP_EXT_CORE_LDE_LANE_H
#define _LDP_EXT_CORE_LDE_LANE_H

#include "ldpd/ext/core/lde/lde.h"

/* The destinations may have changed. */
extern void ext_lanes_review(void);

/* For events/ */
extern void ext_lanes_resend(void);
/* The function tells whether some destination covers the address. */
extern void ext_lanes_init(bool (*covered)(const struct ext_prefix *address));
extern void ext_lanes_fini(void);

#endif /* _LDP_EXT_CORE_LDE_LANE_H */
