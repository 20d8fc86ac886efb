// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes qdiscs and filters by netlink. */

#include <zebra.h>

#include <linux/rtnetlink.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>

#include "lib/darr.h"

#include "ldpd/ext/core/zebra/tc.h"

/* The interfaces whose clsact we have added; a darr */
static ifindex_t *added;

static int change_clsact(uint16_t type, uint16_t flags, ifindex_t ifindex)
{
	struct ext_netlink request;
	struct tcmsg *tc = ext_netlink_begin(&request, type, flags, sizeof(*tc));

	tc->tcm_ifindex = ifindex;
	tc->tcm_handle = TC_H_MAKE(TC_H_CLSACT, 0);
	tc->tcm_parent = TC_H_CLSACT;
	ext_netlink_put_string(&request, TCA_KIND, "clsact");
	return ext_netlink_talk(&request, NULL, NULL);
}

int ext_tc_add_clsact(ifindex_t ifindex)
{
	int error = change_clsact(RTM_NEWQDISC, NLM_F_CREATE | NLM_F_EXCL, ifindex);

	if (!error)
		darr_push(added, ifindex);
	return error == EEXIST ? change_clsact(RTM_NEWQDISC, NLM_F_CREATE, ifindex) : error;
}

static uint32_t parent_of(bool egress)
{
	return TC_H_MAKE(TC_H_CLSACT, egress ? TC_H_MIN_EGRESS : TC_H_MIN_INGRESS);
}

static void note_filter(struct nlmsghdr *message, void *found)
{
	*(bool *)found = true;
}

static bool has_filters(ifindex_t ifindex, bool egress)
{
	struct ext_netlink request;
	struct tcmsg *tc = ext_netlink_begin(&request, RTM_GETTFILTER, NLM_F_DUMP, sizeof(*tc));
	bool found = false;

	tc->tcm_ifindex = ifindex;
	tc->tcm_parent = parent_of(egress);
	return ext_netlink_talk(&request, note_filter, &found) || found;
}

void ext_tc_drop_clsact(ifindex_t ifindex, bool ours)
{
	size_t at = 0;

	while (at < darr_len(added) && added[at] != ifindex)
		at++;
	if ((!ours && at == darr_len(added)) || has_filters(ifindex, false) ||
	    has_filters(ifindex, true))
		return;
	change_clsact(RTM_DELQDISC, 0, ifindex);
	if (at < darr_len(added))
		darr_remove(added, at);
	if (!darr_len(added))
		darr_free(added);
}

void ext_tc_name(struct ext_netlink *request, uint16_t type, uint16_t flags,
		 const struct tc_filter *filter)
{
	struct tcmsg *tc = ext_netlink_begin(request, type, flags, sizeof(*tc));

	tc->tcm_ifindex = filter->ifindex;
	tc->tcm_handle = filter->handle;
	tc->tcm_parent = parent_of(filter->egress);
	tc->tcm_info = TC_H_MAKE((uint32_t)filter->priority << 16, htons(filter->protocol));
	ext_netlink_put_string(request, TCA_KIND, filter->kind);
}

int ext_tc_add_program(const struct tc_filter *filter, int program, const char *name)
{
	struct ext_netlink request;
	struct rtattr *options;

	ext_tc_name(&request, RTM_NEWTFILTER, NLM_F_CREATE, filter);
	options = ext_netlink_nest(&request, TCA_OPTIONS);
	ext_netlink_put32(&request, TCA_BPF_FD, program);
	ext_netlink_put_string(&request, TCA_BPF_NAME, name);
	ext_netlink_put32(&request, TCA_BPF_FLAGS, TCA_BPF_FLAG_ACT_DIRECT);
	nl_attr_nest_end(&request.header, options);
	return ext_netlink_talk(&request, NULL, NULL);
}

bool ext_tc_exists(const struct tc_filter *filter)
{
	struct ext_netlink request;

	ext_tc_name(&request, RTM_GETTFILTER, 0, filter);
	return ext_netlink_talk(&request, NULL, NULL) == 0;
}

int ext_tc_delete(const struct tc_filter *filter)
{
	struct ext_netlink request;

	ext_tc_name(&request, RTM_DELTFILTER, 0, filter);
	return ext_netlink_talk(&request, NULL, NULL);
}

void ext_tc_delete_everywhere(struct tc_filter filter)
{
	struct if_nameindex *names = if_nameindex();

	for (const struct if_nameindex *name = names; name && name->if_index; name++) {
		filter.ifindex = (ifindex_t)name->if_index;
		if (!ext_tc_delete(&filter))
			ext_tc_drop_clsact(filter.ifindex, true);
	}
	if (names)
		if_freenameindex(names);
}
