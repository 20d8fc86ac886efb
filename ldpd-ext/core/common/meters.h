// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The maps of the steps that count, police and classify packets. This header serves both zebra and
 * the programs. A meter belongs to one service, and taps say which packets are its own.
 */

#ifndef _LDP_EXT_CORE_COMMON_METERS_H
#define _LDP_EXT_CORE_COMMON_METERS_H

#include <linux/types.h>

#define EXT_MOST_METERS 65536
#define EXT_DSCPS	64
#define EXT_NO_CLASS	8
/* The deepest stack that zebra can push, and a probe's labels beneath it */
#define EXT_DEEPEST_STACK 18

/* "Sent" packets are counted as they leave, and "arrived" ones by the label that they came with. */
enum ext_count {
	EXT_SENT_PACKETS,
	EXT_SENT_BYTES,
	EXT_ARRIVED_PACKETS,
	EXT_ARRIVED_BYTES,
	EXT_POLICED,
	EXT_COUNTS,
};

/*
 * The value of ldp_meters, whose key is the meter's ID. The counts follow it, and then the
 * policer's time.
 */
struct ext_meter_terms {
	/*
	 * In bits a second, or 0 for no policer. The burst is the time that it takes at that rate.
	 */
	__u64 rate, burst_ns;
	__u64 class;
};

/* What a tap goes by. A key of ldp_taps may have a meter's ID instead, for EXT_TAP_ROUTED. */
enum ext_tap_kind {
	/* The top label as a packet arrives */
	EXT_TAP_LABEL,
	/* The entry label of a pseudowire, for its frames */
	EXT_TAP_FRAMES,
	/* The top labels as it leaves, whichever way it came */
	EXT_TAP_STACK,
	/* The same, only for a packet that enters an LSP here */
	EXT_TAP_ENTERING,
	/* All of its labels, for a packet whose destination leads to that meter */
	EXT_TAP_ROUTED,
	/* An entry of ldp_destinations */
	EXT_TAP_DESTINATION,
	/*
	 * An interface and a MAC address, or no address if it has one neighbor. It gives that one's
	 * LSR ID.
	 */
	EXT_TAP_NEIGHBOR,
	EXT_TAP_KINDS,
};

struct ext_tap_key {
	__u64 what, kind;
};

struct ext_tap_value {
	__u64 meter;
	/*
	 * The packet may be another service's too: a switched pseudowire enters an LSP, and a
	 * CR-LSP carries others.
	 */
	__u32 rides;
	/*
	 * For EXT_TAP_ENTERING: no other service has these labels, so the destination need not be
	 * looked up.
	 */
	__u32 alone;
};

struct ext_destination_key {
	__u32 bits, version;
	__u32 address[4];
};

struct ext_metering {
	/* For each kind of tap: a bit for each number of labels that one of them has */
	__u32 depths[EXT_TAP_KINDS];
	/* "traffic-class" is on. */
	__u32 classifies;
	__u8 classes[EXT_DSCPS];
};

/* Labels mean something only to the neighbor that they are sent to. */
static inline __u64 ext_stack_start(__u32 ifindex, __u32 neighbor)
{
	return (__u64)ifindex << 32 | neighbor;
}

static inline __u64 ext_stack_add(__u64 digest, __u32 label)
{
	digest = (digest ^ digest >> 29) * 0x9e3779b97f4a7c15ULL;
	return digest + label + 1;
}

/* The address is as it lies in memory, in the first six bytes. */
static inline struct ext_tap_key ext_neighbor_key(__u32 ifindex, __u64 address)
{
	return (struct ext_tap_key){ address, (__u64)ifindex << 32 | EXT_TAP_NEIGHBOR };
}

#endif /* _LDP_EXT_CORE_COMMON_METERS_H */
