// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/pw/parent/pw.h"

static const struct ext_parent_plugin plugin = {
	.feature = &pw_feature,
	.install_commands = pw_install_commands,
};
EXT_PARENT_PLUGIN(plugin);
