// SPDX-License-Identifier: GPL-2.0-or-later
/* The pings and traceroutes that lde is making, and their results. */

#include <zebra.h>

#include "lib/network.h"

#include "ldpd/ext/ping/parent/ping.h"

#define MOST_RUNS 16

DECLARE_DLIST(runs, struct run, item);

static struct runs_head runs = INIT_DLIST(runs);
static bool monitoring;

struct run *run_start(const struct ping_order *order, const struct run_ops *ops)
{
	static uint32_t last_handle;
	struct run *run;

	if (runs_count(&runs) == MOST_RUNS)
		return NULL;
	if (!last_handle)
		last_handle = frr_weak_random();
	run = XCALLOC(MTYPE_LSP_PING, sizeof(*run));
	*run = (struct run){ .ops = ops,
			     .order = *order,
			     .handle = ++last_handle,
			     .rows = json_object_new_array(),
			     .fd = -1 };
	runs_add_tail(&runs, run);
	listener_open_ports(run->order.ports);
	ping_send(&(struct ping_msg){ PING_START, run->handle }, &run->order, sizeof(run->order));
	return run;
}

void run_stop(struct run *run)
{
	ping_send(&(struct ping_msg){ PING_STOP, run->handle }, NULL, 0);
}

static void close_if_idle(void)
{
	if (runs_count(&runs) || monitoring)
		return;
	listener_close_ports();
	sender_stop();
}

void runs_set_monitoring(bool on)
{
	uint16_t ports[2];

	monitoring = on;
	close_if_idle();
	if (!on)
		return;
	listener_open_ports(ports);
	ping_send(&(struct ping_msg){ PING_PORTS }, ports, sizeof(ports));
}

static void run_end(struct run *run, json_object *summary, const char *refusal)
{
	if (summary)
		json_object_object_add(summary, "probe", json_object_get(run->rows));
	event_cancel(&run->event);
	run->ops->end(run, summary, refusal);

	json_object_free(summary);
	json_object_free(run->rows);
	runs_del(&runs, run);
	XFREE(MTYPE_LSP_PING, run);
	close_if_idle();
}

void run_receive(const struct ping_msg *msg)
{
	const char *text = (const char *)msg->data;
	json_object *row;
	struct run *run;

	frr_each (runs, &runs, run)
		if (run->handle == msg->handle)
			break;
	if (run && msg->type == PING_ROW) {
		row = json_tokener_parse(text);
		json_object_array_add(run->rows, row);
		if (run->ops->row)
			run->ops->row(run, row);
	} else if (run) {
		run_end(run, msg->type == PING_SUMMARY ? json_tokener_parse(text) : NULL, text);
	}
}

void runs_end(void)
{
	while (runs_count(&runs))
		run_end(runs_first(&runs), NULL, "ldpd is stopping");
	runs_set_monitoring(false);
}
