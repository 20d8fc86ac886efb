// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes entries, reads them back, and tries those again that the kernel has refused. */

#include <zebra.h>

#include <bpf/bpf.h>
#include <linux/if_link.h>

#include "ldpd/ext/core/zebra/keeper/map.h"
#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/core/zebra/keeper/program.h"

#define KEY_ROOM   24
#define VALUE_ROOM 72
/* Of a wish's many entries, in each round */
#define CHECKED 128

struct contents {
	uint8_t key[KEY_ROOM], value[VALUE_ROOM];
};

/* Writes it unless the kernel has it. Returns 0 or an errno. */
static int mend_entry(const struct ext_map *map, int fd, const struct contents *wanted,
		      struct ext_seen *seen)
{
	uint8_t whole[VALUE_ROOM + sizeof(seen->counters)];
	size_t counted = map->counters * sizeof(seen->counters[0]);
	bool found = bpf_map_lookup_elem(fd, wanted->key, whole) == 0;

	if (found)
		memcpy(seen->counters, whole + map->value_size, counted);
	if (found && memcmp(whole, wanted->value, map->value_size) == 0)
		return 0;
	memcpy(whole, wanted->value, map->value_size);
	memcpy(whole + map->value_size, seen->counters, counted);
	return ext_failed(-bpf_map_update_elem(fd, wanted->key, whole, BPF_ANY));
}

static void fill(struct contents *contents, const struct ext_map *map, const void *key,
		 const void *value)
{
	assert(map->key_size <= KEY_ROOM && map->value_size <= VALUE_ROOM);
	memcpy(contents->key, key, map->key_size);
	if (value)
		memcpy(contents->value, value, map->value_size);
}

static const char *refusal(const struct ext_map *map, int fd)
{
	return fd < 0 ? ext_cannot("make BPF maps") : ext_cannot("write to the map %s", map->name);
}

/* One entry */

struct single {
	const struct ext_map *map;
	struct contents contents;
};

static const char *mend_single(struct ext_kept *kept)
{
	const struct single *spec = kept->spec;
	int fd = ext_program_map(spec->map->name);

	if (fd < 0 || mend_entry(spec->map, fd, &spec->contents, &kept->seen))
		return refusal(spec->map, fd);
	return NULL;
}

static void undo_single(struct ext_kept *kept)
{
	const struct single *spec = kept->spec;

	if (!kept->left)
		bpf_map_delete_elem(ext_program_map(spec->map->name), spec->contents.key);
}

void ext_want_entry(struct ext_wish *wish, const struct ext_map *map, const void *key,
		    const void *value)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(struct single),
					      mend_single, undo_single, .polled = true };
	const struct single *before = wish->declared;
	struct single spec = { map };

	fill(&spec.contents, map, key, value);
	if (before && memcmp(before->contents.key, spec.contents.key, KEY_ROOM) != 0)
		ext_wish_drop(wish);
	ext_wish_declare(wish, &kind, 0, &spec);
}

/* Many entries */

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	struct contents contents;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	return memcmp(a->contents.key, b->contents.key, KEY_ROOM);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_cmp);

struct kept_entries {
	struct ext_kept kept;
	struct entries_head written, unwritten;
	/* Where the next round's check starts */
	struct entry next;
	uint32_t round;
};

struct change {
	struct ext_job job;
	struct kept_entries *set;
	struct contents contents;
	bool removes;
};

static const struct ext_map *map_of(const struct ext_kept *kept)
{
	return *(const struct ext_map *const *)kept->spec;
}

/* One that differs has been changed by someone else, and so may all the others. */
static void check_some(struct kept_entries *set, int fd)
{
	struct entry *entry = entries_find_gteq(&set->written, &set->next);
	const struct ext_map *map = map_of(&set->kept);
	uint8_t value[VALUE_ROOM];

	for (size_t i = 0; entry && i < CHECKED; i++, entry = entries_next(&set->written, entry)) {
		if (!bpf_map_lookup_elem(fd, entry->contents.key, value) &&
		    memcmp(value, entry->contents.value, map->value_size) == 0)
			continue;
		while ((entry = entries_pop(&set->written)))
			entries_add(&set->unwritten, entry);
		break;
	}
	set->next.contents = entry ? entry->contents : (struct contents){};
}

static const char *mend_entries(struct ext_kept *kept)
{
	struct kept_entries *set = (struct kept_entries *)kept;
	int fd = ext_program_map(map_of(kept)->name);
	struct entry *entry;

	if (fd < 0)
		return refusal(map_of(kept), fd);
	if (set->round != ext_keeper_round())
		check_some(set, fd);
	set->round = ext_keeper_round();

	frr_each_safe (entries, &set->unwritten, entry) {
		int error = ext_failed(-bpf_map_update_elem(fd, entry->contents.key,
							    entry->contents.value, BPF_ANY));

		/* Some kernels refuse most of a burst, and make more room at their next tick. */
		if (error == ENOMEM)
			ext_kept_retry_soon(kept);
		if (error)
			return refusal(map_of(kept), fd);
		entries_del(&set->unwritten, entry);
		entries_add(&set->written, entry);
	}
	return NULL;
}

static void remove_entry(struct kept_entries *set, struct entries_head *tree, struct entry *entry)
{
	if (!set->kept.left)
		bpf_map_delete_elem(ext_program_map(map_of(&set->kept)->name), entry->contents.key);
	entries_del(tree, entry);
	XFREE(MTYPE_EXT_KEEPER, entry);
}

static void undo_entries(struct ext_kept *kept)
{
	struct kept_entries *set = (struct kept_entries *)kept;

	while (entries_count(&set->written))
		remove_entry(set, &set->written, entries_first(&set->written));
	while (entries_count(&set->unwritten))
		remove_entry(set, &set->unwritten, entries_first(&set->unwritten));
}

void ext_want_entries(struct ext_wish *wish, const struct ext_map *map)
{
	static const struct ext_kind kind = { sizeof(struct kept_entries), sizeof(void *),
					      mend_entries, undo_entries, .polled = true };

	ext_wish_declare(wish, &kind, 0, &map);
}

static void apply(struct ext_job *job)
{
	struct change *change = (struct change *)job;
	struct kept_entries *set = change->set;
	struct entry key = { .contents = change->contents };
	struct entries_head *tree = entries_find(&set->written, &key) ? &set->written
								      : &set->unwritten;
	struct entry *entry = entries_find(tree, &key);

	if (change->removes) {
		if (entry)
			remove_entry(set, tree, entry);
		return;
	}
	if (entry)
		entries_del(tree, entry);
	else
		entry = XMALLOC(MTYPE_EXT_KEEPER, sizeof(*entry));
	*entry = key;
	entries_add(&set->unwritten, entry);
	ext_kept_review(&set->kept);
}

void ext_entries_put(struct ext_wish *wish, const void *key, const void *value)
{
	struct change *change = ext_job_new(sizeof(*change), apply, NULL);

	change->set = (struct kept_entries *)wish->kept;
	change->removes = !value;
	fill(&change->contents, *(const struct ext_map **)wish->declared, key, value);
	ext_job_post(&change->job);
}
