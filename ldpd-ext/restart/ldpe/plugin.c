// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart in the sessions: the TLV, how each has ended, and what the IGP is told. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/ifindexes.h"
#include "ldpd/ext/restart/common/feature.h"
#include "ldpd/ext/restart/ldpe/sync.h"

DEFINE_MTYPE_STATIC(LDP_EXT, RESTART_SESSION, "Graceful restart of a session");

PREDECL_RBTREE_UNIQ(neighbors);

/* It lasts from an Initialization until the session has ended and nothing of it is kept. */
struct neighbor {
	struct neighbors_item item;
	struct in_addr id;
	struct restart_times sent, received;
	bool failed;
	/* lde keeps what its last session left, and these links count as synchronized; a darr. */
	bool kept;
	ifindex_t *links;
	struct event *hello_timer;
};

static int neighbor_cmp(const struct neighbor *a, const struct neighbor *b)
{
	return numcmp(a->id.s_addr, b->id.s_addr);
}

DECLARE_RBTREE_UNIQ(neighbors, struct neighbor, item, neighbor_cmp);

static struct neighbors_head neighbors = INIT_RBTREE_UNIQ(neighbors);
static struct restart_wire_config config;
static struct timeval configured_at;
static struct event *hello_timer;
static bool lde_has_spoken, exiting;

static struct neighbor *neighbor_find(struct in_addr id)
{
	return neighbors_find(&neighbors, &(struct neighbor){ .id = id });
}

static struct neighbor *neighbor_get(struct in_addr id)
{
	struct neighbor *neighbor = neighbor_find(id);

	if (!neighbor) {
		neighbor = XCALLOC(MTYPE_RESTART_SESSION, sizeof(*neighbor));
		neighbor->id = id;
		neighbors_add(&neighbors, neighbor);
	}
	return neighbor;
}

static void neighbor_free(struct neighbor *neighbor)
{
	event_cancel(&neighbor->hello_timer);
	darr_free(neighbor->links);
	neighbors_del(&neighbors, neighbor);
	XFREE(MTYPE_RESTART_SESSION, neighbor);
}

static bool is_on_for(const struct nbr *nbr)
{
	return ext_session_features(nbr) & ext_feature_bit(&restart_feature);
}

/* The TLV */

static uint32_t recovery_ms(const struct neighbor *neighbor)
{
	if (config.recovering)
		return MAX(config.remaining_ms - monotime_since(&configured_at, NULL) / 1000, 1);
	return neighbor->kept ? config.recovery_seconds * 1000 : 0;
}

static int init_sending(struct nbr *nbr, struct ibuf *tlvs)
{
	struct neighbor *neighbor;
	struct stream *s;

	if (!is_on_for(nbr))
		return 0;
	neighbor = neighbor_get(nbr->id);
	neighbor->sent = (struct restart_times){ true, config.reconnect_seconds * 1000,
						 recovery_ms(neighbor) };
	s = stream_new(RESTART_TLV_SIZE);
	restart_encode(s, &neighbor->sent);
	ibuf_add(tlvs, STREAM_DATA(s), stream_get_endp(s));
	stream_free(s);
	return 0;
}

static int capabilities_received(struct nbr *nbr, const char *header)
{
	struct restart_times times;
	struct ext_msg msg;
	uint32_t error;

	ext_msg_open(&msg, header);
	if (msg.type != MSG_TYPE_INIT || nbr->state == NBR_STA_PRESENT)
		return 0;
	error = restart_decode(&msg, &times);
	if (error && is_on_for(nbr))
		session_shutdown(nbr, error, htonl(msg.id), htons(msg.type));
	if (!times.present)
		return 0;
	neighbor_get(nbr->id)->received = times;
	ext_session_get(nbr)->implied |= ext_feature_bit(&restart_feature);
	return 0;
}

/* Only an Initialization can carry the TLV. A neighbor without the feature keeps its session. */
static int session_changed(struct nbr *nbr)
{
	const struct neighbor *neighbor = neighbor_find(nbr->id);

	if (!is_on_for(nbr) ||
	    !(ext_session_announced(ext_session_get(nbr)) & ext_feature_bit(&restart_feature)) ||
	    (neighbor && neighbor->sent.present &&
	     (neighbor->sent.reconnect_ms || !config.reconnect_seconds)))
		return 0;
	zlog_notice("lsr-id %pI4: restarting the session to offer graceful restart", &nbr->id);
	session_shutdown(nbr, S_SHUTDOWN, 0, 0);
	return 0;
}

/* The end of a session */

static bool is_agreed(const struct neighbor *neighbor, const struct nbr *nbr)
{
	return neighbor && neighbor->sent.present && neighbor->received.present && is_on_for(nbr);
}

/* A router that restarts may only fall silent. One that means to return sends no Shutdown. */
static int session_failing(struct nbr *nbr, uint32_t status)
{
	struct neighbor *neighbor = neighbor_find(nbr->id);

	if (!is_agreed(neighbor, nbr))
		return 0;
	neighbor->failed |= status != S_KEEPALIVE_TMR && status != S_HOLDTIME_EXP;
	return exiting && neighbor->sent.reconnect_ms && config.reconnect_seconds;
}

static void note_links(struct neighbor *neighbor, struct nbr *nbr)
{
	struct adj *adj;

	RB_FOREACH (adj, nbr_adj_head, &nbr->adj_tree)
		if (adj->source.type == HELLO_LINK &&
		    adj->source.link.ia->iface->ldp_sync.state == LDP_SYNC_STA_ACH)
			*darr_append_mt(neighbor->links, MTYPE_RESTART_SESSION) =
				adj->source.link.ia->iface->ifindex;
}

/* A restarted neighbor can do nothing until it has heard a Hello. */
static void call_back(struct event *event)
{
	struct neighbor *neighbor = EVENT_ARG(event);
	struct nbr *nbr = nbr_find_ldpid(neighbor->id.s_addr);
	struct adj *adj;

	if (!neighbor->kept || !nbr || nbr->state == NBR_STA_OPER)
		return;
	RB_FOREACH (adj, nbr_adj_head, &nbr->adj_tree)
		send_hello(adj->source.type, adj->source.link.ia, adj->source.target);
	event_add_timer(master, call_back, neighbor, 1, &neighbor->hello_timer);
}

static int state_changed(struct nbr *nbr, int old_state)
{
	struct neighbor *neighbor = neighbor_find(nbr->id);
	struct restart_session session = { nbr->id };

	if (is_agreed(neighbor, nbr)) {
		session.times = neighbor->received;
		session.interrupted = old_state == NBR_STA_OPER && !neighbor->failed &&
				      session.times.reconnect_ms;
	}
	if (old_state == NBR_STA_OPER && !session.interrupted)
		restart_sync_session_failed(nbr);
	if (!neighbor)
		return 0;
	if (session.interrupted) {
		neighbor->kept = true;
		note_links(neighbor, nbr);
		event_add_timer(master, call_back, neighbor, 1, &neighbor->hello_timer);
	}
	if (old_state == NBR_STA_OPER || nbr->state == NBR_STA_OPER)
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_RESTART_SESSION, &session, sizeof(session));

	if (nbr->state != NBR_STA_PRESENT)
		return 0;
	neighbor->sent = neighbor->received = (struct restart_times){};
	neighbor->failed = false;
	if (!neighbor->kept)
		neighbor_free(neighbor);
	return 0;
}

/* The IGP */

static int sync_lost(ifindex_t ifindex)
{
	const struct iface *iface = if_lookup(leconf, ifindex);
	const struct neighbor *neighbor;

	if (restart_sync_is_kept(ifindex) || (exiting && config.reconnect_seconds))
		return 1;
	frr_each (neighbors_const, &neighbors, neighbor)
		if (iface && iface->operative && ext_ifindex_find(neighbor->links, ifindex))
			return 1;
	return 0;
}

/* A recovering lde holds back the labels that a link with a new session needs. */
static int sync_achieved(ifindex_t ifindex)
{
	return config.recovering && !restart_sync_is_kept(ifindex);
}

/* Messages */

static void over_from_lde(const struct ext_ipc *ipc)
{
	struct neighbor *neighbor = neighbor_find(*(const struct in_addr *)ipc->data);
	const struct nbr *nbr = neighbor ? nbr_find_ldpid(neighbor->id.s_addr) : NULL;
	ifindex_t *links, *link;

	if (!neighbor)
		return;
	links = neighbor->links;
	neighbor->links = NULL;
	neighbor->kept = false;
	if (!nbr || nbr->state == NBR_STA_PRESENT)
		neighbor_free(neighbor);
	darr_foreach_p (links, link)
		restart_sync_tell_igp(if_lookup(leconf, *link));
	darr_free(links);
}

static int discovery_held(void)
{
	return config.recovering && !config.remaining_ms;
}

/* A neighbor that restarts too misses those that come before it has its configuration. */
static void send_hellos(struct event *event)
{
	struct iface *iface;
	struct tnbr *tnbr;

	RB_FOREACH (iface, iface_head, &leconf->iface_tree) {
		if (iface->ipv4.state == IF_STA_ACTIVE)
			send_hello(HELLO_LINK, &iface->ipv4, NULL);
		if (iface->ipv6.state == IF_STA_ACTIVE)
			send_hello(HELLO_LINK, &iface->ipv6, NULL);
	}
	RB_FOREACH (tnbr, tnbr_head, &leconf->tnbr_tree)
		if (tnbr->state == TNBR_STA_ACTIVE &&
		    !(tnbr->adj && tnbr->adj->nbr && tnbr->adj->nbr->state == NBR_STA_OPER &&
		      time(NULL) - tnbr->adj->nbr->uptime > 1))
			send_hello(HELLO_TARGETED, NULL, tnbr);
	if (config.recovering)
		event_add_timer(master, send_hellos, NULL, 1, &hello_timer);
}

static void config_from_lde(const struct ext_ipc *ipc)
{
	bool was_held = discovery_held(), was_recovering = config.recovering;
	bool had_inherited = config.inherited;
	struct nbr *nbr;

	config = *(const struct restart_wire_config *)ipc->data;
	monotime(&configured_at);
	lde_has_spoken = true;
	if (config.inherited && !had_inherited)
		restart_sync_inherit();
	if (was_held && !discovery_held()) {
		restart_sync_open();
		send_hellos(NULL);
	}
	if (was_recovering && !config.recovering)
		restart_sync_end();
	RB_FOREACH (nbr, nbr_id_head, &nbrs_by_id)
		if (nbr->state == NBR_STA_OPER)
			session_changed(nbr);
}

/* The parent's word comes ahead of its configuration, which lde's may not. */
static void record_found(const struct ext_ipc *ipc)
{
	config.recovering |= !lde_has_spoken;
}

static int begin_exit(void)
{
	exiting = true;
	return 0;
}

static int process_exit(void)
{
	event_cancel(&hello_timer);
	restart_sync_fini();
	while (neighbors_count(&neighbors))
		neighbor_free(neighbors_first(&neighbors));
	return 0;
}

static void start(void)
{
	restart_sync_init();
	ext_ipc_listen(EXT_IPC_RECORD_FOUND, record_found);
	ext_ipc_listen(EXT_IPC_RESTART_CONFIG, config_from_lde);
	ext_ipc_listen(EXT_IPC_RESTART_OVER, over_from_lde);
	hook_register(ldpe_init_sending, init_sending);
	hook_register_prio(ldpe_capabilities_received, HOOK_DEFAULT_PRIORITY + 1,
			   capabilities_received);
	hook_register(ext_session_changed, session_changed);
	hook_register(ldpe_session_failing, session_failing);
	hook_register(ldp_nbr_state_change, state_changed);
	hook_register(ldpe_sync_lost, sync_lost);
	hook_register(ldpe_sync_achieved, sync_achieved);
	hook_register(ldpe_discovery_held, discovery_held);
	hook_register(ldpe_exiting, begin_exit);
	hook_register(ldp_process_exit, process_exit);
}

static const struct ext_ldpe_plugin plugin = { .feature = &restart_feature, .init = start };
EXT_LDPE_PLUGIN(plugin);
