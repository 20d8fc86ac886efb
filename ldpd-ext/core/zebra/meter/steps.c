// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the steps on the links while anything needs them, and tells them what to look for. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "zebra/interface.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/core/zebra/links.h"
#include "ldpd/ext/core/zebra/meter/meter.h"

DEFINE_HOOK(ext_metering_changed, (), ());

static struct ext_variable variable = { ".data.metering", sizeof(struct ext_metering),
					&(struct ext_metering){} };
static struct ext_metering metering;
static uint32_t taps[EXT_TAP_KINDS][EXT_DEEPEST_STACK + 1], classed_meters;
static bool classes_are_stale;
/* The link of each LDP neighbor; a darr */
static ifindex_t *neighbor_links;

void ext_metering_changed(struct ext_wish *wish)
{
	hook_call(ext_metering_changed);
}

/* A bond's or a bridge's port would see each packet a second time. */
static bool choose(const struct interface *ifp, uint32_t steps[2])
{
	uint32_t link = ext_is_ethernet(ifp) ? 0 : EXT_STEP_NO_HEADER;

	if (IS_ZEBRA_IF_BOND_SLAVE(ifp) || IS_ZEBRA_IF_BRIDGE_SLAVE(ifp))
		return true;
	steps[0] = EXT_STEP_NOTE | link;
	if (!frrstr_startswith(ifp->name, EXT_DEVICE_PREFIX))
		steps[1] = EXT_STEP_DEPART | link;
	return true;
}

static size_t place_of(ifindex_t ifindex)
{
	size_t at = 0;

	while (at < darr_len(neighbor_links) && neighbor_links[at] != ifindex)
		at++;
	return at;
}

static bool has_neighbor(ifindex_t ifindex)
{
	return place_of(ifindex) < darr_len(neighbor_links);
}

static struct ext_link_steps links = { choose, ext_metering_changed, has_neighbor };

static void count_neighbor(ifindex_t ifindex, int change)
{
	size_t at = place_of(ifindex);

	if (change > 0)
		darr_push(neighbor_links, ifindex);
	else if (at < darr_len(neighbor_links))
		darr_remove(neighbor_links, at);
	if (!darr_len(neighbor_links))
		darr_free(neighbor_links);
	ext_link_steps_review(&links, ifindex);
}

/* A pseudowire's own steps see to its frames. */
static void review(void)
{
	bool needed = metering.classifies || classed_meters;

	for (size_t kind = 0; kind < EXT_TAP_KINDS; kind++)
		needed |= kind != EXT_TAP_FRAMES && kind != EXT_TAP_NEIGHBOR &&
			  metering.depths[kind];
	ext_variable_write(&variable, &metering);
	ext_link_steps_want(&links, needed && mpls_enabled);
}

void ext_steps_count_tap(const struct ext_tap_name *name, int change)
{
	uint32_t *count = &taps[name->kind][name->depth];

	if (name->kind == EXT_TAP_NEIGHBOR)
		count_neighbor((ifindex_t)name->what, change);
	*count += change;
	if (*count != (change > 0))
		return;
	COND_FLAG(metering.depths[name->kind], 1U << name->depth, *count);
	review();
}

void ext_steps_count_class(int change)
{
	classed_meters += change;
	if (classed_meters == (change > 0))
		review();
}

void ext_steps_set_classes(const void *message)
{
	const struct ext_classes_msg *classes = message;

	classes_are_stale = false;
	metering.classifies = classes->on;
	memcpy(metering.classes, classes->classes, sizeof(metering.classes));
	review();
}

void ext_steps_age(enum ext_staleness what)
{
	if (metering.classifies && ext_ages_out(&classes_are_stale, what))
		ext_steps_set_classes(&(struct ext_classes_msg){});
}

const char *ext_steps_obstacle(void)
{
	return mpls_enabled ? ext_link_steps_obstacle(&links) : "the kernel has no MPLS";
}
