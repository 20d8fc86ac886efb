// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns what ldpd says to zebra into lines for the driver, and the other way round. A nexthop
 * is the word GATEWAY,IFINDEX,LABEL/LABEL, in which the gateway and the labels may be empty.
 */

#include <zebra.h>

#include <fcntl.h>
#include <linux/if.h>

#include "lib/if.h"
#include "lib/ldp_sync.h"
#include "lib/vrf.h"
#include "lib/zclient.h"

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/tests/sim/sim.h"

static struct zclient *session;

/* The sessions. What no function below takes is written to nowhere. */

STAND_IN(zclient_init);
void sim_zclient_init(struct zclient *client, int type, unsigned short instance,
		      struct zebra_privs_t *privs)
{
	session = client;
	client->sock = -1;
	client->redist_default = type;
}

STAND_IN(zclient_socket_connect);
int sim_zclient_socket_connect(struct zclient *client)
{
	return client->sock = open("/dev/null", O_WRONLY);
}

static void zebra_up(void)
{
	if (session->sock < 0)
		sim_zclient_socket_connect(session);
	session->zebra_connected(session);
	session->zebra_capabilities(&(struct zclient_capabilities){ .mpls_enabled = true });
}

/* The label manager */

STAND_IN(lm_label_manager_connect);
int sim_lm_label_manager_connect(struct zclient *client, int async)
{
	return 0;
}

STAND_IN(lm_get_label_chunk);
int sim_lm_get_label_chunk(struct zclient *client, uint8_t keep, uint32_t base, uint32_t size,
			   uint32_t *start, uint32_t *end)
{
	sim_say("chunk %u %u\n", base, size);
	sim_ask();
	*start = sim_number();
	*end = sim_number();
	return *start ? 0 : -1;
}

STAND_IN(lm_release_label_chunk);
int sim_lm_release_label_chunk(struct zclient *client, uint32_t start, uint32_t end)
{
	sim_say("unchunk %u\n", start);
	return 0;
}

/* From ldpd */

static void say_nexthops(const struct zapi_nexthop *nexthops, size_t count)
{
	for (const struct zapi_nexthop *each = nexthops; each < nexthops + count; each++) {
		if (each->type == NEXTHOP_TYPE_IFINDEX)
			sim_say(" ");
		else if (each->type <= NEXTHOP_TYPE_IPV4_IFINDEX)
			sim_say(" %pI4", &each->gate.ipv4);
		else
			sim_say(" %pI6", &each->gate.ipv6);
		sim_say(",%d,", each->ifindex);
		for (size_t i = 0; i < each->label_num; i++)
			sim_say("%s%u", i ? "/" : "", each->labels[i]);
	}
	sim_say("\n");
}

STAND_IN(zapi_labels_encode);
int sim_zapi_labels_encode(struct stream *s, int command, struct zapi_labels *lsp)
{
	sim_say("lsp %s %u ",
		command == ZEBRA_MPLS_LABELS_ADD      ? "add"
		: command == ZEBRA_MPLS_LABELS_DELETE ? "delete"
						      : "replace",
		lsp->local_label);
	if (CHECK_FLAG(lsp->message, ZAPI_LABELS_FTN))
		sim_say("%pFX", &lsp->route.prefix);
	else
		sim_say("-");
	say_nexthops(lsp->nexthops, lsp->nexthop_num);
	stream_reset(s);
	return 0;
}

STAND_IN(zapi_route_encode);
int sim_zapi_route_encode(uint8_t command, struct stream *s, struct zapi_route *route)
{
	sim_say("route %pFX %u", &route->prefix, route->instance);
	say_nexthops(route->nexthops, route->nexthop_num);
	stream_reset(s);
	return 0;
}

STAND_IN(ext_zapi_encode);
void sim_ext_zapi_encode(struct stream *s, const void *message)
{
	real_ext_zapi_encode(s, message);
	sim_say("extension ");
	sim_say_bytes(STREAM_DATA(s) + ZEBRA_HEADER_SIZE, stream_get_endp(s) - ZEBRA_HEADER_SIZE);
	stream_reset(s);
}

STAND_IN(zclient_send_rnh);
enum zclient_send_status sim_zclient_send_rnh(struct zclient *client, int command,
					      const struct prefix *prefix, safi_t safi,
					      bool connected, bool via_default, vrf_id_t vrf)
{
	sim_say("track %d %pFX\n", command == ZEBRA_NEXTHOP_REGISTER, prefix);
	return ZCLIENT_SEND_SUCCESS;
}

STAND_IN(zebra_redistribute_send);
enum zclient_send_status sim_zebra_redistribute_send(int command, struct zclient *client, afi_t afi,
						     int type, unsigned short instance,
						     vrf_id_t vrf)
{
	if (afi == AFI_IP && type == ZEBRA_ROUTE_ALL)
		sim_say("redistribute %d\n", command == ZEBRA_REDISTRIBUTE_ADD);
	return ZCLIENT_SEND_SUCCESS;
}

STAND_IN(zebra_send_pw);
enum zclient_send_status sim_zebra_send_pw(struct zclient *client, int command, struct zapi_pw *pw)
{
	if (command != ZEBRA_PW_ADD)
		sim_say("pseudowire %s %d\n", pw->ifname, command == ZEBRA_PW_SET);
	return ZCLIENT_SEND_SUCCESS;
}

STAND_IN(zclient_send_opaque);
enum zclient_send_status sim_zclient_send_opaque(struct zclient *client, uint32_t type,
						 const uint8_t *data, size_t len)
{
	const struct ldp_igp_sync_if_state *state = (const void *)data;

	if (type == LDP_IGP_SYNC_IF_STATE_UPDATE)
		sim_say("sync %d %d\n", state->ifindex, state->sync_start);
	return ZCLIENT_SEND_SUCCESS;
}

/* To ldpd */

static void deliver(uint16_t command, size_t header)
{
	stream_set_getp(session->ibuf, header);
	session->handlers[command](command, session, STREAM_READABLE(session->ibuf), VRF_DEFAULT);
}

/* Its name, index, state, MTU, reservable bandwidth or -1, admin groups, and addresses */
static void interface(void)
{
	struct interface *ifp = if_get_by_name(sim_word(), VRF_DEFAULT, VRF_DEFAULT_NAME);
	bool is_new = !ifp->ifindex;
	struct if_link_params *params;
	struct prefix address;
	long long reservable;

	if_set_index(ifp, (ifindex_t)sim_number());
	ifp->flags = IFF_MULTICAST | IFF_BROADCAST |
		     (sim_number() ? IFF_UP | IFF_RUNNING | IFF_LOWER_UP : 0);
	ifp->mtu = sim_number();
	reservable = sim_number();
	params = if_link_params_get(ifp) ?: if_link_params_enable(ifp);
	params->max_rsv_bw = (float)reservable;
	params->admin_grp = sim_number();
	params->lp_status = LP_ADM_GRP | (reservable < 0 ? 0 : LP_MAX_RSV_BW);
	for (const char *word; (word = sim_word());)
		if (str2prefix(word, &address) && !connected_lookup_prefix_exact(ifp, &address))
			connected_add_by_prefix(ifp, &address, NULL);

	if (is_new)
		if_new_via_zapi(ifp);
	if (if_is_up(ifp))
		if_up_via_zapi(ifp);
	else
		if_down_via_zapi(ifp);
}

/* The prefix, the protocol, the metric and the nexthops */
static struct zapi_route *read_route(void)
{
	static struct zapi_route route = { .safi = SAFI_UNICAST };

	str2prefix(sim_word(), &route.prefix);
	route.type = proto_name2num(sim_word());
	route.metric = sim_number();
	route.message = ZAPI_MESSAGE_METRIC | ZAPI_MESSAGE_NEXTHOP;
	route.nexthop_num = 0;
	for (char *word; (word = sim_word());) {
		struct zapi_nexthop *nexthop = &route.nexthops[route.nexthop_num++];
		const char *gateway = strsep(&word, ",");

		memset(nexthop, 0, sizeof(*nexthop));
		nexthop->ifindex = (ifindex_t)strtol(strsep(&word, ","), NULL, 10);
		if (inet_pton(AF_INET, gateway, &nexthop->gate) > 0)
			nexthop->type = NEXTHOP_TYPE_IPV4_IFINDEX;
		else if (inet_pton(AF_INET6, gateway, &nexthop->gate) > 0)
			nexthop->type = NEXTHOP_TYPE_IPV6_IFINDEX;
		else
			nexthop->type = nexthop->ifindex ? NEXTHOP_TYPE_IFINDEX
							 : NEXTHOP_TYPE_BLACKHOLE;
		while (word && word[0])
			nexthop->labels[nexthop->label_num++] = strtol(strsep(&word, "/"), NULL,
								       10);
	}
	return &route;
}

/* With no nexthop, it has gone. */
static void route(void)
{
	struct zapi_route *api = read_route();
	uint8_t command = api->nexthop_num ? ZEBRA_REDISTRIBUTE_ROUTE_ADD
					   : ZEBRA_REDISTRIBUTE_ROUTE_DEL;

	real_zapi_route_encode(command, session->ibuf, api);
	deliver(command, ZEBRA_HEADER_SIZE);
}

/* What is tracked, and the route that it has */
static void tracked(void)
{
	struct prefix match;

	str2prefix(sim_word(), &match);
	session->nexthop_update(vrf_lookup_by_id(VRF_DEFAULT), &match, read_route());
}

static void extension(void)
{
	size_t len;
	const char *bytes = sim_bytes(&len);

	stream_reset(session->ibuf);
	stream_put(session->ibuf, bytes, len);
	deliver(ZEBRA_LDP_EXTENSION, 0);
}

/* The IGP asks whether the link of this name and index is synchronized. */
static void ask_sync(void)
{
	struct ldp_igp_sync_if_state_req request = {};

	strlcpy(request.name, sim_word(), sizeof(request.name));
	request.ifindex = (ifindex_t)sim_number();
	main_imsg_compose_ldpe(IMSG_LDP_SYNC_IF_STATE_REQUEST, 0, &request, sizeof(request));
}

/* A pseudowire's interface, and its status */
static void pseudowire_status(void)
{
	struct zapi_pw_status status = {};

	strlcpy(status.ifname, sim_word(), sizeof(status.ifname));
	status.status = sim_number();
	main_imsg_compose_lde(IMSG_PW_UPDATE, 0, &status, sizeof(status));
}

const struct sim_command sim_zebra_commands[] = {
	{ "zebra", PROC_MAIN, zebra_up },
	{ "interface", PROC_MAIN, interface },
	{ "route", PROC_MAIN, route },
	{ "tracked", PROC_MAIN, tracked },
	{ "extension", PROC_MAIN, extension },
	{ "ask-sync", PROC_MAIN, ask_sync },
	{ "pseudowire-status", PROC_MAIN, pseudowire_status },
	{},
};
