// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ldpd's copy of its configuration, from which a new mgmtd starts. ldpd holds a lock on the
 * file, so one that a dead ldpd has left counts for nothing.
 */

#ifndef _LDP_EXT_CORE_COMMON_HANDOVER_H
#define _LDP_EXT_CORE_COMMON_HANDOVER_H

/* NULL removes it. */
extern void ext_handover_write(const char *json);
/* Opens it in that folder of run-time state. Returns -1 if no running ldpd has one. */
extern int ext_handover_open(const char *folder);

#endif /* _LDP_EXT_CORE_COMMON_HANDOVER_H */
