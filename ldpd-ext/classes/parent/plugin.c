// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/classes/parent/classes.h"

static const struct ext_parent_plugin plugin = {
	.feature = &classes_feature,
	.install_commands = classes_install_commands,
};
EXT_PARENT_PLUGIN(plugin);
