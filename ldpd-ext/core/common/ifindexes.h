// SPDX-License-Identifier: GPL-2.0-or-later
/* A search in a darr of interfaces' indexes, which FRR's library lacks */

#ifndef _LDP_EXT_CORE_COMMON_IFINDEXES_H
#define _LDP_EXT_CORE_COMMON_IFINDEXES_H

#include "lib/darr.h"
#include "lib/if.h"

/* Its first place there, or NULL */
static inline ifindex_t *ext_ifindex_find(ifindex_t *all, ifindex_t ifindex)
{
	ifindex_t *each;

	darr_foreach_p (all, each)
		if (*each == ifindex)
			return each;
	return NULL;
}

#endif /* _LDP_EXT_CORE_COMMON_IFINDEXES_H */
