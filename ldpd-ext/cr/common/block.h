// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its CLI nodes. */

#ifndef _LDP_EXT_CR_COMMON_BLOCK_H
#define _LDP_EXT_CR_COMMON_BLOCK_H

#include "ldpd/ext/core/common/block.h"

#define CR_NODE	    LDP_EXT_5_NODE
#define CR_LSP_NODE TUNNEL_2_NODE

#endif /* _LDP_EXT_CR_COMMON_BLOCK_H */
