// SPDX-License-Identifier: GPL-2.0-or-later
/* The interfaces of the default VRF, as the plugins in lde see them. */

#ifndef _LDP_EXT_CORE_LDE_INTERFACE_H
#define _LDP_EXT_CORE_LDE_INTERFACE_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/common/plugin.h"

#define EXT_UNLIMITED UINT64_MAX

PREDECL_RBTREE_UNIQ(ext_interfaces);

/* Valid until the next interface_changed(). One that has been deleted stays, and is down. */
struct ext_interface {
	struct ext_interfaces_item item;
	char name[IFNAMSIZ];
	ifindex_t ifindex;
	bool up;
	uint32_t mtu;
	/* From link-params; in bytes a second */
	uint64_t reservable;
	uint32_t admin_groups;
	uint32_t address_count;
	struct ext_prefix addresses[];
};

extern const struct ext_interface *ext_interface_by_name(const char *name);
extern const struct ext_interface *ext_interface_by_index(ifindex_t ifindex);
/* One that has an address within the prefix, whether or not it is up; NULL if there is none. */
extern const struct ext_interface *ext_interface_within(const struct ext_prefix *prefix);

#endif /* _LDP_EXT_CORE_LDE_INTERFACE_H */
