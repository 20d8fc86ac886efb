// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes tc filters by netlink. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_link.h>
#include <linux/pkt_cls.h>
#include <linux/pkt_sched.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_mpls.h>
#include <linux/tc_act/tc_skbedit.h>
#include <linux/tc_act/tc_vlan.h>

#include "lib/mpls.h"

#include "ldpd/ext/pw/zebra/tc.h"

void tc_filter_begin(struct tc_request *request, const struct tc_filter *filter)
{
	struct ext_netlink *netlink = &request->netlink;
	bool by_mark = strmatch(filter->kind, "fw");

	ext_tc_name(netlink, RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL, filter);
	request->options = ext_netlink_nest(netlink, TCA_OPTIONS);
	if (by_mark)
		ext_netlink_put32(netlink, TCA_FW_MASK, ~(uint32_t)MPLS_LABEL_MAX);
	request->actions = ext_netlink_nest(netlink, by_mark ? TCA_FW_ACT : TCA_MATCHALL_ACT);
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

void tc_decapsulate(struct tc_request *request, unsigned int words)
{
	struct tc_vlan vlan = { .action = TC_ACT_PIPE, .v_action = TCA_VLAN_ACT_POP_ETH };
	struct tc_mpls mpls = { .action = TC_ACT_PIPE, .m_action = TCA_MPLS_ACT_POP };

	action_end(request, action_begin(request, "vlan", TCA_VLAN_PARMS, &vlan, sizeof(vlan)));
	while (words--) {
		struct action action = action_begin(request, "mpls", TCA_MPLS_PARMS, &mpls,
						    sizeof(mpls));
		uint16_t protocol = htons(words ? ETH_P_MPLS_UC : ETH_P_TEB);

		ext_netlink_put(&request->netlink, TCA_MPLS_PROTO, &protocol, sizeof(protocol));
		action_end(request, action);
	}
}

void tc_set_mark(struct tc_request *request, uint32_t mark)
{
	struct tc_skbedit edit = { .action = TC_ACT_PIPE };
	struct action action = action_begin(request, "skbedit", TCA_SKBEDIT_PARMS, &edit,
					    sizeof(edit));

	ext_netlink_put32(&request->netlink, TCA_SKBEDIT_MARK, mark);
	action_end(request, action);
}

int tc_filter_finish(struct tc_request *request, ifindex_t ifindex)
{
	struct tc_mirred redirect = {
		.action = TC_ACT_STOLEN,
		.eaction = TCA_EGRESS_REDIR,
		.ifindex = ifindex,
	};

	action_end(request,
		   action_begin(request, "mirred", TCA_MIRRED_PARMS, &redirect, sizeof(redirect)));
	nl_attr_nest_end(&request->netlink.header, request->actions);
	nl_attr_nest_end(&request->netlink.header, request->options);
	return ext_netlink_talk(&request->netlink, NULL, NULL);
}
