// SPDX-License-Identifier: GPL-2.0-or-later
/* What zebra keeps of ldpd's labels and routes while ldpd restarts. */

#ifndef _LDP_EXT_CORE_ZEBRA_STALE_H
#define _LDP_EXT_CORE_ZEBRA_STALE_H

#include "ldpd/ext/core/zebra/zebra.h"

/* What happens to each thing that ldpd has sent, when ldpd goes or has returned */
enum ext_staleness {
	/* ldpd has gone and is expected back. */
	EXT_MARK_STALE,
	/* The next ldpd has recovered. */
	EXT_DROP_STALE,
	/* ldpd has gone for good. */
	EXT_DROP_ALL,
};

DECLARE_HOOK(ext_aging, (enum ext_staleness what), (what));
/* For events/ */
extern void ext_age(enum ext_staleness what);

/* Returns true if the thing is to go. */
static inline bool ext_ages_out(bool *stale, enum ext_staleness what)
{
	*stale |= what != EXT_DROP_STALE;
	return *stale && what != EXT_MARK_STALE;
}

/* Everything is stale from now on, until ldpd sends it again. */
extern void ext_stale_mark(void);
/* Removes the stale next hops of the LSPs that have a fresh one. */
extern void ext_stale_prune(void);
extern void ext_stale_sweep(void);
/* Ends the marking, and removes nothing. */
extern void ext_stale_forget(void);
extern void ext_stale_init(void);

/* labels.c */

/* The chunks of this session of ldpd stay taken, until the next ldpd asks for their labels. */
extern void ext_chunks_keep(uint32_t session);
extern void ext_chunk_keep(uint32_t session, uint32_t low, uint32_t high);
extern void ext_chunks_each_kept(void (*each)(uint32_t session, uint32_t low, uint32_t high,
					      void *arg),
				 void *arg);
/*
 * Frees those that nobody has asked for. A neighbor may still send the ordinary ones for a while.
 */
extern void ext_chunks_sweep(uint32_t seconds);

/* legacy.c: what one zebra tells the next */

/* Whether ldp-restart has asked this zebra to leave everything in the kernel */
extern bool ext_legacy_is_requested(void);
extern void ext_legacy_write(const struct ext_restart_msg *times);
/* Gives the times, if the last zebra has left everything within the reconnect time. */
extern bool ext_legacy_read(struct ext_restart_msg *times);
/* Keeps the chunks that it names, and ends it. */
extern void ext_legacy_take(void);

#endif /* _LDP_EXT_CORE_ZEBRA_STALE_H */
