// SPDX-License-Identifier: GPL-2.0-or-later
/* YANG operational state. */

#ifndef _LDP_EXT_CORE_PARENT_YANG_STATE_H
#define _LDP_EXT_CORE_PARENT_YANG_STATE_H

#include "ldpd/ext/core/parent/parent.h"

struct nb_node;

extern void ext_yang_state_bind(struct nb_node *node);
extern void ext_yang_state_init(void);

#endif /* _LDP_EXT_CORE_PARENT_YANG_STATE_H */
