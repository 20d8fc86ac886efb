// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: its name. */

#include <zebra.h>

#include "ldpd/ext/statistics/common/feature.h"

struct ext_feature statistics_feature = {
	.name = "statistics",
	.title = "Packet counters",
	.takes_no_labels = true,
};
EXT_FEATURE(statistics_feature);
