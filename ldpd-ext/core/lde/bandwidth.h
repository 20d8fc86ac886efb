// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What has been reserved on each link, which zebra gives the IGPs to flood. Rates are in bytes a
 * second.
 */

#ifndef _LDP_EXT_CORE_LDE_BANDWIDTH_H
#define _LDP_EXT_CORE_LDE_BANDWIDTH_H

#include "ldpd/ext/core/common/bandwidth.h"
#include "ldpd/ext/core/lde/lde.h"

/* In place of a holding priority: nothing can preempt it. */
#define EXT_FIXED EXT_PRIORITIES

extern void ext_bandwidth_add(ifindex_t ifindex, unsigned int priority, int64_t change);
extern uint64_t ext_bandwidth_fixed(ifindex_t ifindex);
/* What is left with nothing preempted, or EXT_UNLIMITED */
extern uint64_t ext_bandwidth_free(const struct ext_interface *interface);

/* For events/. With NULL, for every link. */
extern void ext_bandwidth_resend(const struct ext_interface *interface);
extern void ext_bandwidth_fini(void);

#endif /* _LDP_EXT_CORE_LDE_BANDWIDTH_H */
