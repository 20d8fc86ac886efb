// SPDX-License-Identifier: GPL-2.0-or-later
/* The labels that one source lets a port send, and what zebra has been told of them. */

#ifndef _LDP_EXT_CORE_COMMON_LABEL_SET_H
#define _LDP_EXT_CORE_COMMON_LABEL_SET_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/common/port.h"

PREDECL_RBTREE_UNIQ(ext_label_set);

/* Clear a struct ext_label_set_head before its first use. The uses have a bit for each. */
extern void ext_label_set_allow(struct ext_label_set_head *set, uint32_t low, uint32_t high,
				unsigned int uses);
extern void ext_label_set_clear(struct ext_label_set_head *set);
/* Sends the changes, or with "afresh" all. An empty set then has no memory left. */
extern void ext_label_set_send(struct ext_label_set_head *set, const char *port,
			       enum ext_label_source source, bool afresh,
			       void (*send)(const void *message));
extern void ext_label_set_free(struct ext_label_set_head *set);

#endif /* _LDP_EXT_CORE_COMMON_LABEL_SET_H */
