// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: its name and its code point. */

#include <zebra.h>

#include "ldpd/ext/restart/common/feature.h"

/* The capability only tells a neighbor that a new session would be worth having. */
struct ext_feature restart_feature = {
	.name = "graceful-restart",
	.title = "LDP graceful restart",
	.capability = EXT_CP_RESTART_CAPABILITY,
	.takes_no_labels = true,
};
EXT_FEATURE(restart_feature);
