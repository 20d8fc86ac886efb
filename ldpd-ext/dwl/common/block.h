// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: its CLI node. */

#ifndef _LDP_EXT_DWL_COMMON_BLOCK_H
#define _LDP_EXT_DWL_COMMON_BLOCK_H

#define DWL_NODE LDP_EXT_3_NODE

#endif /* _LDP_EXT_DWL_COMMON_BLOCK_H */
