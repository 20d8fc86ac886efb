// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/dwl/common/feature.h"

struct ext_feature dwl_feature = {
	.name = "domain-wide-labels",
	.title = "LDP Domain Wide Labels",
	.capability = EXT_CP_LM_ADDRESS_CAPABILITY,
	.marker = EXT_CP_LM_ADDRESS_FEC,
};
EXT_FEATURE(dwl_feature);
