// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its operations in the parent. */

#include <zebra.h>

#include "lib/yang_wrappers.h"

#include "ldpd/ext/cr/parent/cr.h"

static bool reserves(const struct lyd_node *node, uint32_t *low, uint32_t *high)
{
	if (!strmatch(LYD_NAME(node), "label") || !strmatch(LYD_NAME(lyd_parent(node)), "origin"))
		return false;
	*low = *high = yang_dnode_get_uint32(node, NULL);
	return true;
}

static const struct ext_parent_plugin plugin = {
	.feature = &cr_feature,
	.install_commands = cr_install_commands,
	.reserves = reserves,
	.rpc = "resignal-cr-lsp",
};
EXT_PARENT_PLUGIN(plugin);
