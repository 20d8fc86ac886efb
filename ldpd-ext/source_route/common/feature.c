// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: its name and its code points. */

#include <zebra.h>

#include "ldpd/ext/source_route/common/feature.h"

struct ext_feature source_route_feature = {
	.name = "source-route",
	.title = "LDP source routes",
};
EXT_FEATURE(source_route_feature);
