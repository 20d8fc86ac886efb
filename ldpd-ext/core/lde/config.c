// SPDX-License-Identifier: GPL-2.0-or-later
/* The settings that concern every feature. */

#include <zebra.h>

#include "lib/plist.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/tree.h"

struct ext_settings ext_settings;

bool ext_prefix_list_permits(const char *name, const struct ext_prefix *prefix)
{
	struct prefix p;

	if (!name)
		return true;
	ext_prefix_to(prefix, &p);
	return prefix_list_apply(prefix_list_lookup(family2afi(p.family), name), &p) ==
	       PREFIX_PERMIT;
}

void ext_neighbor_config(struct in_addr id, struct ext_neighbor_config *config)
{
	const struct lyd_node *neighbor = NULL;
	char xpath[64];

	snprintfrr(xpath, sizeof(xpath), "neighbor[lsr-id='%pI4']", &id);
	if (ext_settings.root)
		neighbor = yang_dnode_get(ext_settings.root, xpath);
	config->assume_capable = ext_config_flag(neighbor, "assume-capable");
	config->untrusted = ext_config_flag(neighbor, "untrusted");
	config->limit = ext_config_number(neighbor, "state-limit",
					  ext_config_number(ext_settings.root, "state-limit", 0));
}
