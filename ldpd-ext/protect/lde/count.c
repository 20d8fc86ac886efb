// SPDX-License-Identifier: GPL-2.0-or-later
/* Counts a bypass's packets by the labels that each of its FECs has on it. */

#include <zebra.h>

#include "ldpd/ext/protect/lde/protect.h"

static const char *name_of(const struct resource *resource, const struct bypass *bypass)
{
	static char name[sizeof("255.255.255.255 to 255.255.255.255")];

	snprintfrr(name, sizeof(name), "%pI4 to %pI4", &resource->neighbor, &bypass->merge);
	return name;
}

/* What an equal-cost next hop is sent is its own, whether or not the other has failed. */
static bool is_in_use_anyway(const struct backup *backup, const struct ext_nexthop *way)
{
	struct ext_lsp lsp;

	ext_lsp_get(&backup->key, &lsp);
	for (size_t i = 0; way->label_count == 1 && i < lsp.count; i++)
		if (lsp.nhlfes[i].nexthop.ifindex == way->ifindex &&
		    lsp.nhlfes[i].received == way->labels[0])
			return true;
	return false;
}

void count_backup(struct backup *backup)
{
	struct ext_nexthops set;

	set.count = 0;
	if (!ext_counting || !backup->sent.bypass) {
		ext_meter(&backup->metered, NULL);
		return;
	}
	ext_nexthops_add(&set, &backup->bypass->sent.nexthop, backup->sent.merge_label);
	if (set.count && is_in_use_anyway(backup, set.at))
		set.count = 0;
	ext_meter(&backup->metered,
		  &(struct ext_packets){ EXT_METER_BYPASS,
					 name_of(backup->resource, backup->bypass), .set = &set,
					 .exclusive = true });
}

void count_bypass(const struct resource *resource, struct bypass *bypass)
{
	struct backup *backup;

	ext_meter(&bypass->metered,
		  &(struct ext_packets){ EXT_METER_BYPASS, name_of(resource, bypass) });
	if (!ext_counting)
		return;
	frr_each (resource_backups, &((struct resource *)resource)->backups, backup)
		if (backup->bypass == bypass)
			count_backup(backup);
}

int count_all(void)
{
	struct resource *resource;
	struct bypass *bypass;
	struct backup *backup;

	frr_each (resources, &protect_resources, resource) {
		frr_each (bypasses, &resource->bypasses, bypass)
			ext_meter(&bypass->metered,
				  &(struct ext_packets){ EXT_METER_BYPASS,
							 name_of(resource, bypass) });
		frr_each (resource_backups, &resource->backups, backup)
			count_backup(backup);
	}
	return 0;
}
