// SPDX-License-Identifier: GPL-2.0-or-later
/* Meters, their taps and the classes. All three outlast an ldpd that restarts gracefully. */

#ifndef _LDP_EXT_CORE_ZEBRA_METER_METER_H
#define _LDP_EXT_CORE_ZEBRA_METER_METER_H

#include "ldpd/ext/core/common/meter.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"
#include "ldpd/ext/core/zebra/stale.h"

/* steps.c */
/* One more tap, or with -1 one less */
extern void ext_steps_count_tap(const struct ext_tap_name *name, int change);
/* The same for a meter that has a class */
extern void ext_steps_count_class(int change);
extern void ext_steps_set_classes(const void *message);
extern void ext_steps_age(enum ext_staleness what);
extern const char *ext_steps_obstacle(void);
DECLARE_HOOK(ext_metering_changed, (), ());
/* For a wish whose obstacle concerns all metering */
extern void ext_metering_changed(struct ext_wish *wish);

/* tap.c */
extern void ext_tap_received(const void *message);
extern void ext_taps_age(enum ext_staleness what);
extern const char *ext_taps_obstacle(void);

#endif /* _LDP_EXT_CORE_ZEBRA_METER_METER_H */
