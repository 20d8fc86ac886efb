// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The two BPF programs that put packets on a bypass, and the tables that they read. Each
 * gate has a slot. While none is open, they only look at one word.
 */

#ifndef _LDP_EXT_PROTECT_ZEBRA_PROGRAM_H
#define _LDP_EXT_PROTECT_ZEBRA_PROGRAM_H

#include <linux/if_ether.h>

#include "ldpd/ext/protect/zebra/hop.h"

#define PROGRAM_SLOTS 1024
/* How many gates may be open for transit labels at once */
#define PROGRAM_TRANSITS 32

struct program_state {
	/* The slots that are open for transit labels, and then zeros */
	uint32_t transit[PROGRAM_TRANSITS];
	/* By slot: it is open for the packets that come through its device. */
	uint8_t open[PROGRAM_SLOTS];
};

/* With this in the slot, the label is the neighbor's and not ours. Implicit null stands for any. */
#define PROGRAM_NEIGHBORS 0x10000

struct program_key {
	uint32_t slot, label;
};

struct program_backup {
	/* Our label for the bypass, and the merge point's label to go beneath it */
	uint32_t entry, merge;
	uint32_t device;
};

/* A gate's labels, from its first. The last pops, and hands the packet back to the device. */
enum { LABEL_IPV4, LABEL_IPV6, LABEL_AGAIN, GATE_LABELS };

/* Of every gate's device */
extern const uint8_t program_mac[ETH_ALEN];

/* Returns the program for labelled packets that arrive, or -1 with errno. */
extern int program_start(void);
extern void program_stop(void);
/* A new program for what is sent out of a gate's device, or -1 with errno */
extern int program_for_device(uint32_t slot, ifindex_t device, mpls_label_t first_label);

/* This one write is the switch. It may be called from any thread. */
extern void program_set_state(const struct program_state *state);
/* NULL deletes. Returns 0 or an errno. */
extern int program_put(const struct program_key *key, const struct program_backup *backup);

#endif /* _LDP_EXT_PROTECT_ZEBRA_PROGRAM_H */
