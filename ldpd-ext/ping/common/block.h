// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: its CLI node. */

#ifndef _LDP_EXT_PING_COMMON_BLOCK_H
#define _LDP_EXT_PING_COMMON_BLOCK_H

#define PING_NODE LDP_EXT_11_NODE

#endif /* _LDP_EXT_PING_COMMON_BLOCK_H */
