// SPDX-License-Identifier: GPL-2.0-or-later
/* What lde and zebra say to each other about meters and classes. */

#ifndef _LDP_EXT_CORE_COMMON_METER_H
#define _LDP_EXT_CORE_COMMON_METER_H

#include "ldpd/ext/core/common/meters.h"
#include "ldpd/ext/core/common/zapi.h"

enum ext_meter_signal { EXT_METER_SET, EXT_METER_END, EXT_METERS_CLEAR };

/* EXT_ZAPI_METER */
struct ext_meter_msg {
	uint32_t type;
	enum ext_meter_signal signal;
	uint64_t id;
	struct ext_meter_terms terms;
};

/* What a tap goes by. It has no padding. */
struct ext_tap_name {
	/* A label, a stack's digest, or an ifindex */
	uint64_t what;
	/* The meter, for EXT_TAP_ROUTED */
	uint64_t whose;
	uint16_t kind, depth, unused;
	/* A destination, or a neighbor's address if the link has several neighbors */
	struct ext_prefix prefix;
};

/* EXT_ZAPI_TAP. A meter of 0 removes it. */
struct ext_tap_msg {
	uint32_t type;
	struct ext_tap_name name;
	struct ext_tap_value value;
};

/*
 * EXT_ZAPI_METER_COUNTS, from zebra: the totals of those that have changed, and why metering fails
 * or ""
 */
struct ext_counts_msg {
	uint32_t type, count;
	struct ext_meter_counts {
		uint64_t id, counts[EXT_COUNTS];
	} meters[64];
	char obstacle[160];
};

/* EXT_ZAPI_CLASSES */
struct ext_classes_msg {
	uint32_t type, on;
	uint8_t classes[EXT_DSCPS];
};

#endif /* _LDP_EXT_CORE_COMMON_METER_H */
