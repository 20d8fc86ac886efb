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

static struct ext_tap_value winner(const struct ext_tap_name *name)
{
	struct ext_tap key = { .wish.name = *name }, *tap = taps_find_gteq(&taps, &key);

	return tap && !name_cmp(&tap->wish, name) ? tap->wish.value : (struct ext_tap_value){};
}

/* Gives it another rank, or with no rank takes it out. */
static void move(struct ext_tap *tap, bool listed, const uint32_t *rank)
{
	struct ext_tap_msg message = { EXT_ZAPI_TAP, tap->wish.name };
	struct ext_tap_value before = winner(&message.name);

	if (listed)
		taps_del(&taps, tap);
	if (rank) {
		tap->wish.rank = *rank;
		taps_add(&taps, tap);
	}
	message.value = winner(&message.name);
	if (memcmp(&before, &message.value, sizeof(before)) != 0 && !ext_exiting())
		ext_zapi_send(&message);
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
			ext_zapi_send(&(struct ext_tap_msg){ EXT_ZAPI_TAP, tap->wish.name,
							     tap->wish.value });
		before = tap;
	}
}

void ext_taps_fini(void)
{
	ext_kernel_cancel(&wait);
	while (leaving || retired)
		kernel_has_left(NULL);
}
