// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: its CLI node. */

#ifndef _LDP_EXT_STATISTICS_COMMON_BLOCK_H
#define _LDP_EXT_STATISTICS_COMMON_BLOCK_H

#define STATISTICS_NODE LDP_EXT_14_NODE

#endif /* _LDP_EXT_STATISTICS_COMMON_BLOCK_H */
