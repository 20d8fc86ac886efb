// SPDX-License-Identifier: GPL-2.0-or-later
/* Two paths that keep apart, each within its own constraints. */

#ifndef _LDP_EXT_CORE_LDE_PAIR_H
#define _LDP_EXT_CORE_LDE_PAIR_H

#include "ldpd/ext/core/lde/cspf.h"

/*
 * False if there is no such pair. Otherwise it gives two darrs, and the first is the one that it
 * favors.
 */
extern bool ext_pair_find(struct ext_search searches[2], enum ext_apart apart,
			  const struct ext_ted_edge **paths[2]);

#endif /* _LDP_EXT_CORE_LDE_PAIR_H */
