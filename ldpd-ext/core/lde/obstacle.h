// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a label or a route does not forward. Each function returns NULL if it knows of no
 * reason, and its words are valid until the next call.
 */

#ifndef _LDP_EXT_CORE_LDE_OBSTACLE_H
#define _LDP_EXT_CORE_LDE_OBSTACLE_H

#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/peer.h"

#define EXT_PENDING "waiting for zebra to install it"

/* From the kernel's settings: why it cannot have an LSP for this label, or with NO_LABEL any */
extern const char *ext_label_obstacle(uint32_t label);
/* Why it cannot pop a label and look at what is beneath it */
extern const char *ext_pop_obstacle(void);
/* Why it drops this neighbor's labelled packets on some link, or on the one that is given */
extern const char *ext_input_obstacle(const struct ext_peer *peer,
				      const struct ext_interface *only);
/* Why it drops those of every neighbor */
extern const char *ext_all_input_obstacle(void);

/* From zebra's reports, for what fib.h has sent */
extern const char *ext_lsp_obstacle(uint64_t sent, uint32_t label);
extern const char *ext_route_obstacle(uint64_t sent, enum ext_route_kind kind,
				      const struct ext_prefix *prefix);

/* zebra has yet to answer. */
static inline bool ext_is_pending(uint64_t sent)
{
	return sent && !ext_kernel_has_confirmed(sent & EXT_BATCH_MASK);
}

#endif /* _LDP_EXT_CORE_LDE_OBSTACLE_H */
