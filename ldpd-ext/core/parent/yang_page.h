// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPC get-state-page. */

#ifndef _LDP_EXT_CORE_PARENT_YANG_PAGE_H
#define _LDP_EXT_CORE_PARENT_YANG_PAGE_H

#include "ldpd/ext/core/parent/parent.h"

/* Returns NB_ERR_NOT_FOUND for any other RPC. */
extern int ext_yang_page_rpc(struct nb_cb_rpc_args *args);

#endif /* _LDP_EXT_CORE_PARENT_YANG_PAGE_H */
