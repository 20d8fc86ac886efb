// SPDX-License-Identifier: GPL-2.0-or-later
/* The maps of the pseudowires' steps, and what zebra and the steps agree on. */

#ifndef _LDP_EXT_PW_COMMON_MAPS_H
#define _LDP_EXT_PW_COMMON_MAPS_H

#include <linux/types.h>

/* What lies between the pseudowire's label and the frame */
enum pw_option {
	PW_CONTROL_WORD = 1 << 0,
	PW_FLOW_LABEL_OUT = 1 << 1,
	PW_FLOW_LABEL_IN = 1 << 2,
	PW_TAGGED = 1 << 3,
};

#define PW_TAG_LEN 4

/* "Out" is into the pseudowire. Bytes are those of the customer's frames. */
enum pw_counter {
	PW_OUT_PACKETS,
	PW_OUT_BYTES,
	PW_OUT_DROPS,
	PW_IN_PACKETS,
	PW_IN_BYTES,
	PW_IN_DROPS,
	PW_COUNTERS,
};

/* A frame's mark. The low 20 bits are the exit label, and the next two the words to strip. */
#define PW_MARK		    0x4c400000
#define PW_MARK_WORDS_SHIFT 20
#define PW_MARK_MOST_WORDS  3

#define PW_FAR_MAC 0x02, 'L', 'D', 'P', 0, 1

/* The value of ldp_pseudowires, whose key is the exit label */
struct pw_format {
	__u32 options, room;
	/* The entry label's stack entry, in network order */
	__u32 top;
	/* How many words lie between the outer Ethernet header and the frame */
	__u32 words_out, words_in;
	__u32 ifindex, bridged;
	__u32 unused;
};

#endif /* _LDP_EXT_PW_COMMON_MAPS_H */
