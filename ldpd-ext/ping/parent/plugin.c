// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/ping/parent/ping.h"

static void install_commands(void)
{
	ping_install_probe_commands();
	ping_install_show_commands();
}

static void stop_answering(void)
{
	listener_set(0);
	sender_stop();
}

static void from_lde(const void *data)
{
	const struct ping_msg *msg = data;

	if (msg->type == PING_LISTEN && msg->rate)
		listener_set(msg->rate);
	else if (msg->type == PING_LISTEN)
		stop_answering();
	else if (msg->type == PING_SEND_LABELLED || msg->type == PING_SEND_UNLABELLED)
		sender_send(msg);
	else if (msg->type == PING_MONITORING)
		runs_set_monitoring(msg->rate);
	else if (msg->type == PING_SEND_ROUTED)
		sender_route(msg);
	else if (msg->type == PING_LONG_FILTER)
		listener_filter_long((const struct ping_long_filter *)msg->data);
	else if (msg->type == PING_SEND_REPLY)
		listener_reply(msg);
	else
		run_receive(msg);
}

static void fini(void)
{
	runs_end();
	stop_answering();
}

static const struct ext_metric own_metrics[] = {
	{ "echo_requests_answered_total", "MPLS echo requests that have been answered.",
	  "answered" },
	{ "echo_requests_refused_total", "Packets that got no answer because of their sender.",
	  "refused" },
	{ "echo_requests_over_limit_total", "Packets that got no answer because of the rate limit.",
	  "over-limit" },
	{ "icmp_errors_total", "ICMP messages about labelled packets.", "icmp-sent" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "", own_metrics },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &ping_feature,
	.install_commands = install_commands,
	.from_lde = from_lde,
	.answer_rpc = ping_rpc,
	.fini = fini,
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
