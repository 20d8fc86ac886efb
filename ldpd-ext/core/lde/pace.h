// SPDX-License-Identifier: GPL-2.0-or-later
/* Spaces out the reviews that look at every one of many things. */

#ifndef _LDP_EXT_CORE_LDE_PACE_H
#define _LDP_EXT_CORE_LDE_PACE_H

#include "ldpd/ext/core/lde/lde.h"

/* A review of so many things takes about a millisecond. */
#define EXT_PACE_THINGS 50

/*
 * With few things it comes next. With many it waits for more causes, and so never takes over lde.
 */
#define ext_pace(review, things, pointer)                                                          \
	({                                                                                         \
		long wait_ = (long)(things) / EXT_PACE_THINGS;                                     \
		if (wait_)                                                                         \
			event_add_timer_msec(master, review, NULL, wait_, pointer);                \
		else                                                                               \
			event_add_event(master, review, NULL, 0, pointer);                         \
	})

#endif /* _LDP_EXT_CORE_LDE_PACE_H */
