// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Asks the kernel about one label, neighbor or device. A probe must show what the kernel has,
 * whatever zebra believes.
 */

#ifndef _LDP_EXT_PING_COMMON_NETLINK_H
#define _LDP_EXT_PING_COMMON_NETLINK_H

#include <linux/rtnetlink.h>

/*
 * Sends a header and one attribute. Returns the header of the answer, with *len the size of
 * the attributes after it, or NULL. It is valid until the next call.
 */
extern const void *ping_netlink(uint16_t type, uint16_t flags, const void *header, size_t size,
				uint16_t attribute, const void *value, size_t value_len,
				size_t *len);
/* The value of the attribute of this type, or NULL */
extern const void *ping_attribute(const void *attributes, size_t len, uint16_t type,
				  size_t *value_len);

#endif /* _LDP_EXT_PING_COMMON_NETLINK_H */
