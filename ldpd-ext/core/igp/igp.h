// SPDX-License-Identifier: GPL-2.0-or-later
/* ospfd, ospf6d and isisd: each gives lde its link-state database. */

#ifndef _LDP_EXT_CORE_IGP_IGP_H
#define _LDP_EXT_CORE_IGP_IGP_H

#include "lib/zclient.h"

#include "ldpd/ext/core/common/lsdb.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "igp"

/* The reader calls the next four functions for all that the default VRF's database has. */
extern void ext_lsdb_export_init(struct zclient *session, void (*reader)(void));
/* For the records that follow */
extern void ext_lsdb_enter(uint32_t area);
/* The prefix may be NULL. */
extern void ext_lsdb_add(enum ext_lsdb_kind kind, uint64_t node, uint32_t metric,
			 const struct ext_prefix *prefix);
extern void ext_lsdb_add_link(uint64_t node, uint64_t far, uint32_t metric,
			      const struct ext_prefix *address);
extern void ext_lsdb_add_port(uint64_t self, uint64_t neighbor, ifindex_t ifindex);

/* For the IGP's hook */
extern int ext_lsdb_changed(void);

#endif /* _LDP_EXT_CORE_IGP_IGP_H */
