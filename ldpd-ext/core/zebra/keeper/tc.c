// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads and writes qdiscs and filters by netlink. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/tc_act/tc_gact.h>

#include "ldpd/ext/core/zebra/keeper/tc.h"

#define LASTING_NAME "ldp-customer"

static struct tcmsg *name_place(struct ext_netlink *request, uint16_t type, uint16_t flags,
				ifindex_t ifindex, uint32_t parent)
{
	struct tcmsg *tc = ext_netlink_begin(request, type, flags, sizeof(*tc));

	tc->tcm_ifindex = ifindex;
	tc->tcm_parent = parent;
	return tc;
}

static int change_clsact(uint16_t type, uint16_t flags, ifindex_t ifindex)
{
	struct ext_netlink request;

	name_place(&request, type, flags, ifindex, TC_H_CLSACT)->tcm_handle = TC_H_MAKE(TC_H_CLSACT,
											0);
	ext_netlink_put_string(&request, TCA_KIND, "clsact");
	return ext_netlink_talk(&request, NULL, NULL);
}

/* Filters */

struct reading {
	const struct ext_filter *place;
	struct ext_filters *found;
};

/*
 * Whether the filter may end the list and let the packet pass. A plain drop or "continue" cannot.
 */
static bool may_pass(const struct rtattr *kind, struct rtattr *nest)
{
	struct rtattr *options[TCA_U32_MAX + 1], *actions[2], *first[TCA_ACT_MAX + 1];
	struct rtattr *gact[TCA_GACT_MAX + 1];
	const struct tc_gact *verdict;
	int place = ext_netlink_is(kind, "u32")	       ? TCA_U32_ACT
		    : ext_netlink_is(kind, "flower")   ? TCA_FLOWER_ACT
		    : ext_netlink_is(kind, "matchall") ? TCA_MATCHALL_ACT
						       : 0;

	ext_netlink_unnest(options, TCA_U32_MAX, nest);
	if (place == TCA_U32_ACT && options[TCA_U32_DIVISOR])
		return false;
	ext_netlink_unnest(actions, 1, place ? options[place] : NULL);
	ext_netlink_unnest(first, TCA_ACT_MAX, actions[1]);
	ext_netlink_unnest(gact, TCA_GACT_MAX,
			   ext_netlink_is(first[TCA_ACT_KIND], "gact") ? first[TCA_ACT_OPTIONS]
								       : NULL);
	verdict = gact[TCA_GACT_PARMS] ? RTA_DATA(gact[TCA_GACT_PARMS]) : NULL;
	return !verdict || gact[TCA_GACT_PROB] ||
	       (verdict->action != TC_ACT_SHOT && verdict->action != TC_ACT_UNSPEC);
}

/* Each priority has a message of its own with no handle, ahead of those of its filters. */
static void filter_received(struct nlmsghdr *message, void *arg)
{
	struct rtattr *attributes[TCA_MAX + 1], *options[TCA_BPF_MAX + 1];
	const struct reading *reading = arg;
	struct ext_filters *found = reading->found;
	struct tcmsg *tc = NLMSG_DATA(message);
	struct ext_filter filter = { tc->tcm_ifindex, reading->place->parent, tc->tcm_info >> 16,
				     ntohs(TC_H_MIN(tc->tcm_info)), tc->tcm_handle };

	netlink_parse_rtattr(attributes, TCA_MAX, TCA_RTA(tc), (int)TCA_PAYLOAD(message));
	found->any = true;
	if (!filter.handle || ext_netlink_u32(attributes[TCA_CHAIN]))
		return;
	if (filter.handle == EXT_TC_HANDLE && ext_netlink_is(attributes[TCA_KIND], "bpf")) {
		ext_netlink_unnest(options, TCA_BPF_MAX, attributes[TCA_OPTIONS]);
		found->ours = filter;
		found->program = ext_netlink_u32(options[TCA_BPF_ID]);
		found->lasts = ext_netlink_is(options[TCA_BPF_NAME], LASTING_NAME);
	} else if (!found->first_other && may_pass(attributes[TCA_KIND], attributes[TCA_OPTIONS]) &&
		   (filter.protocol == ETH_P_ALL || reading->place->protocol == ETH_P_ALL ||
		    filter.protocol == reading->place->protocol)) {
		found->first_other = filter.priority;
	}
}

/* An "ingress" qdisc has one list, and gives that for either direction. */
int ext_tc_read(const struct ext_filter *place, struct ext_filters *found)
{
	struct ext_netlink request;
	int error;

	memset(found, 0, sizeof(*found));
	name_place(&request, RTM_GETTFILTER, NLM_F_DUMP, place->ifindex, place->parent);
	error = ext_netlink_talk(&request, filter_received, &(struct reading){ place, found });
	if (found->any && place->parent == EXT_TC_EGRESS &&
	    change_clsact(RTM_NEWQDISC, 0, place->ifindex))
		memset(found, 0, sizeof(*found));
	return error;
}

void ext_tc_name(struct ext_netlink *request, uint16_t type, uint16_t flags,
		 const struct ext_filter *filter, const char *kind)
{
	struct tcmsg *tc = name_place(request, type, flags, filter->ifindex, filter->parent);

	tc->tcm_handle = filter->handle;
	tc->tcm_info = TC_H_MAKE((uint32_t)filter->priority << 16, htons(filter->protocol));
	ext_netlink_put_string(request, TCA_KIND, kind);
}

int ext_tc_delete(const struct ext_filter *filter, const char *kind)
{
	struct ext_netlink request;

	ext_tc_name(&request, RTM_DELTFILTER, 0, filter, kind);
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_tc_attach(const struct ext_filter *filter, const struct ext_loaded *program,
		  const struct ext_filters *found)
{
	bool in_place = found->ours.priority == filter->priority;
	struct ext_netlink request;
	struct rtattr *options;
	int error;

	if (in_place && found->ours.protocol != filter->protocol)
		ext_tc_delete(&found->ours, "bpf");
	else if (in_place && found->program == program->id)
		return 0;

	ext_tc_name(&request, RTM_NEWTFILTER, NLM_F_CREATE, filter, "bpf");
	options = ext_netlink_nest(&request, TCA_OPTIONS);
	ext_netlink_put32(&request, TCA_BPF_FD, program->fd);
	ext_netlink_put_string(&request, TCA_BPF_NAME,
			       program->constants.steps &
					       (EXT_STEPS_THAT_TAKE | EXT_STEPS_THAT_SCREEN)
				       ? LASTING_NAME
				       : "ldp");
	ext_netlink_put32(&request, TCA_BPF_FLAGS, TCA_BPF_FLAG_ACT_DIRECT);
	nl_attr_nest_end(&request.header, options);
	error = ext_netlink_talk(&request, NULL, NULL);
	if (!error && !in_place && found->ours.priority)
		ext_tc_delete(&found->ours, "bpf");
	return error;
}

/* Qdiscs */

int ext_tc_add_clsact(ifindex_t ifindex)
{
	int error = change_clsact(RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, ifindex);

	return error == EEXIST && change_clsact(RTM_NEWQDISC, 0, ifindex) ? EINVAL : error;
}

static bool has_filters(ifindex_t ifindex, uint32_t parent)
{
	struct ext_filters found;

	return ext_tc_read(&(struct ext_filter){ ifindex, parent }, &found) || found.any;
}

void ext_tc_flush(ifindex_t ifindex, uint32_t parent)
{
	struct ext_netlink request;

	name_place(&request, RTM_DELTFILTER, 0, ifindex, parent);
	if (has_filters(ifindex, parent))
		ext_netlink_talk(&request, NULL, NULL);
}

void ext_tc_drop_clsact(ifindex_t ifindex)
{
	if (!has_filters(ifindex, EXT_TC_INGRESS) && !has_filters(ifindex, EXT_TC_EGRESS))
		change_clsact(RTM_DELQDISC, 0, ifindex);
}

int ext_tc_add_root(ifindex_t ifindex)
{
	struct ext_netlink request;

	name_place(&request, RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, ifindex, TC_H_ROOT)
		->tcm_handle = EXT_TC_ROOT;
	ext_netlink_put_string(&request, TCA_KIND, "prio");
	ext_netlink_put(&request, TCA_OPTIONS, &(struct tc_prio_qopt){ .bands = 2 },
			sizeof(struct tc_prio_qopt));
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_tc_drop_root(ifindex_t ifindex)
{
	struct ext_netlink request;

	name_place(&request, RTM_DELQDISC, 0, ifindex, TC_H_ROOT)->tcm_handle = EXT_TC_ROOT;
	return ext_netlink_talk(&request, NULL, NULL);
}
