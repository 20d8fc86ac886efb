// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The steps that count, police and classify. The kernel writes class 0 whenever it pushes or swaps
 * a label, so one step notes a packet's class as it arrives, and another writes it as it leaves.
 * The loops are unrolled, since Linux 6.1 accepts only some shapes of loop.
 */

#ifndef _LDP_EXT_CORE_BPF_METERS_H
#define _LDP_EXT_CORE_BPF_METERS_H

#include "ldpd/ext/core/bpf/screens.h"
#include "ldpd/ext/core/common/meters.h"

#define CLASS_SHIFT 9
#define CLASS_BITS  (7 << CLASS_SHIFT)
#define PCP_SHIFT   13
/* What a rate of one bit a second takes for a byte */
#define BYTE_NS 8000000000ULL
/* A greater priority is a class of the operator's qdisc. */
#define PRIORITY_MAX 15
/* A step's word for a packet that it has refused, in place of a class */
#define POLICED (EXT_NO_CLASS + 1)

struct meter {
	struct ext_meter_terms terms;
	__u64 counts[EXT_COUNTS];
	/* When all that the policer has passed would have been sent at its rate */
	__u64 drained_at;
};

HASH(ldp_meters, EXT_MOST_METERS, __u64, sizeof(struct meter));
HASH(ldp_taps, 8 * EXT_MOST_METERS, struct ext_tap_key, sizeof(struct ext_tap_value));
/* Those of EXT_TAP_LABEL, since a short key is found sooner */
HASH(ldp_arrivals, 2 * EXT_MOST_METERS, __u32, sizeof(struct ext_tap_value));
TRIE(ldp_destinations, struct ext_destination_key, sizeof(struct ext_tap_value));

struct ext_metering metering SEC(".data.metering");

static __always_inline const struct ext_tap_value *tap_of(__u64 what, __u64 kind)
{
	return bpf_map_lookup_elem(&ldp_taps, &(struct ext_tap_key){ what, kind });
}

static __always_inline __u32 noted_class(__u32 note)
{
	return note & NOTE_CLASS ? note >> NOTE_CLASS_SHIFT & 7 : EXT_NO_CLASS;
}

static __always_inline __u32 class_note(__u32 class)
{
	return class < EXT_NO_CLASS ? NOTE_CLASS | class << NOTE_CLASS_SHIFT : 0;
}

static __always_inline void queue_by(struct __sk_buff *skb, __u32 class)
{
	if (class < EXT_NO_CLASS && skb->priority <= PRIORITY_MAX)
		skb->priority = class;
}

/*
 * A packet may overdraw the bucket, so that one longer than the burst passes too, at the same rate.
 */
static __always_inline bool conforms(struct meter *meter, __u64 bytes)
{
	__u64 now = bpf_ktime_get_ns(), drained_at = meter->drained_at;
	__u64 cost = bytes * BYTE_NS / meter->terms.rate;

	if (drained_at < now)
		meter->drained_at = now + cost;
	else if (drained_at - now < meter->terms.burst_ns)
		__sync_fetch_and_add(&meter->drained_at, cost);
	else
		return false;
	return true;
}

/* Returns POLICED, or the packet's class from now on. With no packets, it only classifies. */
static __always_inline __u32 measure(const __u64 *id, enum ext_count first, __u32 packets,
				     __u32 bytes, __u32 class)
{
	struct meter *meter = bpf_map_lookup_elem(&ldp_meters, id);

	if (!meter)
		return class;
	if (packets && meter->terms.rate && !conforms(meter, bytes)) {
		__sync_fetch_and_add(&meter->counts[EXT_POLICED], packets);
		return POLICED;
	}
	if (packets) {
		__sync_fetch_and_add(&meter->counts[first], packets);
		__sync_fetch_and_add(&meter->counts[first + 1], bytes);
	}
	return meter->terms.class < EXT_NO_CLASS ? meter->terms.class : class;
}

/* From the first two bytes of an IP header, in host order */
static __always_inline __u32 class_of_ip(__u32 start)
{
	if (!metering.classifies || (start >> 12 != 4 && start >> 12 != 6))
		return EXT_NO_CLASS;
	return metering.classes[start >> (start >> 12 == 4 ? 2 : 6) & (EXT_DSCPS - 1)];
}

static __always_inline bool is_ip(const struct __sk_buff *skb)
{
	return skb->protocol == bpf_htons(ETH_P_IP) || skb->protocol == bpf_htons(ETH_P_IPV6);
}

/*
 * Of a customer's frame. A VLAN's interface has lost the tag, but may have made a priority of it.
 */
static __always_inline __u32 class_of_frame(struct __sk_buff *skb)
{
	__be16 start;

	if (skb->vlan_present)
		return skb->vlan_tci >> PCP_SHIFT & 7;
	if (skb->priority && skb->priority < EXT_NO_CLASS)
		return skb->priority;
	return is_ip(skb) && !bpf_skb_load_bytes(skb, ETH_HLEN, &start, sizeof(start))
		       ? class_of_ip(bpf_ntohs(start))
		       : 0;
}

static __always_inline __u32 link_len(void)
{
	return constants.steps & EXT_STEP_NO_HEADER ? 0 : ETH_HLEN;
}

/* It nearly always lies in the frame's head, where it costs no call. */
static __always_inline bool read_top(struct __sk_buff *skb, __u32 *entry)
{
	const void *from = (void *)(long)skb->data + ETH_HLEN;

	if (!link_len() || from + sizeof(*entry) > (void *)(long)skb->data_end)
		return read_payload(&(struct view){ skb }, 0, entry, sizeof(*entry));
	*entry = *(const __u32 *)from;
	return true;
}

/*
 * Given the choice of two members, the compiler would compute the address, which the verifier
 * refuses.
 */
static __always_inline __u32 wire_len(const struct __sk_buff *skb)
{
	return *(const __volatile__ __u32 *)&skb->wire_len;
}

static __always_inline __u32 packets_in(const struct __sk_buff *skb)
{
	return skb->gso_segs > 1 ? skb->gso_segs : 1;
}

/*
 * On each interface that takes labelled packets. The length tells the other step how many labels
 * the kernel has written. On a pseudowire's pair, the packet is only now entering an LSP.
 */
static __always_inline bool note_arrival(struct __sk_buff *skb, bool enters)
{
	__u32 len = link_len() ? skb->len - ETH_HLEN : wire_len(skb), class = EXT_NO_CLASS, top;
	const struct ext_tap_value *tap;

	if (skb->protocol != bpf_htons(ETH_P_MPLS_UC) || skb->pkt_type != PACKET_HOST ||
	    (skb->vlan_present && skb->vlan_tci & VLAN_ID) || !read_top(skb, &top))
		return true;
	top = bpf_ntohl(top);
	if (metering.classifies || (enters && top & CLASS_BITS))
		class = top >> CLASS_SHIFT & 7;
	tap = metering.depths[EXT_TAP_LABEL]
		      ? bpf_map_lookup_elem(&ldp_arrivals, &(__u32){ top >> LABEL_SHIFT })
		      : NULL;
	if (tap) {
		enters = tap->rides;
		class = measure(&tap->meter, EXT_ARRIVED_PACKETS, packets_in(skb), len - 4, class);
	}
	queue_by(skb, class);
	skb->tc_index = (skb->tc_index & NOTE_RELABELLED) | class_note(class) | NOTE_ARRIVED |
			(enters ? NOTE_ENTERS : 0) | (len >> 2 & NOTE_WORDS);
	return class != POLICED;
}

/* A packet that leaves, as far as it has been read */
struct departure {
	__u64 digest;
	/*
	 * The deepest tap of each of the two kinds, and a CR-LSP's, as a meter and a number of
	 * labels
	 */
	__u64 meters[3];
	__u32 depths[3];
	__u32 depth, top, bottom;
	/* The labels that have been read are one service's alone. */
	__u32 alone;
	/* The IP header */
	union {
		__u32 words[10];
		__u8 bytes[40];
	} ip;
};

static __always_inline __u32 neighbor_of(struct __sk_buff *skb)
{
	struct ext_tap_key key = ext_neighbor_key(skb->ifindex, 0);
	const struct ext_tap_value *tap = bpf_map_lookup_elem(&ldp_taps, &key);

	if (!tap && link_len() && !bpf_skb_load_bytes(skb, 0, &key.what, ETH_ALEN))
		tap = bpf_map_lookup_elem(&ldp_taps, &key);
	return tap ? tap->meter : 0;
}

/* Reads one more label. Returns whether the next is of interest too. */
static __always_inline bool read_label(struct __sk_buff *skb, struct departure *packet,
				       __u32 enters)
{
	const struct ext_tap_value *tap;
	__u32 entry;

	if (bpf_skb_load_bytes(skb, link_len() + 4 * packet->depth, &entry, sizeof(entry)))
		return false;
	entry = bpf_ntohl(entry);
	if (!packet->depth++)
		packet->top = entry;
	packet->bottom = entry & BOTTOM;
	packet->alone = false;
	packet->digest = ext_stack_add(packet->digest, entry >> LABEL_SHIFT);
#pragma unroll
	for (__u32 i = 0; i < 2; i++) {
		if ((i && !enters) || !(metering.depths[EXT_TAP_STACK + i] >> packet->depth & 1))
			continue;
		tap = tap_of(packet->digest, EXT_TAP_STACK + i);
		if (tap && !i && tap->rides) {
			packet->meters[2] = tap->meter;
			packet->depths[2] = packet->depth;
		} else if (tap) {
			packet->meters[i] = tap->meter;
			packet->depths[i] = packet->depth;
			packet->alone = tap->alone;
		}
	}
	return !packet->bottom && (enters || metering.depths[EXT_TAP_STACK] >> packet->depth > 1);
}

/* clang declines to unroll a loop of this size. */
#define THRICE(step) ((step) && (step) && (step))
_Static_assert(EXT_DEEPEST_STACK == 2 * 3 * 3, "read_labels() reads so many");

static __always_inline bool read_labels(struct __sk_buff *skb, struct departure *packet,
					__u32 enters)
{
	/* NOLINTNEXTLINE(misc-redundant-expression) */
	return THRICE(THRICE(read_label(skb, packet, enters) && read_label(skb, packet, enters)));
}

/*
 * Several services may have the same labels, or none. The destination then tells whose packet it
 * is.
 */
static __always_inline void follow_route(struct departure *packet)
{
	struct ext_destination_key key = { 8 * sizeof(key) - 32, packet->ip.bytes[0] >> 4 };
	const struct ext_tap_value *tap;

	if (key.version == 4)
		key.address[0] = packet->ip.words[4];
	else
		__builtin_memcpy(key.address, &packet->ip.words[6], sizeof(key.address));
	tap = bpf_map_lookup_elem(&ldp_destinations, &key);
	if (tap && tap_of(packet->digest, tap->meter)) {
		packet->meters[1] = tap->meter;
		packet->depths[1] = packet->depth;
	}
}

static __always_inline bool read_ip(struct __sk_buff *skb, struct departure *packet)
{
	__u32 at = link_len() + 4 * packet->depth;

	return !bpf_skb_load_bytes(skb, at, &packet->ip, 20) &&
	       (packet->ip.bytes[0] >> 4 == 4 ||
		(packet->ip.bytes[0] >> 4 == 6 &&
		 !bpf_skb_load_bytes(skb, at + 20, &packet->ip.words[5], 20)));
}

/*
 * Returns POLICED, or its class. This router's own probes, whose TTL is 1, are neither counted nor
 * policed.
 */
static __always_inline __u32 examine(struct __sk_buff *skb, struct departure *packet, __u32 note)
{
	bool labelled = skb->protocol == bpf_htons(ETH_P_MPLS_UC);
	__u32 enters = (note & (NOTE_ARRIVED | NOTE_ENTERS)) != NOTE_ARRIVED;
	__u32 class = noted_class(note), packets = packets_in(skb), len;

	if (metering.depths[EXT_TAP_NEIGHBOR])
		packet->digest = ext_stack_start(skb->ifindex, neighbor_of(skb));
	if (labelled)
		read_labels(skb, packet, enters);
	if (!(note & NOTE_ARRIVED) && (packet->bottom || is_ip(skb)) && read_ip(skb, packet)) {
		if (!packet->alone && metering.depths[EXT_TAP_ROUTED] >> packet->depth & 1)
			follow_route(packet);
		class = class_of_ip(packet->ip.bytes[0] << 8 | packet->ip.bytes[1]);
		if (!skb->ingress_ifindex &&
		    packet->ip.bytes[packet->ip.bytes[0] >> 4 == 4 ? 8 : 7] == 1)
			packets = 0;
	}
	len = packets > 1 ? wire_len(skb) : skb->len;
#pragma unroll
	for (int i = 2; i >= 0; i--)
		if (packet->meters[i] && class != POLICED)
			class = measure(&packet->meters[i], EXT_SENT_PACKETS, packets,
					len - packets * (link_len() + 4 * packet->depths[i]),
					class);
	/* It is a probe that has been given its class. */
	return !(note & NOTE_ARRIVED) && packet->top & CLASS_BITS ? packet->top >> CLASS_SHIFT & 7
								  : class;
}

static __always_inline bool write_class(struct __sk_buff *skb, __u32 index, __u32 class)
{
	__u32 at = link_len() + 4 * index + 2;
	__u8 byte;

	if (bpf_skb_load_bytes(skb, at, &byte, 1))
		return false;
	if ((byte >> 1 & 7) != class)
		bpf_skb_store_bytes(skb, at, &(__u8){ (byte & 0xf1) | class << 1 }, 1, 0);
	return !(byte & 1);
}

/*
 * On the way out of the same interfaces. Returns POLICED, or the class. That goes into the labels
 * that the kernel has written, or after a pop into the top one, and never into a customer's own.
 */
static __always_inline __u32 depart(struct __sk_buff *skb)
{
	__u32 note = skb->tc_index, class = noted_class(note), added = EXT_DEEPEST_STACK;

	if (skb->vlan_present)
		return EXT_NO_CLASS;
	skb->tc_index = note & NOTE_RELABELLED;
	if ((note & (NOTE_ARRIVED | NOTE_ENTERS)) != NOTE_ARRIVED || metering.depths[EXT_TAP_STACK])
		class = examine(skb, &(struct departure){}, note);
	if (class >= EXT_NO_CLASS)
		return class;
	queue_by(skb, class);
	if (skb->protocol != bpf_htons(ETH_P_MPLS_UC))
		return class;
	if (note & NOTE_ARRIVED) {
		added = (((skb->len - link_len()) >> 2) - note) & NOTE_WORDS;
		added = added < EXT_DEEPEST_STACK ? added : 0;
	}
#pragma unroll
	for (__u32 i = 0; i < EXT_DEEPEST_STACK; i++) {
		if (!write_class(skb, i, class) || i >= added)
			break;
	}
	return class;
}

#endif /* _LDP_EXT_CORE_BPF_METERS_H */
