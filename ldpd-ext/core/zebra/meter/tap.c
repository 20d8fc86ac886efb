// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the taps in their maps. */

#include <zebra.h>

#include <linux/if_link.h>

#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/keeper/link.h"
#include "ldpd/ext/core/zebra/keeper/map.h"
#include "ldpd/ext/core/zebra/meter/meter.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_TAP, "LDP meter's tap");

PREDECL_RBTREE_UNIQ(taps);

struct watch {
	struct ext_wish wish;
	struct tap *tap;
	uint64_t address;
};

struct tap {
	struct taps_item item;
	struct ext_tap_name name;
	struct ext_tap_value value;
	bool stale;
	/* Only for a neighbor that shares its link */
	struct watch *watch;
};

static int tap_cmp(const struct tap *a, const struct tap *b)
{
	return memcmp(&a->name, &b->name, sizeof(a->name));
}

DECLARE_RBTREE_UNIQ(taps, struct tap, item, tap_cmp);

static const struct ext_map taps_map = { "ldp_taps", sizeof(struct ext_tap_key),
					 sizeof(struct ext_tap_value) };
static const struct ext_map arrivals_map = { "ldp_arrivals", sizeof(uint32_t),
					     sizeof(struct ext_tap_value) };
static const struct ext_map destinations_map = { "ldp_destinations",
						 sizeof(struct ext_destination_key),
						 sizeof(struct ext_tap_value) };

static struct taps_head taps = INIT_RBTREE_UNIQ(taps);
static struct ext_wish entries = { ext_metering_changed }, arrivals = { ext_metering_changed },
		       destinations = { ext_metering_changed };

static void put(const struct tap *tap, const struct ext_tap_value *value)
{
	const struct ext_tap_name *name = &tap->name;
	struct ext_tap_key key = { name->what, name->whose ?: name->kind };
	struct ext_destination_key destination = { 32 + name->prefix.len,
						   name->prefix.family == AF_INET ? 4 : 6 };

	memcpy(destination.address, name->prefix.addr, sizeof(destination.address));
	if (name->kind == EXT_TAP_NEIGHBOR)
		key = ext_neighbor_key(name->what, tap->watch ? tap->watch->address : 0);
	if (name->kind == EXT_TAP_DESTINATION)
		ext_entries_put(&destinations, &destination, value);
	else if (name->kind == EXT_TAP_LABEL)
		ext_entries_put(&arrivals, &(uint32_t){ name->what }, value);
	else if (!tap->watch || tap->watch->address)
		ext_entries_put(&entries, &key, value);
}

static void address_changed(struct ext_wish *wish)
{
	struct watch *watch = container_of(wish, struct watch, wish);

	if (watch->address == wish->seen.counters[0])
		return;
	put(watch->tap, NULL);
	watch->address = wish->seen.counters[0];
	put(watch->tap, &watch->tap->value);
}

static struct tap *tap_new(const struct ext_tap_name *name)
{
	struct tap *tap = XCALLOC(MTYPE_EXT_TAP, sizeof(*tap));

	tap->name = *name;
	taps_add(&taps, tap);
	ext_want_entries(&entries, &taps_map);
	ext_want_entries(&arrivals, &arrivals_map);
	ext_want_entries(&destinations, &destinations_map);
	ext_steps_count_tap(name, 1);
	if (name->kind == EXT_TAP_NEIGHBOR && name->prefix.family) {
		tap->watch = XMALLOC(MTYPE_EXT_TAP, sizeof(*tap->watch));
		*tap->watch = (struct watch){ { address_changed }, tap };
		ext_watch_neighbor(&tap->watch->wish, (ifindex_t)name->what, &name->prefix, false);
	}
	return tap;
}

static void tap_free(struct tap *tap)
{
	if (!ext_wishes_are_left())
		put(tap, NULL);
	if (tap->watch)
		ext_wish_drop(&tap->watch->wish);
	ext_steps_count_tap(&tap->name, -1);
	taps_del(&taps, tap);
	XFREE(MTYPE_EXT_TAP, tap->watch);
	XFREE(MTYPE_EXT_TAP, tap);
	if (taps_count(&taps))
		return;
	ext_wish_drop(&entries);
	ext_wish_drop(&arrivals);
	ext_wish_drop(&destinations);
}

void ext_tap_received(const void *message)
{
	const struct ext_tap_msg *wanted = message;
	struct tap key = { .name = wanted->name }, *tap = taps_find(&taps, &key);

	if (tap && !wanted->value.meter)
		tap_free(tap);
	if (!wanted->value.meter || !mpls_enabled)
		return;
	tap = tap ? tap : tap_new(&wanted->name);
	tap->stale = false;
	tap->value = wanted->value;
	put(tap, &tap->value);
}

void ext_taps_age(enum ext_staleness what)
{
	struct tap *tap;

	frr_each_safe (taps, &taps, tap)
		if (ext_ages_out(&tap->stale, what))
			tap_free(tap);
}

const char *ext_taps_obstacle(void)
{
	return entries.obstacle ?: arrivals.obstacle ?: destinations.obstacle;
}
