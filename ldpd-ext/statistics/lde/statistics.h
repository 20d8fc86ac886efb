// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Statistics. Each feature describes its own services to core/lde/meter.h, and this adds the FECs.
 */

#ifndef _LDP_EXT_STATISTICS_LDE_STATISTICS_H
#define _LDP_EXT_STATISTICS_LDE_STATISTICS_H

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/statistics/common/feature.h"

/* config.c. The name is valid until the next configuration, and may be NULL. */
extern const char *statistics_prefix_list;
extern void statistics_config_read(const struct lyd_node *node);

/* fec.c */
extern void statistics_fec_changed(const struct ext_fec_key *key);
extern void statistics_fecs_review(void);
/* How many FECs of the list are not counted, since there are too many */
extern uint32_t statistics_fecs_left_out(void);

/* state.c */
extern const struct ext_state_list statistics_state[];

#endif /* _LDP_EXT_STATISTICS_LDE_STATISTICS_H */
