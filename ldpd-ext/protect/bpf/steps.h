// SPDX-License-Identifier: GPL-2.0-or-later
/* The steps that put packets on a bypass. While nothing has failed, each looks at one word. */

#ifndef _LDP_EXT_PROTECT_BPF_STEPS_H
#define _LDP_EXT_PROTECT_BPF_STEPS_H

#include "ldpd/ext/core/bpf/meters.h"
#include "ldpd/ext/protect/common/maps.h"

struct framed {
	__u8 to[ETH_ALEN], from[ETH_ALEN];
	__be16 type;
	union {
		__be32 top;
		__u8 ip[9];
	};
} __attribute__((packed));

TRIE(ldp_backups, struct steer_key, sizeof(struct steer_backup));

struct steer_state steering SEC(".data.steering");

static __always_inline const struct steer_backup *backup_of(__u32 slot, __u32 label)
{
	struct steer_key key = { STEER_KEY_BITS, slot, label };

	return bpf_map_lookup_elem(&ldp_backups, &key);
}

/*
 * Puts the backup's labels in place of so many, and hands the packet to the label table. They
 * take all but their value from "like". The first gets one more hop, which the table takes back.
 */
static __always_inline int restack(struct __sk_buff *skb, struct framed *head,
				   const struct steer_backup *backup, __u32 like, __u32 replaced)
{
	const __u8 far_mac[] = { STEER_FAR_MAC };
	__u32 count = backup->count, far = steering.far;

	if (count > replaced && bpf_skb_change_head(skb, 4 * (count - replaced), 0))
		return TC_ACT_SHOT;
	if (far)
		__builtin_memcpy(head->to, far_mac, ETH_ALEN);
	head->type = bpf_htons(ETH_P_MPLS_UC);
	bpf_skb_store_bytes(skb, 0, head, ETH_HLEN, 0);
	for (__u32 i = 0; i < STEER_LABELS && i < count; i++) {
		__u32 entry = backup->labels[i] << LABEL_SHIFT | (like & 0xfff);

		if (i + 1 < count)
			entry &= ~BOTTOM;
		entry = bpf_htonl(entry + (!i && (like & TTL) != TTL));
		bpf_skb_store_bytes(skb, ETH_HLEN + 4 * i, &entry, sizeof(entry), 0);
	}
	/*
	 * The kernel reads the frame afresh as it comes in again, past the port's filters if it
	 * can.
	 */
	skb->tc_index = NOTE_RELABELLED;
	return (int)bpf_redirect(far ? far : skb->ifindex, BPF_F_INGRESS);
}

/* On each interface that takes labelled packets. A VLAN's frames are for the VLAN's interface. */
static __always_inline int protect_transit(struct __sk_buff *skb, int otherwise)
{
	const struct steer_backup *backup = NULL;
	struct framed head = {};
	__u32 top;

	if (!steering.transit[0] || skb->pkt_type != PACKET_HOST || skb->vlan_present ||
	    skb->protocol != bpf_htons(ETH_P_MPLS_UC) ||
	    bpf_skb_load_bytes(skb, 0, &head, ETH_HLEN + 4))
		return otherwise;
	top = bpf_ntohl(head.top);
	for (int i = 0; !backup && i < STEER_AT_ONCE && steering.transit[i]; i++)
		backup = backup_of(steering.transit[i], top >> LABEL_SHIFT);
	return backup && (top & TTL) > 1 ? restack(skb, &head, backup, top - 1, 1) : otherwise;
}

static __always_inline bool is_labelled(const struct framed *head)
{
	return head->type == bpf_htons(ETH_P_MPLS_UC);
}

/* 0 if it is neither IPv4 nor IPv6 */
static __always_inline __u32 ip_ttl(const struct framed *head)
{
	return head->type == bpf_htons(ETH_P_IP)     ? head->ip[8]
	       : head->type == bpf_htons(ETH_P_IPV6) ? head->ip[7]
						     : 0;
}

static __always_inline const struct steer_backup *own_backup(__u32 slot, const struct framed *head)
{
	return is_labelled(head)
		       ? backup_of(slot | STEER_THEIRS, bpf_ntohl(head->top) >> LABEL_SHIFT)
		       : NULL;
}

static __always_inline bool is_to(const struct framed *head, const __u8 *mac)
{
	return !((head->to[0] ^ mac[0]) | (head->to[1] ^ mac[1]) | (head->to[2] ^ mac[2]) |
		 (head->to[3] ^ mac[3]) | (head->to[4] ^ mac[4]) | (head->to[5] ^ mac[5]));
}

/*
 * On the way out of a protected link. The pair splits a merged packet, which cannot be done once
 * it has a label. BFD, the IGP and LDP stay on the link, and are told by their TTL.
 */
static __always_inline int protect_divert(struct __sk_buff *skb, __u32 class)
{
	struct steer_neighbor found = {};
	struct framed head;

	if (!steering.neighbors[0].ifindex || !steering.near || skb->vlan_present ||
	    bpf_skb_load_bytes(skb, 0, &head, sizeof(head)))
		return NEXT;
	/* Two bypasses may each leave by the other's link. */
	if (skb->tc_index & NOTE_RELABELLED) {
		skb->tc_index = 0;
		return NEXT;
	}
	for (int i = 0; !found.slot && i < STEER_AT_ONCE && steering.neighbors[i].ifindex; i++)
		if (steering.neighbors[i].ifindex == skb->ifindex &&
		    is_to(&head, steering.neighbors[i].mac))
			found = steering.neighbors[i];
	if (!found.slot || (!is_labelled(&head) && (ip_ttl(&head) <= 1 || ip_ttl(&head) == TTL)))
		return NEXT;
	if (!own_backup(found.slot, &head) &&
	    !(found.all && backup_of(found.slot | STEER_THEIRS, IMPLICIT_NULL)))
		return NEXT;
	skb->tc_index = NOTE_DIVERTED | class_note(class) | found.slot;
	return (int)bpf_redirect(steering.near, 0);
}

/* At the pair's far end, which a diverted packet reaches twice */
static __always_inline int protect_relabel(struct __sk_buff *skb)
{
	__u32 note = skb->tc_index, slot = note & NOTE_DIVERTED ? note % STEER_SLOTS : 0;
	const struct steer_backup *backup;
	struct framed head;

	if (skb->tc_index & NOTE_RELABELLED) {
		unstamp(skb);
		return TC_ACT_OK;
	}
	if (bpf_skb_load_bytes(skb, 0, &head, sizeof(head)))
		return TC_ACT_SHOT;
	backup = own_backup(slot, &head);
	if (backup)
		return restack(skb, &head, backup, bpf_ntohl(head.top), 1);
	backup = backup_of(slot | STEER_THEIRS, IMPLICIT_NULL);
	if (!backup)
		return TC_ACT_SHOT;
	return restack(skb, &head, backup,
		       is_labelled(&head)
			       ? bpf_ntohl(head.top) & ~BOTTOM
			       : (noted_class(note) & 7) << CLASS_SHIFT | BOTTOM | ip_ttl(&head),
		       0);
}

#endif /* _LDP_EXT_PROTECT_BPF_STEPS_H */
