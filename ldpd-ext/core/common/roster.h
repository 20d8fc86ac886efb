// SPDX-License-Identifier: GPL-2.0-or-later
/* How zebra has ldp-close-ports keep the customers' ports closed after a reboot. */

#ifndef _LDP_EXT_CORE_COMMON_ROSTER_H
#define _LDP_EXT_CORE_COMMON_ROSTER_H

/* Among the files that outlast a reboot: a JSON object whose keys are the ports' names */
#define EXT_ROSTER "ldpd-ports.json"
/* Among those that do not: zebra has all of its configuration, and screens new ports itself. */
#define EXT_ROSTER_SERVED "ldpd.screened"

/* zebra removes an XDP program of this name from a port that does not need it. */
#define EXT_XDP_NAME "ldp_screen"

#endif /* _LDP_EXT_CORE_COMMON_ROSTER_H */
