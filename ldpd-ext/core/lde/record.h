// SPDX-License-Identifier: GPL-2.0-or-later
/* The key of each label in use, in a file that outlasts ldpd. */

#ifndef _LDP_EXT_CORE_LDE_RECORD_H
#define _LDP_EXT_CORE_LDE_RECORD_H

#include "ldpd/ext/core/lde/lde.h"

/* Gives the callback what an earlier ldpd has recorded. */
extern void ext_record_read(void (*each)(uint32_t label, uint64_t key));
extern bool ext_record_exists(void);
/* A key of 0 clears the entry. */
extern void ext_record_write(uint32_t label, uint64_t key);
extern void ext_record_remove(void);

#endif /* _LDP_EXT_CORE_LDE_RECORD_H */
