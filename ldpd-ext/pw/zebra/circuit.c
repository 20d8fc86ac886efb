// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The T-PE's data plane. All circuits share one veth pair, ldp-pw0 and ldp-pw1.
 *
 * In: a filter on the circuit puts the entry label on each frame and sends it
 * into ldp-pw0. ldp-pw1 takes MPLS input, so the label table does the rest.
 * Out: the label table sends the exit label into ldp-pw0, and a filter on ldp-pw1
 * strips it and sends the frame out of the circuit. Core interfaces get no filter.
 *
 * A bridge port works the other way round: frames are taken as it sends them,
 * and given to it as if received. For that they cross the pair once more, marked,
 * so that the kernel reads their Ethernet header afresh.
 */

#include <zebra.h>

#include <fcntl.h>
#include <sys/ioctl.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <linux/if_ether.h>
#include <linux/if_link.h>
#include <linux/if_packet.h>
#include <linux/veth.h>

#include "lib/privs.h"
#include "lib/typesafe.h"
#include "zebra/interface.h"

#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/tc.h"
#include "ldpd/ext/core/zebra/zebra.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_CIRCUIT, "LDP pseudowire circuit");

#define FAR_DEVICE "ldp-pw1"
/* After the operator's own filters, with a handle that tells ours from theirs */
#define CIRCUIT_PRIORITY 65000
#define CIRCUIT_HANDLE	 0x4c4450
#define MARK_BASE	 0x4c400000
#define RETRY_SECONDS	 5

static const uint8_t near_mac[ETH_ALEN] = { 0x02, 'L', 'D', 'P', 0, 0 };
static const uint8_t far_mac[ETH_ALEN] = { 0x02, 'L', 'D', 'P', 0, 1 };

PREDECL_RBTREE_UNIQ(circuits);

struct circuit {
	struct circuits_item item;
	struct pw_circuit_msg config;
	/* How many of the steps of connect_circuit() have been taken */
	unsigned int steps;
	bool had_gro;
};

static int circuit_cmp(const struct circuit *a, const struct circuit *b)
{
	return numcmp(a->config.id, b->config.id);
}

DECLARE_RBTREE_UNIQ(circuits, struct circuit, item, circuit_cmp);

static struct circuits_head circuits = INIT_RBTREE_UNIQ(circuits);
static ifindex_t near, far;
static int promiscuous = -1;
static struct event *retry_timer;

/* The pair */

static void describe_end(struct ext_netlink *request, const char *name, const uint8_t *mac)
{
	ext_netlink_put_string(request, IFLA_IFNAME, name);
	ext_netlink_put(request, IFLA_ADDRESS, mac, ETH_ALEN);
	ext_netlink_put32(request, IFLA_MTU, ETH_MAX_MTU);
}

static int create_pair(void)
{
	struct rtattr *info, *data, *peer;
	struct ext_netlink request;

	ext_netlink_begin(&request, RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
			  sizeof(struct ifinfomsg));
	describe_end(&request, PW_DEVICE, near_mac);
	info = ext_netlink_nest(&request, IFLA_LINKINFO);
	ext_netlink_put_string(&request, IFLA_INFO_KIND, "veth");
	data = ext_netlink_nest(&request, IFLA_INFO_DATA);
	peer = ext_netlink_nest(&request, VETH_INFO_PEER);
	request.header.nlmsg_len += sizeof(struct ifinfomsg);
	describe_end(&request, FAR_DEVICE, far_mac);
	nl_attr_nest_end(&request.header, peer);
	nl_attr_nest_end(&request.header, data);
	nl_attr_nest_end(&request.header, info);
	return ext_netlink_talk(&request, NULL, NULL);
}

/* RTM_SETLINK brings it up. */
static int change_link(uint16_t type, ifindex_t ifindex)
{
	struct ext_netlink request;
	struct ifinfomsg *link = ext_netlink_begin(&request, type, 0, sizeof(*link));

	link->ifi_index = ifindex;
	link->ifi_flags = link->ifi_change = IFF_UP;
	return ext_netlink_talk(&request, NULL, NULL);
}

static bool switch_on(const char *path)
{
	bool done = false;
	int fd;

	frr_with_privs (&zserv_privs) {
		fd = open(path, O_WRONLY | O_CLOEXEC);
		done = fd >= 0 && write(fd, "1", 1) == 1;
		if (fd >= 0)
			close(fd);
	}
	return done;
}

static void close_pair(void)
{
	if (near)
		change_link(RTM_DELLINK, near);
	near = far = 0;
	if (promiscuous >= 0)
		close(promiscuous);
	promiscuous = -1;
}

/* Returns NULL, or what could not be done. */
static const char *open_pair(void)
{
	if (near)
		return NULL;
	if (create_pair())
		return "make the veth pair " PW_DEVICE;

	near = (ifindex_t)if_nametoindex(PW_DEVICE);
	far = (ifindex_t)if_nametoindex(FAR_DEVICE);
	switch_on("/proc/sys/net/ipv6/conf/" PW_DEVICE "/disable_ipv6");
	switch_on("/proc/sys/net/ipv6/conf/" FAR_DEVICE "/disable_ipv6");
	if (!switch_on("/proc/sys/net/mpls/conf/" FAR_DEVICE "/input"))
		return "turn on MPLS input (needs mpls_router)";
	if (tc_add_clsact(near) || tc_add_clsact(far))
		return "add a clsact qdisc (needs sch_ingress)";
	if (change_link(RTM_SETLINK, near) || change_link(RTM_SETLINK, far))
		return "bring up " PW_DEVICE;
	return NULL;
}

/* Circuits */

static struct tc_filter circuit_filter(ifindex_t ifindex, bool bridged)
{
	return (struct tc_filter){ ifindex,   bridged,		"matchall",
				   ETH_P_ALL, CIRCUIT_PRIORITY, CIRCUIT_HANDLE };
}

static struct tc_filter label_filter(const struct pw_circuit_msg *config)
{
	return (struct tc_filter){ far, false, "flower", ETH_P_MPLS_UC, 1, config->exit_label };
}

static struct tc_filter mark_filter(const struct pw_circuit_msg *config)
{
	return (struct tc_filter){
		near, false, "fw", ETH_P_ALL, 1, MARK_BASE | config->exit_label
	};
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

/* The kernel cannot split a merged frame once it has a label. Returns true if this changed it. */
static bool set_gro(ifindex_t ifindex, bool on)
{
	struct ethtool_value value = { ETHTOOL_GGRO };
	struct ifreq request = { .ifr_data = (void *)&value };
	bool changed = false;

	frr_with_privs (&zserv_privs) {
		if (if_indextoname(ifindex, request.ifr_name) &&
		    ioctl(promiscuous, SIOCETHTOOL, &request) == 0 && !!value.data != on) {
			value = (struct ethtool_value){ ETHTOOL_SGRO, on };
			changed = ioctl(promiscuous, SIOCETHTOOL, &request) == 0;
		}
	}
	return changed;
}

/* Split horizon (RFC 4762, 4.4): the bridge passes no frame from one isolated port to another. */
static void set_isolated(ifindex_t ifindex, uint8_t on)
{
	struct ext_netlink request;
	struct ifinfomsg *link = ext_netlink_begin(&request, RTM_SETLINK, 0, sizeof(*link));
	struct rtattr *port;

	link->ifi_family = AF_BRIDGE;
	link->ifi_index = ifindex;
	port = ext_netlink_nest(&request, IFLA_PROTINFO | NLA_F_NESTED);
	ext_netlink_put(&request, IFLA_BRPORT_ISOLATED, &on, sizeof(on));
	nl_attr_nest_end(&request.header, port);
	ext_netlink_talk(&request, NULL, NULL);
}

static const char *connect_circuit(struct circuit *circuit)
{
	const struct pw_circuit_msg *config = &circuit->config;
	struct tc_filter filter = label_filter(config);
	struct tc_request request;

	tc_filter_begin(&request, &filter);
	tc_decapsulate(&request);
	if (config->bridged)
		tc_set_mark(&request, mark_filter(config).handle);
	if (tc_filter_finish(&request, config->bridged ? far : config->ifindex, false))
		return "add a tc filter (needs cls_flower and act_{vlan,mpls,mirred,skbedit})";
	circuit->steps++;

	if (config->bridged) {
		filter = mark_filter(config);
		tc_filter_begin(&request, &filter);
		tc_set_mark(&request, 0);
		if (tc_filter_finish(&request, config->ifindex, true))
			return "add a tc filter (needs cls_fw)";
		set_isolated(config->ifindex, true);
	} else {
		set_promiscuous(config->ifindex, true);
		circuit->had_gro = set_gro(config->ifindex, false);
	}
	circuit->steps++;

	/* The operator's own "ingress" qdisc will do for a circuit, but has no egress side. */
	if (tc_add_clsact(config->ifindex) && config->bridged)
		return "add a clsact qdisc to the interface";
	filter = circuit_filter(config->ifindex, config->bridged);
	tc_filter_begin(&request, &filter);
	tc_encapsulate(&request, config->entry_label, far_mac, near_mac);
	if (tc_filter_finish(&request, near, false))
		return "add a tc filter of priority 65000 to the interface (needs cls_matchall)";
	circuit->steps++;
	return NULL;
}

static void disconnect_circuit(struct circuit *circuit)
{
	const struct pw_circuit_msg *config = &circuit->config;
	const struct tc_filter filters[] = { label_filter(config), mark_filter(config),
					     circuit_filter(config->ifindex, config->bridged) };

	if (config->bridged && circuit->steps >= 2)
		set_isolated(config->ifindex, false);
	if (circuit->had_gro)
		set_gro(config->ifindex, true);
	circuit->had_gro = false;
	for (; circuit->steps; circuit->steps--) {
		if (circuit->steps == 2 && !config->bridged)
			set_promiscuous(config->ifindex, false);
		else
			tc_filter_delete(&filters[circuit->steps - 1]);
	}
}

static void retry(struct event *event);

static void try_circuit(struct circuit *circuit)
{
	const char *no_pair = open_pair(), *failure = no_pair ? no_pair : connect_circuit(circuit);
	struct pw_circuit_msg *answer = &circuit->config;

	answer->obstacle[0] = '\0';
	if (failure) {
		snprintf(answer->obstacle, sizeof(answer->obstacle), "zebra cannot %s: %s", failure,
			 ext_netlink_error());
		disconnect_circuit(circuit);
		event_add_timer(zrouter.master, retry, NULL, RETRY_SECONDS, &retry_timer);
	}
	if (no_pair)
		close_pair();
	ext_ldpd_send(answer, sizeof(*answer));
}

static void retry(struct event *event)
{
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit)
		if (!circuit->steps)
			try_circuit(circuit);
}

static void circuit_free(struct circuit *circuit)
{
	disconnect_circuit(circuit);
	circuits_del(&circuits, circuit);
	XFREE(MTYPE_EXT_CIRCUIT, circuit);
	if (!circuits_count(&circuits)) {
		EVENT_OFF(retry_timer);
		close_pair();
	}
}

static void circuit_received(const void *message)
{
	struct circuit key = { .config = *(const struct pw_circuit_msg *)message };
	struct circuit *circuit = circuits_find(&circuits, &key);

	if (circuit)
		circuit_free(circuit);
	if (!key.config.ifindex)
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

	if (!near || !strmatch(ifp->name, PW_DEVICE) ||
	    (ifindex_t)if_nametoindex(PW_DEVICE) == near)
		return 0;
	frr_each (circuits, &circuits, circuit)
		disconnect_circuit(circuit);
	close_pair();
	event_add_timer(zrouter.master, retry, NULL, 0, &retry_timer);
	return 0;
}

/* A new port has none of the flags of an earlier one. */
static int interface_bridged(struct interface *ifp)
{
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit)
		if (circuit->config.bridged && circuit->steps &&
		    circuit->config.ifindex == ifp->ifindex)
			set_isolated(ifp->ifindex, true);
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
	struct if_nameindex *names;

	near = (ifindex_t)if_nametoindex(PW_DEVICE);
	if (!near)
		return;

	names = if_nameindex();
	for (const struct if_nameindex *name = names; name && name->if_index; name++) {
		for (int bridged = 0; bridged < 2; bridged++) {
			struct tc_filter filter = circuit_filter((ifindex_t)name->if_index,
								 bridged);

			tc_filter_delete(&filter);
		}
	}
	if (names)
		if_freenameindex(names);
	close_pair();
}

static void init(void)
{
	clean_up();
	ext_ldpd_listen(EXT_ZAPI_CIRCUIT, sizeof(struct pw_circuit_msg), circuit_received);
	hook_register(zebra_if_bridged, interface_bridged);
	hook_register(if_del, interface_deleted);
}

static const struct ext_zebra_plugin plugin = {
	.init = init,
	.client_gone = client_gone,
};
EXT_ZEBRA_PLUGIN(plugin);
