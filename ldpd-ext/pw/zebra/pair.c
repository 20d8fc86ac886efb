// SPDX-License-Identifier: GPL-2.0-or-later
/* Declares the pair, with its steps and filters. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/keeper/device.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/pair.h"
#include "ldpd/ext/pw/zebra/strip.h"

DEFINE_HOOK(pw_pair_changed, (), ());

static const struct ext_device pair = {
	"veth",
	ETH_MAX_MTU,
	{ { PW_DEVICE, { EXT_DEVICE_MAC, 0, 0 }, EXT_SPLITS | EXT_SUMS | EXT_MERGES },
	  { EXT_DEVICE_PREFIX "pw1", { PW_FAR_MAC }, EXT_SPLITS | EXT_TAKES_LABELS } },
};

enum { DEVICE, NEAR_STEP, FAR_STEP, STRIPPERS, PARTS = STRIPPERS + PW_MARK_MOST_WORDS };

static struct ext_wish parts[PARTS];
static struct ext_variable near_end = { ".data.pair", sizeof(uint32_t), &(uint32_t){ 0 } };

const char *pw_pair_obstacle(void)
{
	for (size_t i = 0; i < PARTS; i++)
		if (parts[i].obstacle)
			return parts[i].obstacle;
	return NULL;
}

bool pw_pair_is_answered(void)
{
	for (size_t i = 0; i < PARTS && !parts[i].obstacle; i++)
		if (!parts[i].answered)
			return false;
	return true;
}

static void part_changed(struct ext_wish *wish)
{
	ifindex_t near = parts[DEVICE].seen.ifindex, far = parts[DEVICE].seen.peer;

	if (wish == &parts[DEVICE] && near && far) {
		ext_want_step(&parts[NEAR_STEP], near,
			      &(struct ext_port_step){ EXT_STEP_PW_DELIVER });
		ext_want_step(&parts[FAR_STEP], far, &(struct ext_port_step){ EXT_STEP_PW_LABELS });
		for (uint32_t words = 1; words <= PW_MARK_MOST_WORDS; words++)
			ext_want_filter(&parts[STRIPPERS + words - 1], &pw_stripper, far,
					ETH_P_MPLS_UC, PW_MARK | words << PW_MARK_WORDS_SHIFT);
	}
	ext_variable_write(&near_end,
			   &(uint32_t){ pw_pair_is_answered() && !pw_pair_obstacle() ? near : 0 });
	hook_call(pw_pair_changed);
}

void pw_pair_open(void)
{
	for (size_t i = 0; i < PARTS; i++)
		parts[i].changed = part_changed;
	ext_want_device(&parts[DEVICE], &pair);
}

void pw_pair_close(void)
{
	ext_variable_write(&near_end, &(uint32_t){ 0 });
	for (size_t i = 0; i < PARTS; i++)
		ext_wish_drop(&parts[i]);
}
