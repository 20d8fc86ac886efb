// SPDX-License-Identifier: GPL-2.0-or-later
/* A pseudowire's steps; see zebra/pair.h. The encapsulation is that of RFCs 4448, 4385 and 6391. */

#ifndef _LDP_EXT_PW_BPF_STEPS_H
#define _LDP_EXT_PW_BPF_STEPS_H

#include "ldpd/ext/core/bpf/meters.h"
#include "ldpd/ext/pw/common/maps.h"

/* Odd, so that no two labels get the same low bits */
#define SCATTER 0x1e3779b1

struct pseudowire {
	struct pw_format format;
	__u64 counters[PW_COUNTERS];
};

struct labelled {
	__u8 addresses[2 * ETH_ALEN];
	__be16 type;
	__be32 words[PW_MARK_MOST_WORDS];
} __attribute__((packed));

/* The first gives a circuit's exit label, which is the key of the second. */
HASH(ldp_circuits, EXT_MOST_PORTS, __u32, sizeof(__u32));
HASH(ldp_pseudowires, EXT_MOST_PORTS, __u32, sizeof(struct pseudowire));

/* The pair's near end, or 0 while some part of the pair is missing */
__u32 pw_near SEC(".data.pair");

static __always_inline struct pseudowire *pseudowire_of(__u32 label)
{
	return bpf_map_lookup_elem(&ldp_pseudowires, &label);
}

static __always_inline void count(struct pseudowire *pw, enum pw_counter counter, __u64 amount)
{
	__sync_fetch_and_add(&pw->counters[counter], amount);
}

static __always_inline int drop(struct pseudowire *pw, enum pw_counter counter)
{
	count(pw, counter, 1);
	return TC_ACT_SHOT;
}

/* A frame that has nowhere to go is dropped, and never reaches the router's stack. */
static __always_inline int take_for(struct __sk_buff *skb, __u32 circuit)
{
	const __u32 *label = bpf_map_lookup_elem(&ldp_circuits, &circuit);

	if (!label || !pw_near)
		return refuse(circuit, 0);
	skb->mark = PW_MARK | *label;
	skb->tc_index = metering.classifies ? class_note(class_of_frame(skb)) : 0;
	return send_out(skb, pw_near);
}

/* On a circuit */
static __always_inline int pw_take(struct __sk_buff *skb)
{
	return has_own_service(skb, port_of(skb)) ? TC_ACT_OK : take_for(skb, port_of(skb));
}

/*
 * On a circuit's VLAN that has no service. It gets the frames that a catcher's bridge should have
 * had.
 */
static __always_inline int pw_take_stray(struct __sk_buff *skb)
{
	__u32 port = port_of(skb);
	const struct ext_stray *stray = bpf_map_lookup_elem(&ldp_strays, &port);

	if (has_own_service(skb, port))
		return TC_ACT_OK;
	if (!stray || bpf_skb_vlan_push(skb, bpf_htons(stray->tag >> 16), stray->tag & VLAN_ID))
		return TC_ACT_SHOT;
	return take_for(skb, stray->circuit);
}

/* The hash that a local sender gives a flow changes when it retransmits, so take a new one. */
static __always_inline __be32 flow_label(struct __sk_buff *skb)
{
	__u32 label;

	bpf_set_hash_invalid(skb);
	label = FIRST_UNRESERVED + bpf_get_hash_recalc(skb) % (LABEL_MAX + 1 - FIRST_UNRESERVED);
	return bpf_htonl(label << LABEL_SHIFT | BOTTOM | 1);
}

static __always_inline __u32 own_tag(const struct pseudowire *pw)
{
	return pw->format.options & PW_TAGGED ? PW_TAG_LEN : 0;
}

static __always_inline __u32 meter_frame(struct __sk_buff *skb, const struct pseudowire *pw,
					 __u32 class)
{
	const struct ext_tap_value *tap = tap_of(bpf_ntohl(pw->format.top) >> LABEL_SHIFT,
						 EXT_TAP_FRAMES);

	return tap ? measure(&tap->meter, EXT_SENT_PACKETS, 1,
			     skb->len + (skb->vlan_present ? PW_TAG_LEN : 0), class)
		   : class;
}

static __always_inline int encapsulate(struct __sk_buff *skb, struct pseudowire *pw)
{
	struct labelled header = { { PW_FAR_MAC }, bpf_htons(ETH_P_MPLS_UC), { pw->format.top } };
	__u32 added = ETH_HLEN + 4 * pw->format.words_out, len;
	__u32 class = noted_class(skb->tc_index);

	if (pw->format.options & PW_FLOW_LABEL_OUT)
		header.words[1] = flow_label(skb);
	if (metering.depths[EXT_TAP_FRAMES])
		class = meter_frame(skb, pw, class);
	if (class == POLICED)
		return drop(pw, PW_OUT_DROPS);
	header.words[0] |= bpf_htonl((class & 7) << CLASS_SHIFT);
	/* RFC 4448, 4.4.1: a tagged pseudowire's own tag goes outermost. */
	if (pw->format.options & PW_TAGGED &&
	    bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021Q), (class & 7) << PCP_SHIFT))
		return drop(pw, PW_OUT_DROPS);
	/* A new tag moves the customer's into the frame. The kernel discards one of VLAN 0. */
	if (skb->vlan_present && bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021Q), 0))
		return drop(pw, PW_OUT_DROPS);
	len = skb->len;
	/* The new bytes are zeros, and so is the control word. */
	if (len > pw->format.room || bpf_skb_change_head(skb, added, 0))
		return drop(pw, PW_OUT_DROPS);
	if (header.words[1])
		bpf_skb_store_bytes(skb, 0, &header, ETH_HLEN + 8, 0);
	else
		bpf_skb_store_bytes(skb, 0, &header, ETH_HLEN + 4, 0);

	count(pw, PW_OUT_PACKETS, 1);
	count(pw, PW_OUT_BYTES, len - own_tag(pw));
	return (int)bpf_redirect(skb->ifindex, BPF_F_INGRESS);
}

/* A program cannot shorten a frame at its front, so this one leaves that to the next filter. */
static __always_inline int admit(struct __sk_buff *skb)
{
	const struct labelled *frame = frame_of(skb, sizeof(*frame));
	__u32 top, label, flow = 0, next, words;
	struct pseudowire *pw;

	if (!frame || skb->protocol != bpf_htons(ETH_P_MPLS_UC))
		return TC_ACT_SHOT;
	top = bpf_ntohl(frame->words[0]);
	next = bpf_ntohl(frame->words[1]);
	label = top >> LABEL_SHIFT;
	pw = pseudowire_of(label);
	if (!pw)
		return TC_ACT_SHOT;

	if (pw->format.options & PW_FLOW_LABEL_IN) {
		flow = next >> LABEL_SHIFT;
		if (top & BOTTOM || !(next & BOTTOM) || flow < FIRST_UNRESERVED)
			return drop(pw, PW_IN_DROPS);
		next = bpf_ntohl(frame->words[2]);
	} else if (!(top & BOTTOM)) {
		return drop(pw, PW_IN_DROPS);
	}
	/* Any other first nibble is the associated channel's, or nobody's. */
	words = pw->format.words_in;
	if ((pw->format.options & PW_CONTROL_WORD && next >> 28) ||
	    skb->len < 2 * ETH_HLEN + 4 * words)
		return drop(pw, PW_IN_DROPS);

	count(pw, PW_IN_PACKETS, 1);
	count(pw, PW_IN_BYTES, skb->len - ETH_HLEN - 4 * words - own_tag(pw));
	skb->mark = PW_MARK | words << PW_MARK_WORDS_SHIFT | label;
	/* GRO ignores marks, and never merges frames whose hashes differ. */
	bpf_set_hash(skb, label * SCATTER + (flow << PW_MARK_WORDS_SHIFT));
	return NEXT;
}

/* At the pair's far end, which a frame reaches twice on its way in and once on its way out */
static __always_inline int pw_labels(struct __sk_buff *skb)
{
	__u32 mark = skb->mark;
	struct pseudowire *pw;

	if ((mark & ~LABEL_MAX) == PW_MARK) {
		skb->mark = 0;
		pw = pseudowire_of(mark & LABEL_MAX);
		return pw ? encapsulate(skb, pw) : TC_ACT_SHOT;
	}
	if (skb->pkt_type != PACKET_HOST)
		return admit(skb);
	/* What is addressed to this device has an entry label. */
	unstamp(skb);
	return TC_ACT_OK;
}

/* At the near end. A port's pseudowire may not send to a VLAN that another service has. */
static __always_inline int pw_deliver(struct __sk_buff *skb)
{
	__u32 mark = skb->mark;
	struct pseudowire *pw = pseudowire_of(mark & LABEL_MAX);

	if (!pw || mark >> (PW_MARK_WORDS_SHIFT + 2) != PW_MARK >> (PW_MARK_WORDS_SHIFT + 2))
		return TC_ACT_SHOT;
	if ((pw->format.options & PW_TAGGED && (!skb->vlan_present || bpf_skb_vlan_pop(skb))) ||
	    trespasses(skb, pw->format.ifindex))
		return drop(pw, PW_IN_DROPS);
	/* The port's screen makes a priority of the class. */
	skb->tc_index = class_note(noted_class(skb->tc_index));
	skb->mark = 0;
	bpf_set_hash_invalid(skb);
	return (int)bpf_redirect(pw->format.ifindex, pw->format.bridged ? BPF_F_INGRESS : 0);
}

#endif /* _LDP_EXT_PW_BPF_STEPS_H */
