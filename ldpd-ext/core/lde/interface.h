// SPDX-License-Identifier: GPL-2.0-or-later
/* The interfaces of the default VRF, as the plugins in lde see them. */

#ifndef _LDP_EXT_CORE_LDE_INTERFACE_H
#define _LDP_EXT_CORE_LDE_INTERFACE_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/lde.h"

/* Each result is valid until the next interface_changed(). */
extern const struct ext_interface *ext_interface_by_name(const char *name);
extern const struct ext_interface *ext_interface_by_index(ifindex_t ifindex);
/* One that has an address within the prefix, whether or not it is up; NULL if there is none. */
extern const struct ext_interface *ext_interface_within(const struct ext_prefix *prefix);

/* The one whose subnet has the address, whether or not it is up; NULL if there is none. */
extern const struct ext_interface *ext_interface_facing(const struct ext_prefix *address);

/* For events/ */
/* Returns its own copy. */
extern const struct ext_interface *ext_interface_store(const struct ext_interface *report,
						       size_t size);
extern void ext_interface_fini(void);

#endif /* _LDP_EXT_CORE_LDE_INTERFACE_H */
