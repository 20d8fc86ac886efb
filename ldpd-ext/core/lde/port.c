// SPDX-License-Identifier: GPL-2.0-or-later
/* Gathers the ports that the features name, tells zebra what has changed, and keeps its reports. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, PORT, "Customer's port");

DEFINE_HOOK(ext_ports_wanted, (), ());

/* So long after a new ldpd has last been given configuration, zebra may open the other ports. */
#define COMPLETE_SECONDS 60

/* A review looks at every port, so with many it waits for more causes. */
#define REVIEW_MS 1

PREDECL_RBTREE_UNIQ(ports);

struct port {
	struct ports_item item;
	char name[IFNAMSIZ];
	struct ext_port_msg wanted, sent;
	struct ext_label_set_head configured, given;
	struct ext_port_report_msg report;
};

static int port_cmp(const struct port *a, const struct port *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(ports, struct port, item, port_cmp);

static struct ports_head ports = INIT_RBTREE_UNIQ(ports);
static struct event *review_event, *complete_timer;
static uint32_t forbidden[2];
static bool complete;

static struct port *port_find(const char *name)
{
	struct port key;

	strlcpy(key.name, name, sizeof(key.name));
	return ports_find(&ports, &key);
}

static struct port *port_get(const char *name)
{
	struct port *port = port_find(name);

	if (!port) {
		port = XCALLOC(MTYPE_PORT, sizeof(*port));
		strlcpy(port->name, name, sizeof(port->name));
		ports_add(&ports, port);
	}
	return port;
}

static struct port *claimed(const char *name)
{
	struct port *port = port_find(name);

	return port && port->wanted.roles ? port : NULL;
}

static void port_free(struct port *port)
{
	ext_label_set_free(&port->configured);
	ext_label_set_free(&port->given);
	ports_del(&ports, port);
	XFREE(MTYPE_PORT, port);
}

/* Gathering */

struct ext_port_msg *ext_port_claim(const char *name, enum ext_role role)
{
	struct port *port = port_get(name);

	port->wanted.roles |= role;
	return &port->wanted;
}

void ext_port_allow(const char *name, uint32_t low, uint32_t high, unsigned int uses)
{
	if (claimed(name))
		ext_label_set_allow(&claimed(name)->configured, low, high, uses);
}

void ext_ports_forbid(uint32_t low, uint32_t high)
{
	forbidden[0] = low;
	forbidden[1] = high;
}

struct ext_label_set_head *ext_port_given(const char *name)
{
	return claimed(name) ? &claimed(name)->given : NULL;
}

static void read_exceptions(void)
{
	ext_config_each (entry, ext_settings.root, "accept-labels")
		ext_port_allow(ext_config_string(entry, "interface"),
			       ext_config_number(entry, "low", 0),
			       ext_config_number(entry, "high", 0),
			       (ext_config_flag(entry, "beneath") ? 0 : 1U << EXT_ON_TOP) |
				       1U << EXT_BENEATH);
	ext_config_each (entry, ext_settings.root, "accept-ip")
		if (claimed(ext_config_string(entry, "interface")))
			claimed(ext_config_string(entry, "interface"))->wanted.takes_ip = true;
}

/* Sending */

static void send_port(struct port *port, bool afresh)
{
	struct ext_port_msg *wanted = &port->wanted;
	bool is_news;

	wanted->type = EXT_ZAPI_PORT;
	memcpy(wanted->name, port->name, sizeof(wanted->name));
	if (CHECK_FLAG(wanted->roles, EXT_ROLE_BORDER)) {
		wanted->forbidden_low = forbidden[0];
		wanted->forbidden_high = forbidden[1];
	}
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both began as zeros */
	is_news = afresh || memcmp(wanted, &port->sent, sizeof(*wanted)) != 0;
	if ((wanted->roles || port->sent.roles) && is_news)
		ext_zapi_send(wanted);
	memcpy(&port->sent, wanted, sizeof(*wanted));
	ext_label_set_send(&port->configured, port->name, EXT_FROM_CONFIG, afresh, ext_zapi_send);
	ext_label_set_send(&port->given, port->name, EXT_FROM_LDP, afresh, ext_zapi_send);
	if (!wanted->roles && !port->report.roles)
		port_free(port);
}

void ext_ports_send_given(void)
{
	struct port *port;

	frr_each (ports, &ports, port)
		if (CHECK_FLAG(port->sent.roles, EXT_ROLE_BORDER))
			ext_label_set_send(&port->given, port->name, EXT_FROM_LDP, false,
					   ext_zapi_send);
}

static void review(struct event *event)
{
	struct port *port;

	event_cancel(&review_event);
	/* zebra still has the ports of the last ldpd, with labels that we have yet to take back. */
	if (ext_recovery == EXT_LISTENING)
		return;
	ext_ports_forbid(0, 0);
	frr_each (ports, &ports, port) {
		memset(&port->wanted, 0, sizeof(port->wanted));
		ext_label_set_clear(&port->configured);
		ext_label_set_clear(&port->given);
	}
	hook_call(ext_ports_wanted);
	read_exceptions();
	frr_each_safe (ports, &ports, port)
		send_port(port, false);
}

void ext_ports_review(void)
{
	if (ext_settings.root)
		event_add_timer_msec(master, review, NULL, REVIEW_MS + ports_count(&ports) / 20,
				     &review_event);
}

static void say_complete(struct event *event)
{
	if (ext_recovery == EXT_LISTENING)
		return;
	complete = true;
	review(NULL);
	ext_zapi_send(&(struct ext_port_msg){ EXT_ZAPI_PORT });
}

uint32_t ext_ports_least_mtu(enum ext_role role)
{
	uint32_t least = UINT32_MAX;
	struct port *port;

	frr_each (ports, &ports, port) {
		const struct ext_interface *interface = port->wanted.roles & role
								? ext_interface_by_name(port->name)
								: NULL;

		if (interface)
			least = MIN(least, interface->mtu);
	}
	return least;
}

bool ext_ports_are_complete(void)
{
	return complete;
}

static void loaded(const struct ext_ipc *ipc)
{
	event_cancel(&complete_timer);
	if (!complete)
		event_add_timer(master, say_complete, NULL, COMPLETE_SECONDS, &complete_timer);
}

void ext_ports_configure(void)
{
	if (ext_settings.root || ports_count(&ports))
		review(NULL);
	if (ext_settings.root || complete_timer)
		loaded(NULL);
}

void ext_ports_replay(void)
{
	struct port *port;

	frr_each_safe (ports, &ports, port) {
		port->report.roles = 0;
		send_port(port, true);
	}
	if (complete)
		say_complete(NULL);
}

/* State */

static void reported(const void *message)
{
	const struct ext_port_report_msg *report = message;
	struct port *port = port_get(report->name);

	port->report = *report;
	if (!port->sent.roles && !report->roles)
		port_free(port);
}

static const char *why_open(const struct port *port)
{
	if (!port->report.roles)
		return ext_kernel_has_zebra()
			       ? "the interface does not exist, or zebra has yet to answer"
			       : "zebra is not running";
	if (port->report.obstacle[0])
		return port->report.obstacle;
	return port->report.routed ? "the bridge has an address or a VRF" : NULL;
}

void ext_ports_state(struct ext_state *state)
{
	static const char *const names[] = { "circuit",		"vpls-bridge", "vpls-member",
					     "vpls-pseudowire", "origin",      "exit",
					     "border" };
	struct port *port;

	ext_state_each (state, ports, &ports, port, name) {
		const uint64_t *counters = port->report.counters;
		json_object *row = json_object_new_object(), *roles;

		json_object_string_add(row, "name", port->name);
		roles = ext_json_array(row, "role");
		for (size_t i = 0; i < array_size(names); i++)
			if (CHECK_FLAG(port->sent.roles | port->report.roles, 1U << i))
				json_array_string_add(roles, names[i]);
		json_object_string_add(row, "status", why_open(port) ? "open" : "closed");
		if (why_open(port))
			json_object_string_add(row, "reason", why_open(port));
		json_object_int_add(row, "drops", (int64_t)counters[EXT_DROPS]);
		if (counters[EXT_LAST_LABEL])
			json_object_int_add(row, "last-refused-label",
					    (int64_t)counters[EXT_LAST_LABEL] - 1);
		ext_state_add(state, row);
	}
}

void ext_ports_init(void)
{
	ext_zapi_listen(EXT_ZAPI_PORT_REPORT, reported);
	ext_ipc_listen(EXT_IPC_FILE_LOADED, loaded);
}

void ext_ports_fini(void)
{
	event_cancel(&review_event);
	event_cancel(&complete_timer);
	while (ports_count(&ports))
		port_free(ports_first(&ports));
}
