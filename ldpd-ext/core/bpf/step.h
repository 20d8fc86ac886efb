// SPDX-License-Identifier: GPL-2.0-or-later
/* What the steps of a BPF program have in common. */

#ifndef _LDP_EXT_CORE_BPF_STEP_H
#define _LDP_EXT_CORE_BPF_STEP_H

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/pkt_cls.h>
#include <stdbool.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "ldpd/ext/core/common/steps.h"

/*
 * A step returns this to leave the packet to the next step, and after the last to the next filter.
 */
#define NEXT TC_ACT_UNSPEC

/* A label stack entry, in host order */
#define LABEL_SHIFT	 12
#define BOTTOM		 0x100
#define TTL		 0xff
#define LABEL_MAX	 0xfffff
#define IMPLICIT_NULL	 3
#define FIRST_UNRESERVED 16

/*
 * In tc_index, which survives a redirect and a veth. A diverted packet has a slot in the bits below
 * its class.
 */
#define NOTE_CLASS	 0x8000
#define NOTE_DIVERTED	 0x4000
#define NOTE_RELABELLED	 0x2000
#define NOTE_CLASS_SHIFT 10
/*
 * It came with a label, and had this many words, modulo 32. With the second, it enters an LSP all
 * the same.
 */
#define NOTE_ARRIVED 0x40
#define NOTE_ENTERS  0x20
#define NOTE_WORDS   0x1f

#define MAP(kind, name, most, key, size)                                                           \
	struct {                                                                                   \
		__uint(type, kind);                                                                \
		__uint(map_flags, BPF_F_NO_PREALLOC);                                              \
		__uint(max_entries, most);                                                         \
		__uint(key_size, sizeof(key));                                                     \
		__uint(value_size, size);                                                          \
	} name SEC(".maps")
#define HASH(name, most, key, size) MAP(BPF_MAP_TYPE_HASH, name, most, key, size)
#define TRIE(name, key, size)	    MAP(BPF_MAP_TYPE_LPM_TRIE, name, 1 << 28, key, size)

/* The loader fills it in, so the compiler must not take it for zero. */
SEC(".rodata.constants") const __volatile__ struct ext_program constants;

/* The port that the packet has come in by or leaves by */
static __always_inline __u32 port_of(const struct __sk_buff *skb)
{
	return constants.port ? constants.port : skb->ifindex;
}

/* The first so many bytes of the frame, or NULL if it is shorter */
static __always_inline void *frame_of(struct __sk_buff *skb, __u32 len)
{
	void *data = (void *)(long)skb->data;

	if (data + len <= (void *)(long)skb->data_end)
		return data;
	if (bpf_skb_pull_data(skb, len))
		return NULL;
	data = (void *)(long)skb->data;
	return data + len <= (void *)(long)skb->data_end ? data : NULL;
}

/* A root qdisc cannot redirect. */
static __always_inline int send_out(struct __sk_buff *skb, __u32 ifindex)
{
	if (constants.place != EXT_IN_ROOT_QDISC)
		return (int)bpf_redirect(ifindex, 0);
	bpf_clone_redirect(skb, ifindex, 0);
	return TC_ACT_STOLEN;
}

/*
 * A packet gets a time stamp as it comes in, if any program has asked for those. The label table
 * leaves that on it, and the fq qdisc takes it for a time of departure far in the future.
 */
static __always_inline void unstamp(struct __sk_buff *skb)
{
	skb->tstamp = 0;
}

#endif /* _LDP_EXT_CORE_BPF_STEP_H */
