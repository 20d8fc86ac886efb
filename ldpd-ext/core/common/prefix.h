// SPDX-License-Identifier: GPL-2.0-or-later
/* A compact IP prefix or address, which memcmp() can compare and sort. */

#ifndef _LDP_EXT_CORE_COMMON_PREFIX_H
#define _LDP_EXT_CORE_COMMON_PREFIX_H

#include "lib/prefix.h"

struct ext_prefix {
	uint8_t family; /* AF_INET, AF_INET6, or AF_UNSPEC for none */
	uint8_t addr[IPV6_MAX_BYTELEN];
	uint8_t len;
};

/* printfrr: %pLP is an ext_prefix with its length, %pLA its address alone. */

/* Copies the first len bits of addr, and clears the others. */
extern void ext_prefix_set(struct ext_prefix *p, int family, const void *addr, uint8_t len);
extern void ext_prefix_set_host(struct ext_prefix *p, int family, const void *addr);
extern void ext_prefix_from(struct ext_prefix *p, const struct prefix *from);
extern void ext_prefix_to(const struct ext_prefix *p, struct prefix *to);
extern bool ext_prefix_parse(struct ext_prefix *p, const char *text);
extern bool ext_prefix_covers(const struct ext_prefix *outer, const struct ext_prefix *inner);

static inline uint8_t ext_host_bits(int family)
{
	return family == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;
}

static inline bool ext_prefix_is_host(const struct ext_prefix *p)
{
	return p->len == ext_host_bits(p->family);
}

static inline int ext_prefix_cmp(const struct ext_prefix *a, const struct ext_prefix *b)
{
	return memcmp(a, b, sizeof(*a));
}

#endif /* _LDP_EXT_CORE_COMMON_PREFIX_H */
