// SPDX-License-Identifier: GPL-2.0-or-later
/* The RPCs ping-mpls and traceroute-mpls, which are answered when the last probe has ended. */

#include <zebra.h>

#include "lib/mgmt_be_client.h"
#include "lib/northbound.h"

#include "ldpd/ext/ping/parent/ping.h"

/* mgmtd waits for 60. */
#define LONGEST_SECONDS 55

static void end(struct run *run, json_object *result, const char *refusal)
{
	const char *name = run->order.trace ? "/frr-ldp-ext:traceroute-mpls"
					    : "/frr-ldp-ext:ping-mpls";
	json_object *wrapper = json_object_new_object();
	struct lyd_node *output = NULL;

	json_object_object_add(wrapper, name + 1, json_object_get(result));
	if (result &&
	    yang_parse_rpc(name, LYD_JSON, json_object_to_json_string(wrapper), true, &output))
		refusal = "The result does not fit the model";
	json_object_free(wrapper);
	mgmt_be_rpc_finish(run->rpc, output, output ? NULL : refusal);
}

static void give_up(struct event *event)
{
	run_stop(EVENT_ARG(event));
}

static const char *leaf(const struct lyd_node *input, const char *name)
{
	const struct lyd_node *node = yang_dnode_get(input, name);

	return node ? lyd_get_value(node) : "";
}

int ping_rpc(struct nb_cb_rpc_args *args)
{
	static const struct run_ops ops = { .end = end };
	struct ping_order order = { .trace = strmatch(LYD_NAME(args->input), "traceroute-mpls") };
	const char *size = order.trace ? "max-hops" : "size";
	struct run *run;

	if (!order.trace && !strmatch(LYD_NAME(args->input), "ping-mpls"))
		return NB_ERR_NOT_FOUND;
	strlcpy(order.keyword, leaf(args->input, "kind"), sizeof(order.keyword));
	strlcpy(order.name, leaf(args->input, "target"), sizeof(order.name));
	ext_prefix_parse(&order.via, leaf(args->input, "resolution-nexthop"));
	ext_prefix_parse(&order.source, leaf(args->input, "source"));
	order.reply_mode = ping_reply_mode(leaf(args->input, "reply-mode"));
	*(order.trace ? &order.max_hops : &order.size) = strtoul(leaf(args->input, size), NULL, 10);
	order.count = order.trace ? 0 : strtoul(leaf(args->input, "count"), NULL, 10);
	order.class = order.trace ? 0 : strtoul(leaf(args->input, "class"), NULL, 10);

	if (!mgmt_be_rpc_can_defer()) {
		strlcpy(args->errmsg, "This RPC must come through mgmtd", args->errmsg_len);
		return NB_ERR;
	}
	run = run_start(&order, &ops);
	if (!run) {
		strlcpy(args->errmsg, TOO_MANY_RUNS, args->errmsg_len);
		return NB_ERR_RESOURCE;
	}
	run->rpc = mgmt_be_rpc_defer();
	event_add_timer(master, give_up, run, LONGEST_SECONDS, &run->event);
	return NB_OK;
}
