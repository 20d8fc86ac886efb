// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: operational state. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

static void add_counters(struct ext_state *state)
{
	json_object *row = json_object_new_object();

	json_object_boolean_add(row, "answering", ping_config.rate && !responder_obstacle[0]);
	if (ping_config.rate && responder_obstacle[0])
		json_object_string_add(row, "reason", responder_obstacle);
	json_object_int_add(row, "answered", responder_counters.answered);
	json_object_int_add(row, "malformed", responder_counters.malformed);
	json_object_int_add(row, "refused", responder_counters.refused);
	json_object_int_add(row, "over-limit", responder_counters.over_limit);
	json_object_int_add(row, "relayed", responder_counters.relayed);
	json_object_int_add(row, "icmp-sent", responder_counters.icmp_sent);
	ext_state_add(state, row);
}

const struct ext_state_list ping_state[] = {
	{ "", add_counters },
	{},
};
