// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its CLI nodes. */

#ifndef _LDP_EXT_PW_COMMON_BLOCK_H
#define _LDP_EXT_PW_COMMON_BLOCK_H

#include "ldpd/ext/core/common/block.h"

#define PW_ROUTING_NODE LDP_EXT_9_NODE
#define PW_CIRCUIT_NODE CIRCUIT_NODE

#endif /* _LDP_EXT_PW_COMMON_BLOCK_H */
