// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writes repaired routes straight to the kernel. The RIB installs the same routes
 * over them, but only after a failure's other work, and with a nexthop object each.
 */

#include <zebra.h>

#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/rtnetlink.h>

#include "lib/darr.h"
#include "zebra/rib.h"

#include "ldpd/ext/protect/zebra/protect.h"
#include "ldpd/ext/core/zebra/netlink.h"
#include "zebra/rt.h"
#include "zebra/rt_netlink.h"

/* The kernel compares each such route with all the others through its interface. */
#define MAX_ROUTES 4096

static unsigned int routes;
static struct ext_prefix *released; /* a darr */
static struct event *sweep_timer;

static struct route_entry *in_fib(const struct ext_prefix *prefix)
{
	struct route_node *rn = ext_zebra_node(prefix);

	return rn && rib_dest_from_rnode(rn) ? rib_dest_from_rnode(rn)->selected_fib : NULL;
}

static bool is_override(const struct route_entry *re)
{
	return re && CHECK_FLAG(re->flags, ZEBRA_FLAG_FIB_OVERRIDE);
}

static void begin(struct ext_netlink *request, uint16_t type, uint16_t flags,
		  const struct ext_prefix *prefix)
{
	struct rtmsg *route = ext_netlink_begin(request, type, flags, sizeof(*route));

	*route = (struct rtmsg){
		.rtm_family = prefix->family,
		.rtm_dst_len = prefix->len,
		.rtm_protocol = RTPROT_LDP,
		.rtm_type = RTN_UNICAST,
	};
	ext_netlink_put(request, RTA_DST, prefix->addr, ext_host_bits(prefix->family) / 8);
	ext_netlink_put32(request, RTA_TABLE, ext_zebra_vrf()->table_id);
	ext_netlink_put32(request, RTA_PRIORITY, ROUTE_INSTALLATION_METRIC);
}

static void put_labels(struct ext_netlink *request, const struct ext_nexthop *nexthop)
{
	mpls_lse_t stack[MPLS_MAX_LABELS];
	uint16_t type = LWTUNNEL_ENCAP_MPLS;
	struct rtattr *encapsulation;

	for (size_t i = 0; i < nexthop->label_count; i++)
		stack[i] = mpls_lse_encode(nexthop->labels[i], 0, 0, i + 1 == nexthop->label_count);
	ext_netlink_put(request, RTA_ENCAP_TYPE, &type, sizeof(type));
	encapsulation = ext_netlink_nest(request, RTA_ENCAP);
	ext_netlink_put(request, MPLS_IPTUNNEL_DST, stack, nexthop->label_count * sizeof(stack[0]));
	nl_attr_nest_end(&request->header, encapsulation);
}

bool express_add(const struct ext_prefix *prefix, const struct ext_nexthop *nexthop)
{
	const struct route_entry *re = in_fib(prefix);
	struct ext_netlink request;

	/* The RIB prefers a source route or a CR-LSP to a repair. */
	if (is_override(re) && !(re->type == ZEBRA_ROUTE_LDP && re->instance == EXT_ROUTE_REPAIR))
		return false;
	if (nexthop->gateway.family != prefix->family || routes++ >= MAX_ROUTES)
		return false;
	begin(&request, RTM_NEWROUTE, NLM_F_CREATE | NLM_F_REPLACE, prefix);
	if (ext_nexthop_is_onlink(nexthop))
		((struct rtmsg *)NLMSG_DATA(&request.header))->rtm_flags = RTNH_F_ONLINK;
	ext_netlink_put(&request, RTA_GATEWAY, nexthop->gateway.addr,
			ext_host_bits(prefix->family) / 8);
	ext_netlink_put32(&request, RTA_OIF, nexthop->ifindex);
	if (nexthop->label_count)
		put_labels(&request, nexthop);
	ext_netlink_post(&request);
	return true;
}

void express_finish(void)
{
	ext_netlink_flush();
	routes = 0;
}

/*
 * If the IGP's route still leads to a dead link, the kernel refuses it and keeps
 * the repair. Deleting by protocol does nothing to a route that it has accepted.
 */
static void sweep(struct event *event)
{
	struct ext_prefix *prefixes = released, *prefix;
	struct ext_netlink request;

	released = NULL;
	darr_foreach_p (prefixes, prefix) {
		const struct route_entry *re = in_fib(prefix);

		if (re && CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED | ROUTE_ENTRY_QUEUED)) {
			express_release(prefix, false);
		} else if (!re || re->type != ZEBRA_ROUTE_LDP) {
			begin(&request, RTM_DELROUTE, 0, prefix);
			ext_netlink_post(&request);
		}
	}
	ext_netlink_flush();
	darr_free(prefixes);
}

void express_release(const struct ext_prefix *prefix, bool added)
{
	struct route_entry *re = in_fib(prefix);

	/* The RIB has not come to the repair yet, so it does not know what the kernel has. */
	if (added && re && !is_override(re)) {
		SET_FLAG(re->status, ROUTE_ENTRY_CHANGED);
		UNSET_FLAG(re->status, ROUTE_ENTRY_INSTALLED);
		rib_queue_add(ext_zebra_node(prefix));
	}
	darr_push(released, *prefix);
	event_add_timer(zrouter.master, sweep, NULL, 1, &sweep_timer);
}
