// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: its CLI node. */

#ifndef _LDP_EXT_RESTART_COMMON_BLOCK_H
#define _LDP_EXT_RESTART_COMMON_BLOCK_H

#define RESTART_NODE LDP_EXT_12_NODE

#endif /* _LDP_EXT_RESTART_COMMON_BLOCK_H */
