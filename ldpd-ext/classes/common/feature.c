// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: its name. */

#include <zebra.h>

#include "ldpd/ext/classes/common/feature.h"

struct ext_feature classes_feature = {
	.name = "traffic-class",
	.title = "MPLS traffic classes",
	.takes_no_labels = true,
};
EXT_FEATURE(classes_feature);
