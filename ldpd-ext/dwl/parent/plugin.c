// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: its operations in the parent. */

#include <zebra.h>

#include "lib/yang_wrappers.h"

#include "ldpd/ext/dwl/parent/dwl.h"

static bool reserves(const struct lyd_node *node, uint32_t *low, uint32_t *high)
{
	const struct lyd_node *range = lyd_parent(node);

	if (!range || !strmatch(LYD_NAME(range), "range"))
		return false;
	*low = yang_dnode_get_uint32(range, "low");
	*high = yang_dnode_get_uint32(range, "high");
	return true;
}

static const struct ext_parent_plugin plugin = {
	.feature = &dwl_feature,
	.install_commands = dwl_install_commands,
	.reserves = reserves,
};
EXT_PARENT_PLUGIN(plugin);
