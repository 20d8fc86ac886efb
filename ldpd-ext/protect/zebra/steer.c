// SPDX-License-Identifier: GPL-2.0-or-later
/* Declares the backups, the neighbors' addresses, the pair and the step for arriving labels. */

#include <zebra.h>

#include "lib/frrstr.h"

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/core/zebra/keeper/map.h"
#include "ldpd/ext/core/zebra/links.h"
#include "ldpd/ext/protect/zebra/steer.h"

DEFINE_HOOK(protect_obstacles_changed, (), ());

static const struct ext_map backups_map = { "ldp_backups", sizeof(struct steer_key),
					    sizeof(struct steer_backup) };

static const struct ext_device pair = {
	"veth",
	ETH_MAX_MTU,
	{ { EXT_DEVICE_PREFIX "repair0", { EXT_DEVICE_MAC, 0, 2 }, EXT_SPLITS | EXT_SUMS },
	  { EXT_DEVICE_PREFIX "repair1", { STEER_FAR_MAC }, EXT_TAKES_LABELS } },
};

void obstacles_changed(struct ext_wish *wish)
{
	hook_call(protect_obstacles_changed);
}

static bool choose_arrival(const struct interface *ifp, uint32_t steps[2])
{
	if (ext_is_ethernet(ifp) && !frrstr_startswith(ifp->name, EXT_DEVICE_PREFIX "repair"))
		steps[0] = EXT_STEP_TRANSIT;
	return ext_is_ethernet(ifp);
}

static struct ext_link_steps arrivals = { choose_arrival, obstacles_changed };

static void pair_changed(struct ext_wish *wish);

static struct ext_wish device = { pair_changed }, far_step = { pair_changed };

static void pair_changed(struct ext_wish *wish)
{
	if (wish == &device && device.seen.peer)
		ext_want_step(&far_step, device.seen.peer,
			      &(struct ext_port_step){ EXT_STEP_RELABEL });
	if (ext_wish_holds(&device) && ext_wish_holds(&far_step))
		switch_set_pair(device.seen.ifindex, device.seen.peer);
	else
		switch_set_pair(0, 0);
	obstacles_changed(wish);
}

static void neighbor_changed(struct ext_wish *wish)
{
	if (wish->seen.counters[0])
		switch_set_mac(container_of(wish, struct steer_watch, wish)->steering->slot,
			       wish->seen.counters);
}

void steering_start(struct steering *steering)
{
	steering->slot = mpls_enabled ? switch_take_slot() : 0;
	if (!steering->slot)
		return;
	for (size_t i = 0; i < array_size(steering->neighbors); i++)
		steering->neighbors[i] = (struct steer_watch){ { neighbor_changed }, steering };
	steering->backups.changed = obstacles_changed;
	ext_want_entries(&steering->backups, &backups_map);
	ext_want_device(&device, &pair);
	ext_link_steps_want(&arrivals, true);
}

/* The kernel sends nothing to a neighbor that has not answered ARP for some seconds. */
void steering_set(struct steering *steering, const struct protect_resource_msg *config,
		  unsigned int what)
{
	if (!steering->slot)
		return;
	switch_set(steering->slot, config->ifindex, what);
	for (size_t i = 0; i < array_size(steering->neighbors); i++)
		if (config->gateways[i].family)
			ext_watch_neighbor(&steering->neighbors[i].wish, config->ifindex,
					   &config->gateways[i], CHECK_FLAG(what, STEER_LEAVING));
}

void steering_prepare(struct steering *steering, bool theirs, mpls_label_t label,
		      const struct steer_backup *backup)
{
	struct steer_key key = { STEER_KEY_BITS, steering->slot | (theirs ? STEER_THEIRS : 0),
				 label };

	if (steering->slot)
		ext_entries_put(&steering->backups, &key, backup);
}

const char *steering_obstacle(const struct steering *steering)
{
	const struct ext_wish *const parts[] = { &steering->backups, &device, &far_step };

	if (!steering->slot)
		return mpls_enabled ? "zebra can steer round no more neighbors"
				    : "zebra cannot use labels: the kernel has no MPLS";
	for (size_t i = 0; i < array_size(parts); i++)
		if (!ext_wish_holds(parts[i]))
			return parts[i]->obstacle ? parts[i]->obstacle : "waiting for the kernel";
	return ext_link_steps_obstacle(&arrivals);
}

void steering_end(struct steering *steering)
{
	if (!steering->slot)
		return;
	ext_wish_drop(&steering->backups);
	for (size_t i = 0; i < array_size(steering->neighbors); i++)
		ext_wish_drop(&steering->neighbors[i].wish);
	if (!switch_free_slot(steering->slot))
		return;
	switch_set_pair(0, 0);
	switch_stop();
	ext_link_steps_want(&arrivals, false);
	ext_wish_drop(&far_step);
	ext_wish_drop(&device);
}
