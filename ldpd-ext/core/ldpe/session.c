// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The core's part of ldpe: capabilities, and the way between a session and the
 * plugins in lde. ldpe takes its configuration from lde, so that a change
 * reaches it in order with the messages that lde sends.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/internal.h"

DEFINE_MTYPE_STATIC(LDP_EXT, SESSION, "Session");
DEFINE_MTYPE_STATIC(LDP_EXT, WIRE_CONFIG, "Wire configuration");

#define MAX_CAPABILITIES 32
#define MAX_LINKS	 (2 * MULTIPATH_NUM)

/* Kept as it came, since a code point may be changed to it later. */
struct capability {
	uint16_t type;
	uint32_t experiment_id;
};

struct ext_session {
	/* Each has a bit for each plugin. */
	uint32_t offered;
	/* Ever on in this session: its Releases still come after it is turned off. */
	uint32_t known;
	/* lde holds an annotation of the last message. */
	uint32_t annotated;

	unsigned int count;
	struct capability capabilities[MAX_CAPABILITIES];
};

static struct ext_wire_config *config;
static struct ext_codepoints previous_cps;
static uint32_t ever_renumbered;
static struct stream *scratch;
static struct ext_decoded decoded;

static struct ext_session *session_get(struct nbr *nbr)
{
	if (!nbr->ext)
		nbr->ext = XCALLOC(MTYPE_SESSION, sizeof(struct ext_session));
	return nbr->ext;
}

static uint32_t plugins_for(const struct nbr *nbr)
{
	for (size_t i = 0; i < config->untrusted_count; i++)
		if (IPV4_ADDR_SAME(&config->untrusted[i], &nbr->id))
			return 0;
	return config->enabled;
}

static int capability_index(const struct capability *list, unsigned int count,
			    struct capability wanted)
{
	for (unsigned int i = 0; i < count; i++)
		if (list[i].type == wanted.type && list[i].experiment_id == wanted.experiment_id)
			return (int)i;
	return -1;
}

static uint32_t plugins_announced(const struct ext_session *session)
{
	uint32_t announced = 0;

	ext_plugin_each (plugin) {
		struct capability ours = { .type = config->cps.value[plugin->capability] };

		if (ours.type >= EXT_TLV_NEEDS_ID)
			ours.experiment_id = config->cps.value[EXT_CP_EXPERIMENT_ID];
		if (plugin->capability &&
		    capability_index(session->capabilities, session->count, ours) >= 0)
			announced |= ext_plugin_bit(plugin);
	}
	return announced;
}

static void remember_capability(struct ext_session *session, struct ext_tlv tlv, bool initial)
{
	struct capability seen = { .type = tlv.type };
	bool announced;
	int i;

	if (tlv.type >= EXT_TLV_NEEDS_ID) {
		if (tlv.value.len < sizeof(uint32_t))
			return;
		seen.experiment_id = ext_get32(&tlv.value);
	}
	if (ext_decode_capability(&tlv, &announced))
		return;

	/* RFC 5561, 6: the S bit means nothing at initialization. */
	announced |= initial;
	i = capability_index(session->capabilities, session->count, seen);
	if (announced && i < 0 && session->count < MAX_CAPABILITIES)
		session->capabilities[session->count++] = seen;
	else if (!announced && i >= 0)
		session->capabilities[i] = session->capabilities[--session->count];
}

static void report_to_lde(struct nbr *nbr, uint32_t renewed)
{
	union {
		struct ext_peer_status status;
		uint8_t room[sizeof(struct ext_peer_status) + sizeof(struct ext_link[MAX_LINKS])];
	} buf = { .room = {} };
	struct ext_peer_status *status = &buf.status;
	struct adj *adj;

	status->announced = plugins_announced(session_get(nbr));
	status->renewed = renewed & status->announced;
	status->max_pdu_len = nbr->max_pdu_len;
	status->router_id.s_addr = ldp_rtr_id_get(leconf);
	ext_prefix_set_host(&status->local, nbr->af, &nbr->laddr);
	ext_prefix_set_host(&status->remote, nbr->af, &nbr->raddr);

	RB_FOREACH (adj, nbr_adj_head, &nbr->adj_tree) {
		struct ext_link *link = &status->links[status->link_count];

		if (adj->source.type == HELLO_TARGETED) {
			status->targeted = true;
		} else if (status->link_count < MAX_LINKS) {
			link->ifindex = adj->source.link.ia->iface->ifindex;
			ext_prefix_set_host(&link->gateway, adj->source.link.ia->af,
					    &adj->source.link.src_addr);
			status->link_count++;
		}
	}
	ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_PEER, nbr->peerid, NULL, status,
			 sizeof(*status) + status->link_count * sizeof(status->links[0]));
}

static int adjacencies_changed(struct nbr *nbr)
{
	if (nbr->state == NBR_STA_OPER)
		report_to_lde(nbr, 0);
	return 0;
}

/* Finds the plugins that the message names. RFC 5561, 3: none may be named twice. */
static uint32_t check_capabilities(const struct ext_msg *msg, uint32_t among, uint32_t *named)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;
	bool announced;

	while (ext_tlv_next(&bytes, &tlv)) {
		ext_plugin_each (plugin) {
			if (!plugin->capability || !(among & ext_plugin_bit(plugin)) ||
			    !ext_tlv_match(&tlv, &config->cps, plugin->capability))
				continue;
			if (*named & ext_plugin_bit(plugin))
				return S_BAD_TLV_VAL;
			if (ext_decode_capability(&tlv, &announced))
				return S_BAD_TLV_LEN;
			*named |= ext_plugin_bit(plugin);
		}
	}
	return 0;
}

static int capabilities_received(struct nbr *nbr, const char *header)
{
	struct ext_session *session = session_get(nbr);
	uint32_t error, named = 0;
	struct ext_bytes bytes;
	struct ext_msg msg;
	struct ext_tlv tlv;

	ext_msg_open(&msg, header);
	error = check_capabilities(&msg, plugins_for(nbr), &named);
	if (error) {
		session_shutdown(nbr, error, htonl(msg.id), htons(msg.type));
		return 0;
	}

	for (bytes = msg.tlvs; ext_tlv_next(&bytes, &tlv);)
		if (CHECK_FLAG(tlv.flags, UNKNOWN_FLAG))
			remember_capability(session, tlv, msg.type == MSG_TYPE_INIT);

	if (nbr->state == NBR_STA_OPER)
		report_to_lde(nbr, named);
	return 0;
}

/* Leaves the TLVs in the scratch stream, and returns their length. */
static size_t encode_capabilities(const struct ext_codepoints *cps, uint32_t plugins, bool announce)
{
	stream_reset(scratch);
	ext_plugin_each (plugin)
		if (plugin->capability && (plugins & ext_plugin_bit(plugin)))
			ext_encode_capability(scratch, cps, plugin->capability, announce);
	return stream_get_endp(scratch);
}

static int init_sending(struct nbr *nbr, struct ibuf *tlvs)
{
	struct ext_session *session = session_get(nbr);

	session->offered = session->known = plugins_for(nbr);
	ibuf_add(tlvs, STREAM_DATA(scratch),
		 encode_capabilities(&config->cps, session->offered, true));
	return 0;
}

static void send_capabilities(struct nbr *nbr, const struct ext_codepoints *cps, uint32_t plugins,
			      bool announce)
{
	size_t len = encode_capabilities(cps, plugins, announce);

	if (len == 0 || !CHECK_FLAG(nbr->flags, F_NBR_CAP_DYNAMIC))
		return;
	DEBUGD(&ext_core_debug, "lsr-id %pI4: %s capabilities", &nbr->id,
	       announce ? "announcing" : "withdrawing");
	session_send_msg(nbr, MSG_TYPE_CAPABILITY, 0, STREAM_DATA(scratch), len, 0);
}

static void update_offer(struct nbr *nbr, uint32_t renumbered)
{
	struct ext_session *session = session_get(nbr);
	uint32_t wanted = plugins_for(nbr), kept = session->offered & ~renumbered;

	/* RFC 5561, 7. A peer that lacks the feature itself is not worth a new session. */
	if (!CHECK_FLAG(nbr->flags, F_NBR_CAP_DYNAMIC) &&
	    ((wanted ^ kept) & plugins_announced(session))) {
		zlog_info(
			"lsr-id %pI4 takes no Capability messages; restarting the session to announce a change",
			&nbr->id);
		session_shutdown(nbr, S_SHUTDOWN, 0, 0);
		return;
	}

	send_capabilities(nbr, &previous_cps, session->offered & renumbered, false);
	send_capabilities(nbr, &config->cps, kept & ~wanted, false);
	send_capabilities(nbr, &config->cps, wanted & ~kept, true);
	session->offered = wanted;
	session->known |= wanted;
	report_to_lde(nbr, 0);
}

static int session_up(struct nbr *nbr)
{
	update_offer(nbr, 0);
	return 0;
}

static int state_changed(struct nbr *nbr, int old_state)
{
	if (nbr->state == NBR_STA_PRESENT)
		XFREE(MTYPE_SESSION, nbr->ext);
	return 0;
}

static void refuse(struct nbr *nbr, const struct ext_plugin *plugin, const struct ext_msg *msg,
		   uint32_t error)
{
	struct ldp_msg header = { .type = htons(msg->type), .id = htonl(msg->id) };
	const struct ext_tlv *unknown = &decoded.unknown;

	ext_debug(plugin, "from %pI4: %s refused: %s", &nbr->id, msg_name(msg->type),
		  status_code_name(error));

	if (error == S_UNKNOWN_TLV) {
		recv_unknown_tlv(nbr, &header, unknown->type | unknown->flags, unknown->value.len,
				 (char *)unknown->value.at);
	} else if (CHECK_FLAG(error, STATUS_FATAL)) {
		zlog_warn("lsr-id %pI4: closing the session: bad %s for %s (%s)", &nbr->id,
			  msg_name(msg->type), plugin->name, status_code_name(error));
		session_shutdown(nbr, error, header.id, header.type);
	} else {
		send_notification(nbr->tcp, error, header.id, header.type);
	}
}

static void decode_for_lde(struct nbr *nbr, const struct ext_plugin *plugin,
			   const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	uint32_t error = plugin->decode(msg, cps, &decoded);

	if (error)
		refuse(nbr, plugin, msg, error);
	else
		ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_RECEIVED, nbr->peerid, plugin,
				 decoded.data, decoded.len);
}

/*
 * Sends the plugin's TLV ahead of the mapping that carries it, and sets its U
 * bit so that the mapping's own decoder passes over it. Returns 0 or an error.
 */
static uint32_t lift_annotation(struct nbr *nbr, const struct ext_plugin *plugin,
				const struct ext_msg *msg)
{
	struct ext_session *session = nbr->ext;
	struct ext_bytes bytes = msg->tlvs;
	uint8_t *start = (uint8_t *)bytes.at;
	struct ext_tlv tlv;
	uint32_t error;

	decoded.len = 0;
	for (; msg->type == MSG_TYPE_LABELMAPPING && ext_tlv_next(&bytes, &tlv);
	     start = (uint8_t *)bytes.at) {
		if (!ext_tlv_match(&tlv, &config->cps, plugin->marker))
			continue;
		error = decoded.len ? S_BAD_TLV_VAL
				    : plugin->decode_annotation(tlv.value, &decoded);
		if (error)
			return error;
		*start |= UNKNOWN_FLAG >> 8;
	}

	if (decoded.len || (session->annotated & ext_plugin_bit(plugin)))
		ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_ANNOTATION, nbr->peerid, plugin,
				 decoded.data, decoded.len);
	COND_FLAG(session->annotated, ext_plugin_bit(plugin), decoded.len);
	return 0;
}

static int msg_received(struct nbr *nbr, char *header)
{
	uint32_t error, known = ((struct ext_session *)nbr->ext)->known;
	struct ext_msg msg;

	ext_msg_open(&msg, header);
	if (!known && msg.type != MSG_TYPE_NOTIFICATION)
		return 0;

	ext_plugin_each (plugin) {
		if (!plugin->decode_annotation || !(known & ext_plugin_bit(plugin)))
			continue;
		error = lift_annotation(nbr, plugin, &msg);
		if (error) {
			refuse(nbr, plugin, &msg, error);
			return 1;
		}
	}

	ext_plugin_each (plugin) {
		if (plugin->always_notified && msg.type == MSG_TYPE_NOTIFICATION)
			known |= ext_plugin_bit(plugin);
		if (!plugin->claims || !(known & ext_plugin_bit(plugin)))
			continue;
		if (plugin->claims(&msg, &config->cps)) {
			decode_for_lde(nbr, plugin, &msg, &config->cps);
			return 1;
		}
		/* The answer to a Withdraw that we sent before the code points changed */
		if (msg.type == MSG_TYPE_LABELRELEASE &&
		    (ever_renumbered & ext_plugin_bit(plugin)) &&
		    plugin->claims(&msg, &previous_cps)) {
			decode_for_lde(nbr, plugin, &msg, &previous_cps);
			return 1;
		}
	}
	return 0;
}

static void config_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_wire_config *update = ipc->data;
	struct nbr *nbr;

	if (update->renumbered) {
		previous_cps = config->cps;
		ever_renumbered |= update->renumbered;
	}
	config = XREALLOC(MTYPE_WIRE_CONFIG, config, ipc->len);
	memcpy(config, update, ipc->len);

	RB_FOREACH (nbr, nbr_id_head, &nbrs_by_id) {
		struct ext_session *session = nbr->ext;

		if (nbr->state == NBR_STA_OPER)
			update_offer(nbr, config->renumbered);
		else if (session)
			session->offered &= ~config->renumbered;
	}
}

static struct nbr *operational(uint32_t peerid)
{
	struct nbr *nbr = nbr_find_peerid(peerid);

	return nbr && nbr->state == NBR_STA_OPER ? nbr : NULL;
}

static void send_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_send *msg = ipc->data;
	struct nbr *nbr = operational(ipc->peerid);

	if (!nbr)
		return;
	if (session_send_msg(nbr, msg->type, msg->id, msg->tlvs,
			     ipc->len - offsetof(struct ext_send, tlvs),
			     ipc->plugin ? (int)ipc->plugin->index + 1 : 0))
		zlog_warn("lsr-id %pI4: a %s exceeds the peer's maximum PDU length", &nbr->id,
			  msg_name(msg->type));
}

static void shutdown_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_status *status = ipc->data;
	struct nbr *nbr = operational(ipc->peerid);

	if (nbr)
		session_shutdown(nbr, status->code, htonl(status->msg_id), htons(status->msg_type));
}

void ext_session_init(void)
{
	config = XCALLOC(MTYPE_WIRE_CONFIG, sizeof(*config));
	ext_codepoints_read(&config->cps, NULL);
	scratch = stream_new(LDP_MAX_LEN);

	ext_ipc_listen(EXT_IPC_WIRE_CONFIG, config_from_lde);
	ext_ipc_listen(EXT_IPC_SEND, send_from_lde);
	ext_ipc_listen(EXT_IPC_SHUTDOWN, shutdown_from_lde);
	hook_register(ldpe_init_sending, init_sending);
	hook_register(ldpe_capabilities_received, capabilities_received);
	hook_register(ldpe_session_up, session_up);
	hook_register(ldpe_adjacencies_changed, adjacencies_changed);
	hook_register(ldpe_msg_received, msg_received);
	hook_register(ldp_nbr_state_change, state_changed);
}

void ext_session_fini(void)
{
	XFREE(MTYPE_WIRE_CONFIG, config);
	stream_free(scratch);
}
