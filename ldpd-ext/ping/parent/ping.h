// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping in the parent: the sockets, the commands and the RPCs. It reads no packet. */

#ifndef _LDP_EXT_PING_PARENT_PING_H
#define _LDP_EXT_PING_PARENT_PING_H

#include <linux/filter.h>

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/ping/common/feature.h"
#include "ldpd/ext/ping/common/messages.h"

extern struct zebra_privs_t ldpd_privs;

/* filter.c. The instructions are a darr. */
extern struct sock_filter *filter_for(uint16_t protocol);
extern struct sock_filter *filter_for_long(const struct ping_long_filter *wanted);

/* listener.c */
/* The sockets for requests, which are read at this rate. With 0, closes them. */
extern void listener_set(uint32_t rate);
extern void listener_filter_long(const struct ping_long_filter *wanted);
extern void listener_reply(const struct ping_msg *msg);
/* The sockets for the replies to our own requests. A port is 0 if its socket cannot be opened. */
extern void listener_open_ports(uint16_t ports[2]);
extern void listener_close_ports(void);

/* sender.c */
extern void sender_send(const struct ping_msg *msg);
/* A whole IP packet, by the routing table */
extern void sender_route(const struct ping_msg *msg);
extern void sender_stop(void);

/* run.c: a ping or a traceroute, for whoever has asked for it */
struct run;

struct run_ops {
	void (*row)(struct run *run, json_object *row);
	/* With the summary and all the rows, or else with the reason that it could not start */
	void (*end)(struct run *run, json_object *result, const char *refusal);
};

PREDECL_DLIST(runs);

struct run {
	struct runs_item item;
	const struct run_ops *ops;
	struct ping_order order;
	uint32_t handle;
	json_object *rows;
	struct event *event;

	/* A command's stream to vtysh, or the RPC */
	int fd;
	struct mgmt_be_rpc *rpc;
};

/* NULL if too many are under way. */
extern struct run *run_start(const struct ping_order *order, const struct run_ops *ops);
extern void run_stop(struct run *run);
extern void run_receive(const struct ping_msg *msg);
/* lde has paths to probe, or no longer has. */
extern void runs_set_monitoring(bool on);
extern void runs_end(void);

#define TOO_MANY_RUNS "Too many pings and traceroutes are under way"

/* text.c. Each appends lines to a darr. */
extern void text_row(char **text, const struct ping_order *order, json_object *row);
extern void text_summary(char **text, const struct ping_order *order, json_object *summary);

/* command.c and show.c */
extern void ping_install_probe_commands(void);
extern void ping_install_show_commands(void);

/* rpc.c */
extern int ping_rpc(struct nb_cb_rpc_args *args);

#endif /* _LDP_EXT_PING_PARENT_PING_H */
