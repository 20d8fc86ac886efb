// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/pw/common/feature.h"

struct ext_feature pw_feature = {
	.name = "pseudowire-routing",
	.title = "LDP pseudowire routing",
	.capability = EXT_CP_AII_CAPABILITY,
	.marker = EXT_CP_AII_ADDRESS_FAMILY,
};
EXT_FEATURE(pw_feature);
