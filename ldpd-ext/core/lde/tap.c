// SPDX-License-Identifier: GPL-2.0-or-later
/* Settles between the taps that have one name, and sends each change to zebra. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/tap.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE(LDP_EXT, METER, "Meter");

#define RETIRED UINT32_MAX

PREDECL_RBTREE_UNIQ(taps);

struct ext_tap {
	struct taps_item item;
	struct ext_tap_wish wish;
};

static int name_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct ext_tap_name));
}

static int tap_cmp(const struct ext_tap *a, const struct ext_tap *b)
{
	return name_cmp(&a->wish, &b->wish) ?: numcmp(a->wish.rank, b->wish.rank)
		       ?: numcmp(a->wish.value.meter, b->wish.value.meter) ?: numcmp(a, b);
}

DECLARE_RBTREE_UNIQ(taps, struct ext_tap, item, tap_cmp);

static struct taps_head taps = INIT_RBTREE_UNIQ(taps);
/* Both are darrs. The second are those that the wait is for. */
static struct ext_tap **retired, **leaving;
static struct ext_wait wait;

/*
 * Whether another meter has an EXT_TAP_ROUTED for these labels. Those follow the taps that are
 * nobody's.
 */
static bool is_shared(uint64_t stack, uint64_t meter)
{
	struct ext_tap key = { .wish.name = { stack, .kind = UINT16_MAX } };
	const struct ext_tap *tap = taps_find_gteq(&taps, &key);

	while (tap && tap->wish.name.what == stack && tap->wish.name.whose == meter)
		tap = taps_const_next(&taps, tap);
	return tap && tap->wish.name.what == stack;
}

static struct ext_tap_msg winner(const struct ext_tap_name *name)
{
	struct ext_tap key = { .wish.name = *name }, *tap = taps_find_gteq(&taps, &key);
	struct ext_tap_msg message = { EXT_ZAPI_TAP, *name };

	if (tap && !name_cmp(&tap->wish, name)) {
		message.value = tap->wish.value;
		message.value.alone = name->kind == EXT_TAP_ENTERING &&
				      !is_shared(name->what, message.value.meter);
	}
	return message;
}

static void send_change(const struct ext_tap_msg *before)
{
	struct ext_tap_msg after = winner(&before->name);

	if (memcmp(&before->value, &after.value, sizeof(after.value)) != 0 && !ext_exiting())
		ext_zapi_send(&after);
}

/* Gives it another rank, or with no rank takes it out. */
static void move(struct ext_tap *tap, bool listed, const uint32_t *rank)
{
	const struct ext_tap_name *name = &tap->wish.name;
	struct ext_tap_name stack = { name->what, 0, EXT_TAP_ENTERING, name->depth };
	struct ext_tap_msg own = winner(name), entering = {};

	if (name->kind == EXT_TAP_ROUTED)
		entering = winner(&stack);
	if (listed)
		taps_del(&taps, tap);
	if (rank) {
		tap->wish.rank = *rank;
		taps_add(&taps, tap);
	}
	send_change(&own);
	if (name->kind == EXT_TAP_ROUTED)
		send_change(&entering);
}

static void kernel_has_left(struct ext_wait *done)
{
	for (size_t i = 0; i < darr_len(leaving); i++) {
		move(leaving[i], true, NULL);
		XFREE(MTYPE_METER, leaving[i]);
	}
	darr_free(leaving);
	leaving = retired;
	retired = NULL;
	if (leaving && done)
		ext_kernel_wait(&wait, kernel_has_left);
}

static void retire(struct ext_tap *tap)
{
	move(tap, true, &(uint32_t){ RETIRED });
	darr_push_mt(retired, tap, MTYPE_METER);
}

static bool is_as_wished(const struct ext_tap *tap, const struct ext_tap_wish *wish)
{
	return tap->wish.rank == wish->rank &&
	       memcmp(&tap->wish.value, &wish->value, sizeof(wish->value)) == 0;
}

void ext_taps_set(struct ext_tap ***own, struct ext_tap_wish *wishes)
{
	struct ext_tap **old = *own, *tap;
	const struct ext_tap_wish *wish;
	size_t at = 0;

	*own = NULL;
	if (darr_len(wishes))
		qsort(wishes, darr_len(wishes), sizeof(*wishes), name_cmp);
	darr_foreach_p (wishes, wish) {
		while (at < darr_len(old) && name_cmp(&old[at]->wish, wish) < 0)
			retire(old[at++]);
		if (at < darr_len(old) && !name_cmp(&old[at]->wish, wish) &&
		    is_as_wished(old[at], wish)) {
			tap = old[at++];
		} else {
			tap = XCALLOC(MTYPE_METER, sizeof(*tap));
			tap->wish = *wish;
			move(tap, false, &wish->rank);
		}
		darr_push_mt(*own, tap, MTYPE_METER);
	}
	while (at < darr_len(old))
		retire(old[at++]);
	darr_free(old);
	if (retired && !leaving && !ext_exiting())
		kernel_has_left(&wait);
}

void ext_taps_replay(void)
{
	const struct ext_tap *tap, *before = NULL;

	frr_each (taps_const, &taps, tap) {
		if (!before || name_cmp(&before->wish, &tap->wish))
			send_change(&(struct ext_tap_msg){ .name = tap->wish.name });
		before = tap;
	}
}

void ext_taps_fini(void)
{
	ext_kernel_cancel(&wait);
	while (leaving || retired)
		kernel_has_left(NULL);
}
