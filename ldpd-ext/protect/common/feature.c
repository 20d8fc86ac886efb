// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/protect/common/feature.h"

struct ext_feature protect_feature = {
	.name = "protect",
	.title = "LDP protection",
};
EXT_FEATURE(protect_feature);
