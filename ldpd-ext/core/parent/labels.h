// SPDX-License-Identifier: GPL-2.0-or-later
/* The check of labels before a commit. */

#ifndef _LDP_EXT_CORE_PARENT_LABELS_H
#define _LDP_EXT_CORE_PARENT_LABELS_H

#include "ldpd/ext/core/parent/parent.h"

/* If so, the message names their owner. With no zebra to ask, the reservation will tell. */
extern bool ext_labels_in_use(uint32_t low, uint32_t high, char *message, size_t size);

#endif /* _LDP_EXT_CORE_PARENT_LABELS_H */
