// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives each message from a peer to the codec that claims it, and the result to lde. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/events/events.h"
#include "ldpd/ext/core/ldpe/session.h"

static struct ext_decoded decoded;

static void refuse(struct nbr *nbr, const struct ext_ldpe_plugin *plugin, const struct ext_msg *msg,
		   uint32_t error)
{
	struct ldp_msg header = { .type = htons(msg->type), .id = htonl(msg->id) };
	const struct ext_tlv *unknown = &decoded.unknown;

	ext_debug(plugin->feature, "from %pI4: %s refused: %s", &nbr->id, msg_name(msg->type),
		  status_code_name(error));

	if (error == S_UNKNOWN_TLV) {
		recv_unknown_tlv(nbr, &header, unknown->type | unknown->flags, unknown->value.len,
				 (char *)unknown->value.at);
	} else if (CHECK_FLAG(error, STATUS_FATAL)) {
		zlog_warn("lsr-id %pI4: closing the session: bad %s for %s (%s)", &nbr->id,
			  msg_name(msg->type), plugin->feature->name, status_code_name(error));
		session_shutdown(nbr, error, header.id, header.type);
	} else {
		send_notification(nbr->tcp, error, header.id, header.type);
	}
}

static void decode_for_lde(struct nbr *nbr, const struct ext_ldpe_plugin *plugin,
			   const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	uint32_t error = plugin->decode(msg, cps, &decoded);

	if (error)
		refuse(nbr, plugin, msg, error);
	else
		ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_RECEIVED, nbr->peerid, plugin->feature,
				 decoded.data, decoded.len);
}

/*
 * Sends the plugin's TLV ahead of the mapping that carries it, and sets its U
 * bit so that the mapping's own decoder passes over it. Returns 0 or an error.
 */
static uint32_t lift_annotation(struct nbr *nbr, const struct ext_ldpe_plugin *plugin,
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
		if (!ext_tlv_match(&tlv, &ext_wire_config->cps, plugin->feature->marker))
			continue;
		error = decoded.len ? S_BAD_TLV_VAL
				    : plugin->decode_annotation(tlv.value, &decoded);
		if (error)
			return error;
		*start |= UNKNOWN_FLAG >> 8;
	}

	if (decoded.len || (session->annotated & ext_feature_bit(plugin->feature)))
		ext_ipc_send_for(PROC_LDE_ENGINE, EXT_IPC_ANNOTATION, nbr->peerid, plugin->feature,
				 decoded.data, decoded.len);
	COND_FLAG(session->annotated, ext_feature_bit(plugin->feature), decoded.len);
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
		if (!plugin->decode_annotation || !(known & ext_feature_bit(plugin->feature)))
			continue;
		error = lift_annotation(nbr, plugin, &msg);
		if (error) {
			refuse(nbr, plugin, &msg, error);
			return 1;
		}
	}

	ext_plugin_each (plugin) {
		if (plugin->always_notified && msg.type == MSG_TYPE_NOTIFICATION)
			known |= ext_feature_bit(plugin->feature);
		if (!plugin->claims || !(known & ext_feature_bit(plugin->feature)))
			continue;
		if (plugin->claims(&msg, &ext_wire_config->cps)) {
			decode_for_lde(nbr, plugin, &msg, &ext_wire_config->cps);
			return 1;
		}
		/* The answer to a Withdraw that we sent before the code points changed */
		if (msg.type == MSG_TYPE_LABELRELEASE &&
		    (ext_ever_renumbered & ext_feature_bit(plugin->feature)) &&
		    plugin->claims(&msg, &ext_previous_cps)) {
			decode_for_lde(nbr, plugin, &msg, &ext_previous_cps);
			return 1;
		}
	}

	ext_plugin_each (plugin)
		if (plugin->rewrite && (known & ext_feature_bit(plugin->feature)))
			plugin->rewrite(&msg);
	return 0;
}

void ext_receive_init(void)
{
	hook_register(ldpe_msg_received, msg_received);
}
