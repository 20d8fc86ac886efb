// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The veth pair that all circuits share: ldp-pw0, the near end, and ldp-pw1, the far one.
 *
 * In: a step on the circuit marks each frame and sends it out of the near end, where the kernel
 * splits merged frames and finishes their checksums. A step at the far end puts the entry label on,
 * and hands the packet to the label table.
 *
 * Out: the label table sends the exit label out of the near end. The same step checks and
 * marks the packet, and a filter strips it and sends it back. At the near end the kernel reads
 * the frame afresh and merges what it can, and a third step gives it to the circuit.
 *
 * Core interfaces get no filter.
 */

#ifndef _LDP_EXT_PW_ZEBRA_PAIR_H
#define _LDP_EXT_PW_ZEBRA_PAIR_H

#include "ldpd/ext/core/zebra/keeper/wish.h"

extern void pw_pair_open(void);
extern void pw_pair_close(void);
/* Whether the keeper has answered for all of it, or has met an obstacle */
extern bool pw_pair_is_answered(void);
extern const char *pw_pair_obstacle(void);

DECLARE_HOOK(pw_pair_changed, (), ());

#endif /* _LDP_EXT_PW_ZEBRA_PAIR_H */
