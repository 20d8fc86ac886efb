// SPDX-License-Identifier: GPL-2.0-or-later
/* Who gets an answer, and how often. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

struct responder_counters responder_counters;

bool responder_permits(const struct ext_prefix *sender, struct ping_bucket *bucket)
{
	if (!wire_is_unicast(sender) || !ext_prefix_list_permits(ping_config.prefix_list, sender))
		responder_counters.refused++;
	else if (!ping_bucket_take(bucket, ping_config.rate))
		responder_counters.over_limit++;
	else
		return true;
	return false;
}
