// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An interface has one BPF program of ours for each direction, which takes the steps that the
 * features want there. This header serves both zebra and the programs.
 */

#ifndef _LDP_EXT_CORE_COMMON_STEPS_H
#define _LDP_EXT_CORE_COMMON_STEPS_H

#include <linux/types.h>

/* A packet goes through them in this order, until one of them takes it or drops it. */
enum ext_step {
	/* On our own devices */
	EXT_STEP_PW_LABELS = 1 << 0,
	EXT_STEP_PW_DELIVER = 1 << 1,
	EXT_STEP_RELABEL = 1 << 2,
	/*
	 * The screens of a customer's port; see bpf/screens.h. The first three are for its way out.
	 */
	EXT_STEP_SILENT = 1 << 3,
	EXT_STEP_ONLY_BRIDGED = 1 << 4,
	EXT_STEP_OWN_VLANS = 1 << 5,
	EXT_STEP_CLOSED = 1 << 6,
	EXT_STEP_MEMBER = 1 << 7,
	EXT_STEP_OWN_LABELS = 1 << 8,
	EXT_STEP_OWN_LINK = 1 << 9,
	/* On the operator's interfaces. The last two are for the way out. */
	EXT_STEP_CIRCUIT = 1 << 10,
	EXT_STEP_STRAY_VLAN = 1 << 11,
	EXT_STEP_NOTE = 1 << 12,
	EXT_STEP_TRANSIT = 1 << 13,
	EXT_STEP_DEPART = 1 << 14,
	EXT_STEP_DIVERT = 1 << 15,
	/* It is no step, and says that the interface is not Ethernet. */
	EXT_STEP_NO_HEADER = 1 << 16,
};

/* These take every frame, and so come after the operator's filters. The others come before them. */
#define EXT_STEPS_THAT_TAKE (EXT_STEP_CIRCUIT | EXT_STEP_STRAY_VLAN)
/* These only drop frames, and must see every one. */
#define EXT_STEPS_THAT_SCREEN                                                                      \
	(EXT_STEP_SILENT | EXT_STEP_ONLY_BRIDGED | EXT_STEP_OWN_VLANS | EXT_STEP_CLOSED |          \
	 EXT_STEP_MEMBER | EXT_STEP_OWN_LABELS | EXT_STEP_OWN_LINK)
/* These need to see only labelled packets. */
#define EXT_STEPS_FOR_LABELS (EXT_STEP_NOTE | EXT_STEP_TRANSIT | EXT_STEP_NO_HEADER)

/* Where a program runs. All but the first are catchers; see keeper/catcher.h. */
enum ext_place { EXT_IN_CLSACT, EXT_IN_ROOT_QDISC, EXT_IN_XDP };

/* The constants of one program. The kernel leaves out the code of the steps that it lacks. */
struct ext_program {
	__u32 steps;
	/* In a catcher's bridge: the port whose frames it has */
	__u32 port;
	__u32 place;
};

#endif /* _LDP_EXT_CORE_COMMON_STEPS_H */
