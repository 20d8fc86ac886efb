// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/protect/parent/protect.h"

static const struct ext_parent_plugin plugin = {
	.feature = &protect_feature,
	.install_commands = protect_install_commands,
	.receive = protect_bfd_receive,
};
EXT_PARENT_PLUGIN(plugin);
