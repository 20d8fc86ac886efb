// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes tc filters by netlink. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_mpls.h>
#include <linux/tc_act/tc_skbedit.h>
#include <linux/tc_act/tc_vlan.h>

#include "ldpd/ext/pw/zebra/tc.h"

/* If the interface has a clsact already, this changes nothing. */
int tc_add_clsact(ifindex_t ifindex)
{
	struct ext_netlink request;
	struct tcmsg *tc = ext_netlink_begin(&request, RTM_NEWQDISC, NLM_F_CREATE, sizeof(*tc));

	tc->tcm_ifindex = ifindex;
	tc->tcm_handle = TC_H_MAKE(TC_H_CLSACT, 0);
	tc->tcm_parent = TC_H_CLSACT;
	ext_netlink_put_string(&request, TCA_KIND, "clsact");
	return ext_netlink_talk(&request, NULL, NULL);
}

static void name_filter(struct ext_netlink *request, uint16_t type, uint16_t flags,
			const struct tc_filter *filter)
{
	struct tcmsg *tc = ext_netlink_begin(request, type, flags, sizeof(*tc));

	tc->tcm_ifindex = filter->ifindex;
	tc->tcm_handle = filter->handle;
	tc->tcm_parent = TC_H_MAKE(TC_H_CLSACT,
				   filter->egress ? TC_H_MIN_EGRESS : TC_H_MIN_INGRESS);
	tc->tcm_info = TC_H_MAKE((uint32_t)filter->priority << 16, htons(filter->protocol));
	ext_netlink_put_string(request, TCA_KIND, filter->kind);
}

int tc_filter_delete(const struct tc_filter *filter)
{
	struct ext_netlink request;

	name_filter(&request, RTM_DELTFILTER, 0, filter);
	return ext_netlink_talk(&request, NULL, NULL);
}

void tc_filter_begin(struct tc_request *request, const struct tc_filter *filter)
{
	struct ext_netlink *netlink = &request->netlink;
	uint16_t protocol = htons(filter->protocol);
	int actions = strmatch(filter->kind, "fw") ? TCA_FW_ACT : TCA_MATCHALL_ACT;

	name_filter(netlink, RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL, filter);
	request->options = ext_netlink_nest(netlink, TCA_OPTIONS);
	if (strmatch(filter->kind, "flower")) {
		ext_netlink_put(netlink, TCA_FLOWER_KEY_ETH_TYPE, &protocol, sizeof(protocol));
		ext_netlink_put32(netlink, TCA_FLOWER_KEY_MPLS_LABEL, filter->handle);
		actions = TCA_FLOWER_ACT;
	}
	request->actions = ext_netlink_nest(netlink, actions);
	request->action_count = 0;
}

struct action {
	struct rtattr *whole, *options;
};

static struct action action_begin(struct tc_request *request, const char *kind, int type,
				  const void *parameters, size_t len)
{
	struct action action = { ext_netlink_nest(&request->netlink, ++request->action_count) };

	ext_netlink_put_string(&request->netlink, TCA_ACT_KIND, kind);
	action.options = ext_netlink_nest(&request->netlink, TCA_ACT_OPTIONS);
	ext_netlink_put(&request->netlink, type, parameters, len);
	return action;
}

static void action_end(struct tc_request *request, struct action action)
{
	nl_attr_nest_end(&request->netlink.header, action.options);
	nl_attr_nest_end(&request->netlink.header, action.whole);
}

static struct action mpls_begin(struct tc_request *request, int what, uint16_t protocol)
{
	struct tc_mpls mpls = { .action = TC_ACT_PIPE, .m_action = what };
	struct action action = action_begin(request, "mpls", TCA_MPLS_PARMS, &mpls, sizeof(mpls));

	protocol = htons(protocol);
	ext_netlink_put(&request->netlink, TCA_MPLS_PROTO, &protocol, sizeof(protocol));
	return action;
}

static struct action ethernet_begin(struct tc_request *request, int what)
{
	struct tc_vlan vlan = { .action = TC_ACT_PIPE, .v_action = what };

	return action_begin(request, "vlan", TCA_VLAN_PARMS, &vlan, sizeof(vlan));
}

void tc_encapsulate(struct tc_request *request, uint32_t label, const uint8_t *to,
		    const uint8_t *from)
{
	struct action action = mpls_begin(request, TCA_MPLS_ACT_MAC_PUSH, ETH_P_MPLS_UC);
	uint8_t ttl = UINT8_MAX;

	ext_netlink_put32(&request->netlink, TCA_MPLS_LABEL, label);
	ext_netlink_put(&request->netlink, TCA_MPLS_TTL, &ttl, sizeof(ttl));
	action_end(request, action);

	action = ethernet_begin(request, TCA_VLAN_ACT_PUSH_ETH);
	ext_netlink_put(&request->netlink, TCA_VLAN_PUSH_ETH_DST, to, ETH_ALEN);
	ext_netlink_put(&request->netlink, TCA_VLAN_PUSH_ETH_SRC, from, ETH_ALEN);
	action_end(request, action);
}

void tc_decapsulate(struct tc_request *request)
{
	action_end(request, ethernet_begin(request, TCA_VLAN_ACT_POP_ETH));
	action_end(request, mpls_begin(request, TCA_MPLS_ACT_POP, ETH_P_TEB));
}

void tc_set_mark(struct tc_request *request, uint32_t mark)
{
	struct tc_skbedit edit = { .action = TC_ACT_PIPE };
	struct action action = action_begin(request, "skbedit", TCA_SKBEDIT_PARMS, &edit,
					    sizeof(edit));

	ext_netlink_put32(&request->netlink, TCA_SKBEDIT_MARK, mark);
	action_end(request, action);
}

int tc_filter_finish(struct tc_request *request, ifindex_t ifindex, bool as_received)
{
	struct tc_mirred redirect = {
		.action = TC_ACT_STOLEN,
		.eaction = as_received ? TCA_INGRESS_REDIR : TCA_EGRESS_REDIR,
		.ifindex = ifindex,
	};

	action_end(request,
		   action_begin(request, "mirred", TCA_MIRRED_PARMS, &redirect, sizeof(redirect)));
	nl_attr_nest_end(&request->netlink.header, request->actions);
	nl_attr_nest_end(&request->netlink.header, request->options);
	return ext_netlink_talk(&request->netlink, NULL, NULL);
}
