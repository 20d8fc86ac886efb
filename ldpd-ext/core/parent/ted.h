// SPDX-License-Identifier: GPL-2.0-or-later
/* The IGP's link-state database, of which lde gets a flat copy. */

#ifndef _LDP_EXT_CORE_PARENT_TED_H
#define _LDP_EXT_CORE_PARENT_TED_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_ted_session_up(void);
extern void ext_ted_received(struct stream *s);
extern void ext_ted_export_init(void);
extern void ext_ted_export_fini(void);

#endif /* _LDP_EXT_CORE_PARENT_TED_H */
