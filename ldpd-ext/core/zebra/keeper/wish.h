// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The keeper owns all that the extensions put in the kernel, but for labels and routes. A feature
 * declares each thing as a wish. The keeper makes it so, looks again whenever the kernel tells of
 * a change, mends what differs, tries a refused step again each second, and reports what it sees.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_WISH_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_WISH_H

#include "ldpd/ext/core/zebra/keeper/job.h"

#define EXT_OBSTACLE_SIZE 160

/* What the keeper has seen. Each kind of wish says which members it fills. */
struct ext_seen {
	ifindex_t ifindex, peer;
	int32_t value;
	uint64_t counters[6];
};

/* A feature's end of a wish, in the main thread. Clear it, and set the callback if any. */
struct ext_wish {
	/* The keeper has answered, or its answer has changed. */
	void (*changed)(struct ext_wish *wish);
	struct ext_seen seen;
	/* Why the kernel does not have it, or NULL */
	char *obstacle;
	bool answered;

	struct ext_kept *kept;
	void *declared;
};

static inline bool ext_wish_holds(const struct ext_wish *wish)
{
	return wish->answered && !wish->obstacle;
}

/* Removes it from the kernel, if it has been declared. The wish may be freed or declared again. */
extern void ext_wish_drop(struct ext_wish *wish);
/* The same, but a step or a map's entry stays in the kernel, for when zebra has gone. */
extern void ext_wish_leave(struct ext_wish *wish);
/* zebra is exiting. From now on every wish that ends is left, and no variable changes. */
extern void ext_wishes_leave_all(void);
extern bool ext_wishes_are_left(void);

/* The rest is for the kinds of wish. */

PREDECL_RBTREE_NONUNIQ(ext_kepts);
PREDECL_DLIST(ext_due);

/* The keeper's end, in the dataplane thread. A kind may have its own state behind it. */
struct ext_kept {
	struct ext_kepts_item item;
	struct ext_due_item due_item;
	const struct ext_kind *kind;
	void *spec;
	/* The interface whose changes concern it, or 0 */
	ifindex_t ifindex;
	struct ext_seen seen, told;
	char *obstacle;
	bool due, answered, hurried;
	/* It is being undone by ext_wish_leave(). */
	bool left;
	/* In the main thread: NULL once the wish has been dropped */
	struct ext_wish *wish;
};

struct ext_kind {
	/* Of struct ext_kept with the state behind it, and of what a feature declares */
	size_t size, spec_size;
	/* Makes the kernel agree with the spec. Returns NULL, or the obstacle. */
	const char *(*mend)(struct ext_kept *kept);
	void (*undo)(struct ext_kept *kept);
	/* The kernel does not tell of every change, so it is looked at each second. */
	bool polled;
};

/* In place of an ifindex: the interfaces that the wish has seen */
#define EXT_OWN_DEVICES (-1)

/* A new spec leaves the last answer standing, unless it is for another interface. */
extern void ext_wish_declare(struct ext_wish *wish, const struct ext_kind *kind, ifindex_t ifindex,
			     const void *spec);

/* These are for the dataplane thread. */

/* An earlier zebra's programs are still at work, on their own maps, and its devices are ours. */
extern bool ext_keeper_inherits;

/* The wishes for one interface. After NULL comes the first. */
extern struct ext_kept *ext_kept_next(ifindex_t ifindex, const struct ext_kept *after);
/* It is looked at after the jobs in hand, or else within a few milliseconds. */
extern void ext_kept_review(struct ext_kept *kept);
/* From its mend(), for a refusal that should pass within milliseconds */
extern void ext_kept_retry_soon(struct ext_kept *kept);
/* Something has changed on this interface, or with 0 anywhere. */
extern void ext_kepts_review(ifindex_t ifindex);
/* It goes up each second, so that what has failed for one wish is not tried for each. */
extern uint32_t ext_keeper_round(void);

/* The first wish has come, or the last has gone. */
DECLARE_HOOK(ext_keeper_busy, (bool busy), (busy));

/* For events/ */
extern void ext_wishes_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_WISH_H */
