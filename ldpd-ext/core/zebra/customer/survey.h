// SPDX-License-Identifier: GPL-2.0-or-later
/* Works out, from the ports that ldpd has named, which steps each interface needs. */

#ifndef LDP_EXT_CORE_ZEBRA_CUSTOMER_SURVEY_H
#define LDP_EXT_CORE_ZEBRA_CUSTOMER_SURVEY_H

#include "ldpd/ext/core/zebra/customer/customer.h"

struct ext_finding {
	/* Of enum ext_role. An interface that is only near a customer's port has none. */
	uint32_t roles;
	/* For the way in, and the way out */
	uint32_t steps[2];
	/* The VPLS's bridge that it is a port of, or 0 */
	ifindex_t bridge;
	/* It is a VPLS's bridge that the operator has given an address or a VRF. */
	bool routed;
};

/* Calls back for each interface that needs anything. */
extern void ext_survey(void (*each)(const struct interface *ifp,
				    const struct ext_finding *finding));
extern void ext_survey_fini(void);

#endif
