// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The steps that keep a customer's port to its own service. Those for the way in also run in XDP,
 * and so read a frame through a view.
 */

#ifndef _LDP_EXT_CORE_BPF_SCREENS_H
#define _LDP_EXT_CORE_BPF_SCREENS_H

#include <linux/in.h>

#include "ldpd/ext/core/bpf/step.h"
#include "ldpd/ext/core/common/screens.h"

#define VLAN_ID		0xfff
#define MOST_ZERO_TAGS	4
#define MOST_LABELS	8
#define MOST_HEADERS	128
#define IPV6_NULL	2
#define FRAGMENT_HEADER 44
#define PROTOCOL_ICMP6	58
#define PROTOCOL_OSPF	89
#define ARP_REPLY	2
#define ND_ADVERT	134
#define ND_REDIRECT	137

HASH(ldp_labels, 4 * EXT_MOST_PORTS, struct ext_block_key, EXT_USES * sizeof(__u64));
HASH(ldp_addresses, EXT_MOST_PORTS, struct ext_address_key, sizeof(struct ext_subnet));
HASH(ldp_trusted, 4096, struct ext_address_key, sizeof(__u32));
HASH(ldp_vlans, EXT_MOST_PORTS, struct ext_vlan_key, sizeof(__u32));
HASH(ldp_strays, EXT_MOST_PORTS, __u32, sizeof(struct ext_stray));
/* The bridge of each port of a VPLS */
HASH(ldp_bridges, EXT_MOST_PORTS, __u32, sizeof(__u32));
HASH(ldp_refusals, EXT_MOST_PORTS, __u32, EXT_REFUSAL_COUNTERS * sizeof(__u64));

struct view {
	void *context;
	bool xdp;
	__u32 port;
	/* What follows the link's header and any tags of VLAN 0, and how far beyond that header */
	__u16 type;
	__u32 offset;
};

static __always_inline bool read_link(const struct view *view, __u32 offset, void *to, __u32 len)
{
	return !(view->xdp ? bpf_xdp_load_bytes(view->context, offset, to, len)
			   : bpf_skb_load_bytes(view->context, offset, to, len));
}

/* A tunnel has no link header, and a driver may have left the others outside the frame's head. */
static __always_inline bool read_payload(const struct view *view, __u32 offset, void *to, __u32 len)
{
	struct __sk_buff *skb = view->context;

	offset += view->offset;
	if (view->xdp)
		return read_link(view, ETH_HLEN + offset, to, len);
	if (!bpf_skb_load_bytes_relative(skb, offset, to, len, BPF_HDR_START_NET))
		return true;
	bpf_skb_pull_data(skb, skb->len < MOST_HEADERS ? skb->len : MOST_HEADERS);
	return !bpf_skb_load_bytes_relative(skb, offset, to, len, BPF_HDR_START_NET);
}

static __always_inline bool is_tag(__u16 type)
{
	return type == ETH_P_8021Q || type == ETH_P_8021AD;
}

/* The label is 1 more than the one that was refused, or 0. */
static __always_inline int refuse(__u32 port, __u32 label)
{
	__u64 *counters = bpf_map_lookup_elem(&ldp_refusals, &port);

	if (counters)
		__sync_fetch_and_add(&counters[EXT_DROPS], 1);
	if (counters && label)
		counters[EXT_LAST_LABEL] = label;
	return TC_ACT_SHOT;
}

/* Whether the frame is in a VLAN of this port, or in a VLAN of that, that has its own service */
static __always_inline bool has_own_service(struct __sk_buff *skb, __u32 ifindex)
{
	struct ext_vlan_key key = { ifindex };
	__be16 inner[2];

	if (!skb->vlan_present)
		return false;
	key.tags[0] = EXT_TAG(bpf_ntohs(skb->vlan_proto), skb->vlan_tci & VLAN_ID);
	if (bpf_map_lookup_elem(&ldp_vlans, &key))
		return true;
	if (bpf_skb_load_bytes(skb, 2 * ETH_ALEN, inner, sizeof(inner)))
		return false;
	key.tags[1] = EXT_TAG(bpf_ntohs(inner[0]), bpf_ntohs(inner[1]) & VLAN_ID);
	return key.tags[1] && bpf_map_lookup_elem(&ldp_vlans, &key);
}

/* The way out */

/* The same for a frame that the port is to send. The far end may strip any tags of VLAN 0. */
static __always_inline bool trespasses(struct __sk_buff *skb, __u32 ifindex)
{
	struct ext_vlan_key key = { ifindex };
	__be16 tag[2] = { skb->vlan_proto, bpf_htons(skb->vlan_tci) };
	__u32 at = 2 * ETH_ALEN, vlan;

	if (!skb->vlan_present && !is_tag(bpf_ntohs(skb->protocol)))
		return false;
	for (int i = 0; i < MOST_ZERO_TAGS + 2; i++) {
		if (i || !skb->vlan_present) {
			if (bpf_skb_load_bytes(skb, at, tag, sizeof(tag)) ||
			    !is_tag(bpf_ntohs(tag[0])))
				return false;
			at += sizeof(tag);
		}
		vlan = bpf_ntohs(tag[1]) & VLAN_ID;
		if (!vlan)
			continue;
		if (key.tags[0]) {
			key.tags[1] = EXT_TAG(bpf_ntohs(tag[0]), vlan);
			return bpf_map_lookup_elem(&ldp_vlans, &key);
		}
		key.tags[0] = EXT_TAG(bpf_ntohs(tag[0]), vlan);
		if (bpf_map_lookup_elem(&ldp_vlans, &key))
			return true;
	}
	return true;
}

/* On a bridge's port: what the bridge has forwarded stays out of another service's VLAN. */
static __always_inline int own_vlans(struct __sk_buff *skb)
{
	__u32 port = port_of(skb), from = skb->ingress_ifindex;
	const __u32 *ours, *theirs;

	if (!trespasses(skb, port))
		return NEXT;
	ours = bpf_map_lookup_elem(&ldp_bridges, &port);
	theirs = bpf_map_lookup_elem(&ldp_bridges, &from);
	return ours && theirs && *ours == *theirs ? refuse(port, 0) : NEXT;
}

/* Only what has come in by this interface may leave, and what belongs to a VLAN's service. */
static __always_inline int silent(struct __sk_buff *skb, __u32 only_from)
{
	return (only_from && skb->ingress_ifindex == only_from) ||
			       has_own_service(skb, port_of(skb))
		       ? NEXT
		       : TC_ACT_SHOT;
}

/* A bridge keeps these addresses to one link, for its own protocols. */
static __always_inline bool is_for_the_link(const struct view *view)
{
	__u8 to[ETH_ALEN];

	return read_link(view, 0, to, sizeof(to)) && to[0] == 0x01 && to[1] == 0x80 &&
	       to[2] == 0xc2 && !to[3] && !to[4] && to[5] < 0x10;
}

/* On a bridge's port: nothing of the router's own leaves, but for the bridge's protocols. */
static __always_inline int only_bridged(struct __sk_buff *skb)
{
	return skb->ingress_ifindex || is_for_the_link(&(struct view){ skb }) ||
			       has_own_service(skb, port_of(skb))
		       ? NEXT
		       : TC_ACT_SHOT;
}

/* The way in */

static __always_inline const __u64 *uses_of(const struct view *view, __u32 label)
{
	struct ext_block_key key = { view->port, label / EXT_BLOCK_LABELS };

	return bpf_map_lookup_elem(&ldp_labels, &key);
}

static __always_inline bool allows(const __u64 *uses, enum ext_use use, __u32 label)
{
	return uses && uses[use] >> label % EXT_BLOCK_LABELS & 1;
}

/* On a LAN with an untrusted neighbor, the others are told by their MAC addresses. */
static __always_inline bool is_trusted(const struct view *view)
{
	struct ext_address_key key = { view->port, ETH_ALEN };

	return read_link(view, ETH_ALEN, key.address, ETH_ALEN) &&
	       bpf_map_lookup_elem(&ldp_trusted, &key);
}

/* An explicit null is popped here, so the label beneath it counts as the top one. */
static __always_inline int own_labels(const struct view *view)
{
	enum ext_use use = EXT_ON_TOP;
	__u32 entry, label = 0;
	const __u64 *uses;

	for (int i = 0; i < MOST_LABELS && read_payload(view, 4 * i, &entry, 4); i++) {
		entry = bpf_ntohl(entry);
		label = entry >> LABEL_SHIFT;
		uses = uses_of(view, label);
		if (!allows(uses, use, label))
			break;
		if (entry & BOTTOM)
			return NEXT;
		if (use == EXT_ON_TOP && allows(uses, EXT_ALONE, label)) {
			read_payload(view, 4 * i + 4, &entry, 4);
			label = bpf_ntohl(entry) >> LABEL_SHIFT;
			break;
		}
		if (use == EXT_ON_TOP && allows(uses, EXT_CARRIES, label))
			return NEXT;
		if (label > IPV6_NULL)
			use = EXT_BENEATH;
	}
	return is_trusted(view) ? NEXT : refuse(view->port, label + 1);
}

/* Whether the destination is an address of the port, and any source lies in its subnet */
static __always_inline bool is_on_link(const struct view *view, const __u32 *to, const __u32 *from,
				       __u32 words)
{
	struct ext_address_key key = { view->port, 4 * words };
	const struct ext_subnet *subnet;
	__u32 differs = 0;

	for (__u32 i = 0; i < words; i++)
		key.address[i] = to[i];
	subnet = bpf_map_lookup_elem(&ldp_addresses, &key);
	for (__u32 i = 0; subnet && from && i < words; i++)
		differs |= (from[i] ^ subnet->address[i]) & subnet->mask[i];
	return subnet && !differs;
}

/*
 * Of an IPv6 next header and its first byte. Linux ignores neighbor discovery that comes in
 * fragments.
 */
static __always_inline bool is_harmless(__u8 next, __u8 first)
{
	if (next == PROTOCOL_ICMP6)
		return first != ND_ADVERT && first != ND_REDIRECT;
	if (next == FRAGMENT_HEADER)
		next = first;
	return next == IPPROTO_TCP || next == IPPROTO_UDP || next == PROTOCOL_OSPF ||
	       next == PROTOCOL_ICMP6;
}

/* Options and extension headers could take a packet further, or hide a router advertisement. */
static __always_inline bool stays_on_link(const struct view *view)
{
	union {
		__u32 words[11];
		__u8 bytes[44];
	} head;

	switch (view->type) {
	case ETH_P_ARP:
		return read_payload(view, 0, &head, 28) &&
		       (head.bytes[7] == ARP_REPLY || is_on_link(view, &head.words[6], NULL, 1));
	case ETH_P_IP:
		return read_payload(view, 0, &head, 20) && head.bytes[0] == 0x45 &&
		       (bpf_ntohl(head.words[4]) >> 8 == INADDR_UNSPEC_GROUP >> 8 ||
			is_on_link(view, &head.words[4], &head.words[3], 1));
	case ETH_P_IPV6:
		if (!read_payload(view, 0, &head, sizeof(head)) ||
		    !is_harmless(head.bytes[6], head.bytes[40]))
			return false;
		return bpf_ntohl(head.words[6]) >> 16 == 0xff02 ||
		       is_on_link(view, &head.words[6],
				  head.bytes[8] == 0xfe && head.bytes[9] == 0x80 ? NULL
										 : &head.words[2],
				  4);
	default:
		return true;
	}
}

static __always_inline bool is_routed(__u16 type)
{
	return type == ETH_P_IP || type == ETH_P_IPV6 || type == ETH_P_ARP ||
	       type == ETH_P_MPLS_UC || is_tag(type);
}

/* Nearly every packet of a port that sends labels has just one, which it may send. */
static __always_inline bool has_one_own_label(const struct view *view)
{
	__u32 entry;

	if (view->xdp || view->type != ETH_P_MPLS_UC ||
	    bpf_skb_load_bytes_relative(view->context, 0, &entry, sizeof(entry), BPF_HDR_START_NET))
		return false;
	entry = bpf_ntohl(entry);
	return entry & BOTTOM &&
	       allows(uses_of(view, entry >> LABEL_SHIFT), EXT_ON_TOP, entry >> LABEL_SHIFT);
}

static __always_inline int screen(struct view *view, __u32 steps)
{
	struct __sk_buff *skb = view->context;
	__be16 tag[2];

	if (steps & EXT_STEP_OWN_LABELS && has_one_own_label(view))
		return NEXT;
	if (steps & EXT_STEP_CLOSED)
		return !view->xdp && has_own_service(skb, view->port) ? NEXT
								      : refuse(view->port, 0);
	/* The bridge would give such a frame to the router's own stack. */
	if (steps & EXT_STEP_MEMBER && is_routed(view->type) && is_for_the_link(view))
		return refuse(view->port, 0);
	if (!(steps & (EXT_STEP_OWN_LABELS | EXT_STEP_OWN_LINK)))
		return NEXT;

	/* A VLAN is an interface of its own, but the kernel strips any number of tags of VLAN 0. */
	if (!view->xdp && skb->vlan_present && skb->vlan_tci & VLAN_ID)
		return NEXT;
	for (int i = 0; is_tag(view->type); i++) {
		if (i == MOST_ZERO_TAGS || !read_payload(view, 0, tag, sizeof(tag)))
			return refuse(view->port, 0);
		if (bpf_ntohs(tag[0]) & VLAN_ID)
			return NEXT;
		view->type = bpf_ntohs(tag[1]);
		view->offset += sizeof(tag);
	}
	if (view->type == ETH_P_MPLS_UC)
		return steps & EXT_STEP_OWN_LABELS ? own_labels(view) : NEXT;
	return steps & EXT_STEP_OWN_LINK && !stays_on_link(view) ? refuse(view->port, 0) : NEXT;
}

#endif /* _LDP_EXT_CORE_BPF_SCREENS_H */
