// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: their CLI node. */

#ifndef _LDP_EXT_NNH_COMMON_BLOCK_H
#define _LDP_EXT_NNH_COMMON_BLOCK_H

#define NNH_NODE LDP_EXT_7_NODE

#endif /* _LDP_EXT_NNH_COMMON_BLOCK_H */
