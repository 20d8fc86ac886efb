// SPDX-License-Identifier: GPL-2.0-or-later
/* What zebra reports to lde of the labels and routes in the kernel. */

#ifndef _LDP_EXT_CORE_COMMON_OUTCOME_H
#define _LDP_EXT_CORE_COMMON_OUTCOME_H

#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/common/zapi.h"

enum ext_outcome {
	/* zebra was not given it, or has no next hop for it. */
	EXT_ABSENT,
	/* Only for a label: someone has removed or replaced it, and zebra is putting it back. */
	EXT_LOST,
	EXT_INSTALLED,
	EXT_REFUSED,
	/* Another label or route is in the kernel in its place. */
	EXT_OVERRIDDEN,
	/* Only for a route, which is absent only if zebra was not given it */
	EXT_NO_NEXTHOP,
};

/*
 * EXT_ZAPI_CONFIRM. zebra sends it back once it has reported on all that ldpd sent
 * before it. The first one starts the reports, with all that the kernel has already.
 */
struct ext_confirm_msg {
	uint32_t type;
	uint32_t batch;
};

struct ext_label_outcomes {
	uint32_t type;
	uint32_t count;
	struct ext_label_outcome {
		uint32_t label;
		uint8_t outcome;
	} at[254];
};

struct ext_route_outcome {
	struct ext_prefix prefix;
	/* By enum ext_route_kind */
	uint8_t outcomes[EXT_ROUTE_REPAIR];
	/* The type and instance of the route that the kernel uses */
	uint8_t winner, winner_instance;
};

struct ext_route_outcomes {
	uint32_t type;
	uint32_t count;
	struct ext_route_outcome at[44];
};

#endif /* _LDP_EXT_CORE_COMMON_OUTCOME_H */
