// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: operational state. */

#include <zebra.h>

#include "ldpd/ext/classes/lde/config.h"
#include "ldpd/ext/core/lde/meter.h"

static void add_classes(struct ext_state *state)
{
	for (int each = 0; classes_config.on && each < EXT_NO_CLASS; each++) {
		json_object *row = json_object_new_object(), *dscps;

		json_object_int_add(row, "class", each);
		dscps = ext_json_array(row, "dscp");
		for (int dscp = 0; dscp < EXT_DSCPS; dscp++)
			if (classes_config.classes[dscp] == each)
				json_object_array_add(dscps, json_object_new_int(dscp));
		ext_state_add(state, row);
	}
}

static void add_totals(struct ext_state *state)
{
	json_object *row = json_object_new_object();

	json_object_boolean_add(row, "classifying", classes_config.on);
	if (classes_config.on && ext_meters_obstacle())
		json_object_string_add(row, "not-metered", ext_meters_obstacle());
	ext_state_add(state, row);
}

const struct ext_state_list classes_state[] = {
	{ "class", add_classes },
	{ "", add_totals },
	{},
};
