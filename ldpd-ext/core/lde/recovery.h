// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How far a restarted ldpd has come in taking over what the last one left (RFC 3478).
 * Until it has recovered, zebra and the neighbors go on using that. So nothing may be
 * withdrawn, refused or reported as faulty only because it is not known yet.
 */

#ifndef _LDP_EXT_CORE_LDE_RECOVERY_H
#define _LDP_EXT_CORE_LDE_RECOVERY_H

#include "ldpd/ext/core/lde/lde.h"

enum ext_recovery {
	/*
	 * It gathers its configuration and its neighbors' labels. No label goes to them or to
	 * zebra.
	 */
	EXT_LISTENING,
	/*
	 * It passes on what rests on a label that has come, since a neighbor may be restarting too.
	 */
	EXT_RELAYING,
	/* It says all that it has to say. zebra still has what was left over. */
	EXT_FINISHING,
	EXT_RECOVERED,
};

extern enum ext_recovery ext_recovery;
/* zebra has restarted too, and knows only what the kernel has kept. */
extern bool ext_recovery_follows_zebra;

/* Nonzero means that something is awaited from zebra, which the neighbors would miss meanwhile. */
DECLARE_HOOK(ext_recovery_unready, (), ());
/* Nonzero means that a feature is still signalling something that it had. */
DECLARE_HOOK(ext_recovery_busy, (), ());
DECLARE_HOOK(ext_recovery_advanced, (), ());

extern void ext_recovery_advance(enum ext_recovery phase);
extern bool ext_recovery_is_ready(void);
extern bool ext_recovery_is_busy(void);

#endif /* _LDP_EXT_CORE_LDE_RECOVERY_H */
