// SPDX-License-Identifier: GPL-2.0-or-later
/* The tc filter that takes the labels off a frame, which no BPF program can do. */

#ifndef _LDP_EXT_PW_ZEBRA_STRIP_H
#define _LDP_EXT_PW_ZEBRA_STRIP_H

#include "ldpd/ext/core/zebra/keeper/port.h"

/* Its handle is a mark. It strips so many words as that says, and sends the frame back out. */
extern const struct ext_classic_filter pw_stripper;

#endif /* _LDP_EXT_PW_ZEBRA_STRIP_H */
