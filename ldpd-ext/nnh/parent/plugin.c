// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/nnh/parent/nnh.h"

static const struct ext_parent_plugin plugin = {
	.feature = &nnh_feature,
	.install_commands = nnh_install_commands,
};
EXT_PARENT_PLUGIN(plugin);
