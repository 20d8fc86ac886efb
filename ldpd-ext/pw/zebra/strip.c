// SPDX-License-Identifier: GPL-2.0-or-later
/* Describes the filter and its actions. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_mpls.h>
#include <linux/tc_act/tc_vlan.h>

#include "ldpd/ext/pw/common/maps.h"
#include "ldpd/ext/pw/zebra/strip.h"

/* Each kind has its parameters in the attribute 2. An action of MPLS also names what follows. */
static void add_action(struct ext_netlink *request, int number, const char *kind,
		       const void *parameters, size_t len, uint16_t protocol)
{
	struct rtattr *whole = ext_netlink_nest(request, number), *options;

	ext_netlink_put_string(request, TCA_ACT_KIND, kind);
	options = ext_netlink_nest(request, TCA_ACT_OPTIONS);
	ext_netlink_put(request, TCA_MPLS_PARMS, parameters, len);
	if (protocol)
		ext_netlink_put(request, TCA_MPLS_PROTO, &(uint16_t){ htons(protocol) },
				sizeof(protocol));
	nl_attr_nest_end(&request->header, options);
	nl_attr_nest_end(&request->header, whole);
}

static void describe(struct ext_netlink *request, const struct ext_filter *filter)
{
	struct tc_vlan vlan = { .action = TC_ACT_PIPE, .v_action = TCA_VLAN_ACT_POP_ETH };
	struct tc_mpls mpls = { .action = TC_ACT_PIPE, .m_action = TCA_MPLS_ACT_POP };
	struct tc_mirred redirect = { .action = TC_ACT_STOLEN,
				      .eaction = TCA_EGRESS_REDIR,
				      .ifindex = filter->ifindex };
	uint32_t words = filter->handle >> PW_MARK_WORDS_SHIFT & PW_MARK_MOST_WORDS;
	struct rtattr *options = ext_netlink_nest(request, TCA_OPTIONS), *actions;
	int number = 0;

	ext_netlink_put32(request, TCA_FW_MASK, ~(uint32_t)MPLS_LABEL_MAX);
	actions = ext_netlink_nest(request, TCA_FW_ACT);
	add_action(request, ++number, "vlan", &vlan, sizeof(vlan), 0);
	while (words--)
		add_action(request, ++number, "mpls", &mpls, sizeof(mpls),
			   words ? ETH_P_MPLS_UC : ETH_P_TEB);
	add_action(request, ++number, "mirred", &redirect, sizeof(redirect), 0);
	nl_attr_nest_end(&request->header, actions);
	nl_attr_nest_end(&request->header, options);
}

const struct ext_classic_filter pw_stripper = { "fw", "cls_fw and act_{vlan,mpls,mirred}",
						describe };
