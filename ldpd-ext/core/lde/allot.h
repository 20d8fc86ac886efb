// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every label that ldpd chooses comes from here, for a key that says what the label means. One that
 * is given back gets no other meaning while a peer may still send it: not before each Release that
 * is due has come, nor for a few seconds after that, nor while a peer that has lost its session may
 * not know.
 */

#ifndef _LDP_EXT_CORE_LDE_ALLOT_H
#define _LDP_EXT_CORE_LDE_ALLOT_H

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/lde/lde.h"

/* The kind keeps one user's keys from another's. ext_digest() adds more to a key. */
static inline uint64_t ext_key(const char *kind, const void *data, size_t len)
{
	return ext_digest(ext_digest(EXT_DIGEST_START, kind, strlen(kind) + 1), data, len);
}

/* The key's last label if that is still held, or else a new one. NO_LABEL if there is none. */
extern uint32_t ext_label_take(uint64_t key);
/*
 * The same where a late Release could be taken for the new mapping's: only a restart returns one.
 */
extern uint32_t ext_label_take_fresh(uint64_t key);
extern void ext_label_give_back(uint32_t label);
/* Whether an earlier ldpd had a label for the key, which has not been taken again */
extern bool ext_label_is_inherited(uint64_t key);
/* Whether it was taken for this key */
extern bool ext_label_means(uint32_t label, uint64_t key);

/* For due.c: a label is held for as long as it is pinned. */
extern void ext_label_pin(uint32_t label, int change);
extern bool ext_label_is_pinned(uint32_t label);
/* This neighbor, or with 0.0.0.0 some neighbor, may go on sending labels and will release none. */
extern void ext_labels_doubt(struct in_addr id);
/* For how long, if a neighbor may keep them as stale for longer than a session's hold time */
extern void ext_labels_doubt_for(uint32_t seconds);

/* For events/ */

/* The neighbor has a new session, and so has dropped the labels of its last. */
extern void ext_labels_trust(struct in_addr id);
/* With no extension configured, ldpd's own labels come and go as in stock FRR. */
extern bool ext_allot_is_on(void);
extern void ext_allot_turn(bool on);
/* For a label that ldpd took before that */
extern void ext_label_adopt(uint32_t label, uint64_t key);
/* lde knows where its files are. */
extern void ext_allot_start(void);
/* What is left of an earlier ldpd's labels may now ripen. */
extern void ext_allot_recovered(void);
extern void ext_allot_fini(void);

#endif /* _LDP_EXT_CORE_LDE_ALLOT_H */
