// SPDX-License-Identifier: GPL-2.0-or-later
/* The IGPs' link-state databases, which lde has only while some plugin wants the topology. */

#ifndef _LDP_EXT_CORE_LDE_LSDB_H
#define _LDP_EXT_CORE_LDE_LSDB_H

#include "ldpd/ext/core/lde/lde.h"

extern void ext_ted_want(const struct ext_feature *feature, bool want);
/* When they are first wanted, the topology changes before this returns. */
extern void ext_ted_want_attributes(bool want);

/* For events/ */

DECLARE_HOOK(ext_ted_changed, (), ());
extern void ext_lsdb_zebra_restarted(void);
extern void ext_lsdb_init(void);
extern void ext_lsdb_fini(void);

#endif /* _LDP_EXT_CORE_LDE_LSDB_H */
