// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The BPF programs that all pseudowires share, and their table. It has an entry for each
 * exit label, and a frame's mark says which entry it belongs to.
 */

#ifndef _LDP_EXT_PW_ZEBRA_PROGRAM_H
#define _LDP_EXT_PW_ZEBRA_PROGRAM_H

#include "ldpd/ext/pw/common/messages.h"

/* The low 20 bits are the exit label. The next two are how many words a filter is to strip. */
#define PW_MARK		    0x4c400000
#define PW_MARK_WORDS_SHIFT 20
#define PW_MARK_MOST_WORDS  3

extern const uint8_t pw_far_mac[ETH_ALEN];

/* Each returns a descriptor, or -1 with errno. */
extern int pw_map_open(void);
extern int pw_program_for_far(ifindex_t far);
extern int pw_program_for_near(void);
extern void pw_map_close(void);

/* Its counters start again at 0. Returns 0 or an errno. */
extern int pw_map_put(const struct pw_circuit_msg *circuit);
extern void pw_map_delete(const struct pw_circuit_msg *circuit);
extern bool pw_map_count(const struct pw_circuit_msg *circuit, uint64_t counters[PW_COUNTERS]);

#endif /* _LDP_EXT_PW_ZEBRA_PROGRAM_H */
