// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Capabilities, and what lde has a session send. ldpe takes its configuration from lde, so
 * that a change reaches it in order with the messages that lde sends.
 */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/session.h"

DEFINE_MTYPE_STATIC(LDP_EXT, SESSION, "Session");
DEFINE_MTYPE_STATIC(LDP_EXT, WIRE_CONFIG, "Wire configuration");

DEFINE_HOOK(ext_session_changed, (struct nbr *nbr), (nbr));

#define MAX_LINKS (2 * MULTIPATH_NUM)

struct ext_wire_config *ext_wire_config;
struct ext_codepoints ext_previous_cps;
uint32_t ext_ever_renumbered;
static struct stream *scratch;

struct ext_session *ext_session_get(struct nbr *nbr)
{
	if (!nbr->ext)
		nbr->ext = XCALLOC(MTYPE_SESSION, sizeof(struct ext_session));
	return nbr->ext;
}

uint32_t ext_session_features(const struct nbr *nbr)
{
	for (size_t i = 0; i < ext_wire_config->untrusted_count; i++)
		if (IPV4_ADDR_SAME(&ext_wire_config->untrusted[i], &nbr->id))
			return 0;
	return ext_wire_config->enabled;
}

static int capability_index(const struct capability *list, unsigned int count,
			    struct capability wanted)
{
	for (unsigned int i = 0; i < count; i++)
		if (list[i].type == wanted.type && list[i].experiment_id == wanted.experiment_id)
			return (int)i;
	return -1;
}

uint32_t ext_session_announced(const struct ext_session *session)
{
	uint32_t announced = session->implied;

	ext_feature_each (feature) {
		struct capability ours = {
			.type = ext_wire_config->cps.value[feature->capability]
		};

		if (ours.type >= EXT_TLV_NEEDS_ID)
			ours.experiment_id = ext_wire_config->cps.value[EXT_CP_EXPERIMENT_ID];
		if (feature->capability &&
		    capability_index(session->capabilities, session->count, ours) >= 0)
			announced |= ext_feature_bit(feature);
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

	status->announced = ext_session_announced(ext_session_get(nbr));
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

/* Finds the features that the message names. RFC 5561, 3: none may be named twice. */
static uint32_t check_capabilities(const struct ext_msg *msg, uint32_t among, uint32_t *named)
{
	struct ext_bytes bytes = msg->tlvs;
	struct ext_tlv tlv;
	bool announced;

	while (ext_tlv_next(&bytes, &tlv)) {
		ext_feature_each (feature) {
			if (!feature->capability || !(among & ext_feature_bit(feature)) ||
			    !ext_tlv_match(&tlv, &ext_wire_config->cps, feature->capability))
				continue;
			if (*named & ext_feature_bit(feature))
				return S_BAD_TLV_VAL;
			if (ext_decode_capability(&tlv, &announced))
				return S_BAD_TLV_LEN;
			*named |= ext_feature_bit(feature);
		}
	}
	return 0;
}

static int capabilities_received(struct nbr *nbr, const char *header)
{
	struct ext_session *session = ext_session_get(nbr);
	uint32_t error, named = 0;
	struct ext_bytes bytes;
	struct ext_msg msg;
	struct ext_tlv tlv;

	ext_msg_open(&msg, header);
	error = check_capabilities(&msg, ext_session_features(nbr), &named);
	if (error) {
		session_shutdown(nbr, error, htonl(msg.id), htons(msg.type));
		return 0;
	}

	for (bytes = msg.tlvs; ext_tlv_next(&bytes, &tlv);)
		if (CHECK_FLAG(tlv.flags, UNKNOWN_FLAG))
			remember_capability(session, tlv, msg.type == MSG_TYPE_INIT);

	if (nbr->state == NBR_STA_OPER) {
		report_to_lde(nbr, named);
		hook_call(ext_session_changed, nbr);
	}
	return 0;
}

/* Leaves the TLVs in the scratch stream, and returns their length. */
static size_t encode_capabilities(const struct ext_codepoints *cps, uint32_t features,
				  bool announce)
{
	stream_reset(scratch);
	ext_feature_each (feature)
		if (feature->capability && (features & ext_feature_bit(feature)))
			ext_encode_capability(scratch, cps, feature->capability, announce);
	return stream_get_endp(scratch);
}

static int init_sending(struct nbr *nbr, struct ibuf *tlvs)
{
	struct ext_session *session = ext_session_get(nbr);

	session->offered = session->known = ext_session_features(nbr);
	ibuf_add(tlvs, STREAM_DATA(scratch),
		 encode_capabilities(&ext_wire_config->cps, session->offered, true));
	return 0;
}

static void send_capabilities(struct nbr *nbr, const struct ext_codepoints *cps, uint32_t features,
			      bool announce)
{
	size_t len = encode_capabilities(cps, features, announce);

	if (len == 0 || !CHECK_FLAG(nbr->flags, F_NBR_CAP_DYNAMIC))
		return;
	DEBUGD(&ext_core_debug, "lsr-id %pI4: %s capabilities", &nbr->id,
	       announce ? "announcing" : "withdrawing");
	session_send_msg(nbr, MSG_TYPE_CAPABILITY, 0, STREAM_DATA(scratch), len, 0);
}

static void update_offer(struct nbr *nbr, uint32_t renumbered)
{
	struct ext_session *session = ext_session_get(nbr);
	uint32_t wanted = ext_session_features(nbr), kept = session->offered & ~renumbered;

	/* RFC 5561, 7. A peer that lacks the feature itself is not worth a new session. */
	if (!CHECK_FLAG(nbr->flags, F_NBR_CAP_DYNAMIC) &&
	    ((wanted ^ kept) & ext_session_announced(session))) {
		zlog_info(
			"lsr-id %pI4 takes no Capability messages; restarting the session to announce a change",
			&nbr->id);
		session_shutdown(nbr, S_SHUTDOWN, 0, 0);
		return;
	}

	send_capabilities(nbr, &ext_previous_cps, session->offered & renumbered, false);
	send_capabilities(nbr, &ext_wire_config->cps, kept & ~wanted, false);
	send_capabilities(nbr, &ext_wire_config->cps, wanted & ~kept, true);
	session->offered = wanted;
	session->known |= wanted;
	report_to_lde(nbr, 0);
	hook_call(ext_session_changed, nbr);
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

static void config_from_lde(const struct ext_ipc *ipc)
{
	const struct ext_wire_config *update = ipc->data;
	struct nbr *nbr;

	if (update->renumbered) {
		ext_previous_cps = ext_wire_config->cps;
		ext_ever_renumbered |= update->renumbered;
	}
	ext_wire_config = XREALLOC(MTYPE_WIRE_CONFIG, ext_wire_config, ipc->len);
	memcpy(ext_wire_config, update, ipc->len);

	RB_FOREACH (nbr, nbr_id_head, &nbrs_by_id) {
		struct ext_session *session = nbr->ext;

		if (nbr->state == NBR_STA_OPER)
			update_offer(nbr, ext_wire_config->renumbered);
		else if (session)
			session->offered &= ~ext_wire_config->renumbered;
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
			     ipc->feature ? (int)ipc->feature->index + 1 : 0))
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

static void renew_from_lde(const struct ext_ipc *ipc)
{
	struct nbr *nbr = operational(ipc->peerid);
	uint32_t feature = nbr ? ext_session_get(nbr)->offered & ext_feature_bit(ipc->feature) : 0;

	if (!feature)
		return;
	if (!CHECK_FLAG(nbr->flags, F_NBR_CAP_DYNAMIC)) {
		zlog_info(
			"lsr-id %pI4 takes no Capability messages; restarting the session to get what was refused",
			&nbr->id);
		session_shutdown(nbr, S_SHUTDOWN, 0, 0);
		return;
	}
	send_capabilities(nbr, &ext_wire_config->cps, feature, false);
	send_capabilities(nbr, &ext_wire_config->cps, feature, true);
}

void ext_session_init(void)
{
	ext_wire_config = XCALLOC(MTYPE_WIRE_CONFIG, sizeof(*ext_wire_config));
	ext_codepoints_read(&ext_wire_config->cps, NULL);
	scratch = stream_new(LDP_MAX_LEN);

	ext_ipc_listen(EXT_IPC_WIRE_CONFIG, config_from_lde);
	ext_ipc_listen(EXT_IPC_SEND, send_from_lde);
	ext_ipc_listen(EXT_IPC_SHUTDOWN, shutdown_from_lde);
	ext_ipc_listen(EXT_IPC_RENEW, renew_from_lde);
	hook_register(ldpe_init_sending, init_sending);
	hook_register(ldpe_capabilities_received, capabilities_received);
	hook_register(ldpe_session_up, session_up);
	hook_register(ldpe_adjacencies_changed, adjacencies_changed);
	hook_register(ldp_nbr_state_change, state_changed);
}

void ext_session_fini(void)
{
	XFREE(MTYPE_WIRE_CONFIG, ext_wire_config);
	stream_free(scratch);
}
