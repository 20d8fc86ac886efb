// SPDX-License-Identifier: GPL-2.0-or-later
/* The file of the ports that are to be closed after a reboot; see common/roster.h. */

#ifndef _LDP_EXT_CORE_ZEBRA_CUSTOMER_ROSTER_H
#define _LDP_EXT_CORE_ZEBRA_CUSTOMER_ROSTER_H

#include "ldpd/ext/core/zebra/customer/survey.h"

/* A review notes each interface that has a screen, and then has the file written. */
extern void ext_roster_note(const struct interface *ifp, const struct ext_finding *found);
/* Until the configuration is complete, no port is taken off. */
extern void ext_roster_update(bool complete);
extern void ext_roster_fini(void);

#endif /* _LDP_EXT_CORE_ZEBRA_CUSTOMER_ROSTER_H */
