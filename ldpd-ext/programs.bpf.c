// SPDX-License-Identifier: GPL-2.0-or-later
/* The one BPF program of an interface and direction: the features' steps, in their order. */

#include "ldpd/ext/core/bpf/meters.h"
#include "ldpd/ext/core/bpf/screens.h"
#include "ldpd/ext/protect/bpf/steps.h"
#include "ldpd/ext/pw/bpf/steps.h"

#define ON_OUR_DEVICES (EXT_STEP_PW_LABELS | EXT_STEP_PW_DELIVER | EXT_STEP_RELABEL)
#define SCREENS_OUT    (EXT_STEP_SILENT | EXT_STEP_ONLY_BRIDGED | EXT_STEP_OWN_VLANS)
#define SCREENS_IN     (EXT_STEPS_THAT_SCREEN & ~SCREENS_OUT)
#define METERING       (EXT_STEP_NOTE | EXT_STEP_DEPART)
#define STEERING       (EXT_STEP_TRANSIT | EXT_STEP_DIVERT)

static __always_inline int on_our_device(struct __sk_buff *skb, __u32 steps)
{
	if (steps & EXT_STEP_PW_LABELS)
		return pw_labels(skb);
	return steps & EXT_STEP_PW_DELIVER ? pw_deliver(skb) : protect_relabel(skb);
}

static __always_inline int screen_out(struct __sk_buff *skb, __u32 steps)
{
	int verdict = NEXT;

	if (metering.classifies && !(skb->tc_index & NOTE_ARRIVED))
		queue_by(skb, noted_class(skb->tc_index));
	if (steps & EXT_STEP_SILENT)
		verdict = silent(skb, pw_near);
	if (steps & EXT_STEP_ONLY_BRIDGED && verdict == NEXT)
		verdict = only_bridged(skb);
	return steps & EXT_STEP_OWN_VLANS && verdict == NEXT ? own_vlans(skb) : verdict;
}

/*
 * The kernel leaves out a step that the program lacks, but not the test for it, so the tests are in
 * groups.
 */
SEC("tc")
int ldp(struct __sk_buff *skb)
{
	__u32 steps = constants.steps, class = EXT_NO_CLASS;
	int verdict = NEXT;

	if (!(steps & ~STEERING)) {
		if (!(steps & EXT_STEP_TRANSIT ? steering.transit[0]
					       : steering.neighbors[0].ifindex))
			return NEXT;
	} else if (steps & (ON_OUR_DEVICES | EXT_STEPS_THAT_SCREEN | EXT_STEPS_THAT_TAKE)) {
		if (steps & ON_OUR_DEVICES)
			verdict = on_our_device(skb, steps);
		else if (steps & SCREENS_OUT)
			verdict = screen_out(skb, steps);
		else if (steps & SCREENS_IN)
			verdict = screen(&(struct view){ skb, false, port_of(skb),
							 bpf_ntohs(skb->protocol) },
					 steps);
		if (steps & EXT_STEPS_THAT_TAKE && verdict == NEXT)
			return steps & EXT_STEP_CIRCUIT ? pw_take(skb) : pw_take_stray(skb);
		if (!(steps & (STEERING | METERING)))
			return verdict;
	}

	/* pw_labels() passes a frame that is on its way to the label table. */
	if (steps & (EXT_STEP_NOTE | EXT_STEP_TRANSIT)) {
		if (verdict != NEXT && verdict != TC_ACT_OK)
			return verdict;
		if (steps & EXT_STEP_NOTE && !note_arrival(skb, steps & EXT_STEP_PW_LABELS))
			return TC_ACT_SHOT;
		/* With TC_ACT_OK, the kernel makes this the packet's index. */
		if (steps & EXT_STEP_NOTE)
			skb->tc_classid = skb->tc_index & ~NOTE_RELABELLED;
		return steps & EXT_STEP_TRANSIT ? protect_transit(skb, verdict) : verdict;
	}
	if (verdict != NEXT)
		return verdict;
	if (steps & EXT_STEP_DEPART)
		class = depart(skb);
	if (class == POLICED)
		return TC_ACT_SHOT;
	return steps & EXT_STEP_DIVERT ? protect_divert(skb, class) : NEXT;
}

/* The screens alone, for a port where they cannot come before the operator's filters in tc */
SEC("xdp")
int ldp_screen(struct xdp_md *context)
{
	struct view view = { context, true, context->ingress_ifindex };
	__be16 type = 0;

	read_link(&view, 2 * ETH_ALEN, &type, sizeof(type));
	view.type = bpf_ntohs(type);
	return screen(&view, constants.steps) == NEXT ? XDP_PASS : XDP_DROP;
}

char licence[] SEC("license") = "GPL";
