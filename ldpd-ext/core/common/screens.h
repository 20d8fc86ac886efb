// SPDX-License-Identifier: GPL-2.0-or-later
/* The maps of the screens on customers' ports. This header serves both zebra and the programs. */

#ifndef _LDP_EXT_CORE_COMMON_SCREENS_H
#define _LDP_EXT_CORE_COMMON_SCREENS_H

#include <linux/types.h>

#define EXT_MOST_PORTS 65536

/* What a port may do with a label */
enum ext_use {
	/* It may be on top, over none or over labels that may be beneath. */
	EXT_ON_TOP,
	EXT_BENEATH,
	/* On top, it may have anything beneath it. */
	EXT_CARRIES,
	/* On top, it may have nothing beneath it. */
	EXT_ALONE,
	EXT_USES,
};

#define EXT_BLOCK_LABELS 64

/* Of ldp_labels, whose value has a __u64 for each use, with a bit for each label */
struct ext_block_key {
	__u32 ifindex, block;
};

/* Of ldp_addresses, which has the ports' own, and of ldp_trusted, which has MAC addresses */
struct ext_address_key {
	__u32 ifindex, len;
	__u32 address[4];
};

struct ext_subnet {
	__u32 address[4], mask[4];
};

/* Of ldp_vlans: a VLAN that has a service of its own. A tag is 0, or its type and its ID. */
struct ext_vlan_key {
	__u32 ifindex;
	__u32 tags[2];
};

#define EXT_TAG(type, vlan) ((__u32)(type) << 16 | (vlan))

/* Of ldp_strays, whose key is a VLAN of a circuit that has no service of its own */
struct ext_stray {
	__u32 circuit, tag;
};

/* The counters of ldp_refusals, whose key is the port. The second is 1 more than the label. */
enum { EXT_DROPS, EXT_LAST_LABEL, EXT_REFUSAL_COUNTERS };

#endif /* _LDP_EXT_CORE_COMMON_SCREENS_H */
