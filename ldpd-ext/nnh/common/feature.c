// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/nnh/common/feature.h"

struct ext_feature nnh_feature = {
	.name = "next-nexthop",
	.title = "LDP next-nexthop labels",
	.implied_by = "protect",
	.marker = EXT_CP_NEXT_NEXTHOP_TLV,
	.takes_no_labels = true,
};
EXT_FEATURE(nnh_feature);
