// SPDX-License-Identifier: GPL-2.0-or-later
/* The check of a commit's labels with zebra. There is one commit at a time. */

#ifndef _LDP_EXT_CORE_PARENT_LABELS_H
#define _LDP_EXT_CORE_PARENT_LABELS_H

#include "ldpd/ext/core/parent/parent.h"

/* The node, which is named in a refusal, is to set these labels aside. */
extern void ext_labels_check_add(uint32_t low, uint32_t high, const struct lyd_node *node);
/*
 * Asks zebra, and calls back with NULL or with the owner of some of them. False if there is nothing
 * to ask, or no zebra. If zebra does not answer, the reservation will tell.
 */
extern bool ext_labels_check(void (*done)(const char *refusal));
/* Forgets the labels, and does not call back. */
extern void ext_labels_check_end(void);

/* For events/ */
extern void ext_labels_answered(const void *message);

#endif /* _LDP_EXT_CORE_PARENT_LABELS_H */
