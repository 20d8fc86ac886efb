// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its CLI node. */

#ifndef _LDP_EXT_PROTECT_COMMON_BLOCK_H
#define _LDP_EXT_PROTECT_COMMON_BLOCK_H

#define PROTECT_NODE LDP_EXT_8_NODE

#endif /* _LDP_EXT_PROTECT_COMMON_BLOCK_H */
