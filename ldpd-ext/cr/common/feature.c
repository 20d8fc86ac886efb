// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/cr/common/feature.h"

struct ext_feature cr_feature = {
	.name = "cr-ldp",
	.title = "CR-LDP",
};
EXT_FEATURE(cr_feature);
