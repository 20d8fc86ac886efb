// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The veth pair that all circuits share: ldp-pw0, the near end, and ldp-pw1, the far one.
 *
 * In: a filter on the circuit marks each frame and sends it out of the near end, where the
 * kernel splits merged frames. A program at the far end puts the entry label on, and hands
 * the packet to the label table.
 *
 * Out: the label table sends the exit label out of the near end. The same program checks and
 * marks the packet, and a filter strips it and sends it back. At the near end the kernel reads
 * the frame afresh and merges what it can, and a second program gives it to the circuit.
 *
 * Core interfaces get no filter.
 */

#ifndef _LDP_EXT_PW_ZEBRA_PAIR_H
#define _LDP_EXT_PW_ZEBRA_PAIR_H

#include "lib/if.h"

/* The near end, or 0 */
extern ifindex_t pw_pair;

/* Returns NULL, or what could not be done. The reason is then in *why. */
extern const char *pw_pair_open(const char **why);
extern void pw_pair_close(void);

#endif /* _LDP_EXT_PW_ZEBRA_PAIR_H */
