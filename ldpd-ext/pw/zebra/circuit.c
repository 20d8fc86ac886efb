// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Connects each attachment circuit to the pair; see pair.h. A bridge port works the other
 * way round: frames are taken as it sends them, and given to it as if received.
 */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_link.h>
#include <linux/if_packet.h>

#include "lib/privs.h"
#include "lib/typesafe.h"
#include "zebra/interface.h"

#include "ldpd/ext/pw/zebra/bridge.h"
#include "ldpd/ext/pw/zebra/pair.h"
#include "ldpd/ext/pw/zebra/program.h"
#include "ldpd/ext/pw/zebra/tc.h"
#include "ldpd/ext/core/zebra/zebra.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_CIRCUIT, "LDP pseudowire circuit");

#define RETRY_SECONDS 5
#define COUNT_SECONDS 1

PREDECL_RBTREE_UNIQ(circuits);

struct circuit {
	struct circuits_item item;
	struct pw_circuit_msg config;
	bool connected;
	/* The kernel's counters, as far as lde has been told of them */
	uint64_t told[PW_COUNTERS];
};

static int circuit_cmp(const struct circuit *a, const struct circuit *b)
{
	return numcmp(a->config.id, b->config.id);
}

DECLARE_RBTREE_UNIQ(circuits, struct circuit, item, circuit_cmp);

static struct circuits_head circuits = INIT_RBTREE_UNIQ(circuits);
static int promiscuous = -1;
static struct event *retry_timer, *count_timer;

/* Counters */

static void send_counts(struct pw_counts_msg *message)
{
	message->type = EXT_ZAPI_CIRCUIT_COUNTS;
	if (message->count)
		ext_ldpd_send(message, sizeof(*message));
	message->count = 0;
}

static void add_counts(struct pw_counts_msg *message, struct circuit *circuit)
{
	uint64_t now[PW_COUNTERS];

	if (!circuit->connected || !pw_map_count(&circuit->config, now) ||
	    memcmp(now, circuit->told, sizeof(now)) == 0)
		return;
	message->circuits[message->count].id = circuit->config.id;
	for (size_t i = 0; i < PW_COUNTERS; i++)
		message->circuits[message->count].gains[i] = now[i] - circuit->told[i];
	memcpy(circuit->told, now, sizeof(now));
	if (++message->count == array_size(message->circuits))
		send_counts(message);
}

/* zebra has no hook for a port that leaves its bridge. */
static void check_port(struct circuit *circuit)
{
	struct pw_circuit_msg *config = &circuit->config;
	const struct interface *ifp = if_lookup_by_index(config->ifindex, VRF_DEFAULT);
	bool stray = config->bridged && ifp && !IS_ZEBRA_IF_BRIDGE_SLAVE(ifp);

	if (stray == config->stray)
		return;
	config->stray = stray;
	ext_ldpd_send(config, sizeof(*config));
}

static void count_all(struct event *event)
{
	struct pw_counts_msg message = {};
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit) {
		add_counts(&message, circuit);
		check_port(circuit);
	}
	send_counts(&message);
	event_add_timer(zrouter.master, count_all, NULL, COUNT_SECONDS, &count_timer);
}

/* Returns 0 or an errno. */
static int write_entry(struct circuit *circuit)
{
	struct pw_counts_msg message = {};
	int error;

	add_counts(&message, circuit);
	error = pw_map_put(&circuit->config);
	memset(circuit->told, 0, sizeof(circuit->told));
	send_counts(&message);
	return error;
}

/* Circuits */

static struct tc_filter circuit_filter(ifindex_t ifindex, bool bridged)
{
	return (struct tc_filter){ ifindex,   bridged,	       "matchall",
				   ETH_P_ALL, EXT_TC_PRIORITY, EXT_TC_HANDLE };
}

/* By a packet socket, so that the kernel undoes it if zebra dies. */
static void set_promiscuous(ifindex_t ifindex, bool on)
{
	struct packet_mreq membership = { .mr_ifindex = ifindex, .mr_type = PACKET_MR_PROMISC };

	frr_with_privs (&zserv_privs) {
		if (promiscuous < 0)
			promiscuous = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0);
		if (promiscuous >= 0)
			setsockopt(promiscuous, SOL_PACKET,
				   on ? PACKET_ADD_MEMBERSHIP : PACKET_DROP_MEMBERSHIP, &membership,
				   sizeof(membership));
	}
}

static const char *connect_circuit(struct circuit *circuit, const char **why)
{
	const struct pw_circuit_msg *config = &circuit->config;
	struct tc_filter filter = circuit_filter(config->ifindex, config->bridged);
	int error = write_entry(circuit);
	struct tc_request request;

	if (error) {
		*why = safe_strerror(error);
		return "write to a BPF map";
	}
	/* The operator's own "ingress" qdisc will do for a circuit, but has no egress side. */
	if (ext_tc_add_clsact(config->ifindex) && config->bridged)
		return "add a clsact qdisc to the interface";
	tc_filter_begin(&request, &filter);
	tc_set_mark(&request, PW_MARK | config->exit_label);
	if (tc_filter_finish(&request, pw_pair))
		return "add a tc filter of priority 65000 (needs cls_matchall and act_skbedit)";

	if (config->bridged)
		pw_bridge_isolate(config->ifindex, true);
	else
		set_promiscuous(config->ifindex, true);
	circuit->connected = true;
	event_add_timer(zrouter.master, count_all, NULL, COUNT_SECONDS, &count_timer);
	return NULL;
}

static void disconnect_circuit(struct circuit *circuit)
{
	const struct pw_circuit_msg *config = &circuit->config;
	struct tc_filter filter = circuit_filter(config->ifindex, config->bridged);

	if (circuit->connected)
		ext_tc_delete(&filter);
	if (circuit->connected && config->bridged) {
		pw_bridge_flush(config->ifindex);
		pw_bridge_isolate(config->ifindex, false);
	} else if (circuit->connected) {
		set_promiscuous(config->ifindex, false);
	}
	circuit->connected = false;
	pw_map_delete(config);
	ext_tc_drop_clsact(config->ifindex, false);
}

static void retry(struct event *event);

static void try_circuit(struct circuit *circuit)
{
	const char *why, *no_pair = pw_pair_open(&why);
	const char *failure = no_pair ? no_pair : connect_circuit(circuit, &why);
	struct pw_circuit_msg *answer = &circuit->config;

	answer->obstacle[0] = '\0';
	if (failure) {
		snprintf(answer->obstacle, sizeof(answer->obstacle), "zebra cannot %s: %s", failure,
			 why);
		disconnect_circuit(circuit);
		event_add_timer(zrouter.master, retry, NULL, RETRY_SECONDS, &retry_timer);
	}
	if (no_pair)
		pw_pair_close();
	ext_ldpd_send(answer, sizeof(*answer));
}

static void retry(struct event *event)
{
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit)
		if (!circuit->connected)
			try_circuit(circuit);
}

static void circuit_free(struct circuit *circuit)
{
	disconnect_circuit(circuit);
	circuits_del(&circuits, circuit);
	XFREE(MTYPE_EXT_CIRCUIT, circuit);
	if (circuits_count(&circuits))
		return;
	event_cancel(&retry_timer);
	event_cancel(&count_timer);
	pw_pair_close();
	if (promiscuous >= 0)
		close(promiscuous);
	promiscuous = -1;
}

static void change_circuit(struct circuit *circuit, const struct pw_circuit_msg *config)
{
	bool goes_down = circuit->config.room && !config->room;

	circuit->config.options = config->options;
	circuit->config.room = config->room;
	if (!circuit->connected)
		return;
	if (goes_down && config->bridged)
		pw_bridge_flush(config->ifindex);
	if (write_entry(circuit)) {
		disconnect_circuit(circuit);
		try_circuit(circuit);
	}
}

static void circuit_received(const void *message)
{
	struct circuit key = { .config = *(const struct pw_circuit_msg *)message };
	struct circuit *circuit = circuits_find(&circuits, &key);

	if (circuit && key.config.ifindex)
		change_circuit(circuit, &key.config);
	else if (circuit)
		circuit_free(circuit);
	if (circuit || !key.config.ifindex)
		return;

	circuit = XMALLOC(MTYPE_EXT_CIRCUIT, sizeof(*circuit));
	*circuit = key;
	circuits_add(&circuits, circuit);
	if (mpls_enabled)
		try_circuit(circuit);
}

/* Someone else has deleted the pair. */
static int interface_deleted(struct interface *ifp)
{
	struct circuit *circuit;

	if (!pw_pair || !strmatch(ifp->name, PW_DEVICE) ||
	    (ifindex_t)if_nametoindex(PW_DEVICE) == pw_pair)
		return 0;
	frr_each (circuits, &circuits, circuit)
		disconnect_circuit(circuit);
	pw_pair_close();
	event_add_timer(zrouter.master, retry, NULL, 0, &retry_timer);
	return 0;
}

/* A new port has none of the flags of an earlier one. */
static int interface_bridged(struct interface *ifp)
{
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit)
		if (circuit->config.bridged && circuit->connected &&
		    circuit->config.ifindex == ifp->ifindex)
			pw_bridge_isolate(ifp->ifindex, true);
	return 0;
}

static void client_gone(void)
{
	while (circuits_count(&circuits))
		circuit_free(circuits_first(&circuits));
}

/* The pair is made first and removed last, so if it is there, an earlier zebra was killed. */
static void clean_up(void)
{
	pw_pair = (ifindex_t)if_nametoindex(PW_DEVICE);
	if (!pw_pair)
		return;
	ext_tc_delete_everywhere(circuit_filter(0, false));
	ext_tc_delete_everywhere(circuit_filter(0, true));
	pw_pair_close();
}

static void init(void)
{
	clean_up();
	ext_ldpd_listen(EXT_ZAPI_CIRCUIT, sizeof(struct pw_circuit_msg), circuit_received);
	ext_ldpd_listen(EXT_ZAPI_BRIDGE_FORGET, sizeof(struct pw_forget_msg), pw_bridge_forget);
	hook_register(zebra_if_bridged, interface_bridged);
	hook_register(if_del, interface_deleted);
}

static const struct ext_zebra_plugin plugin = {
	.init = init,
	.client_gone = client_gone,
};
EXT_ZEBRA_PLUGIN(plugin);
