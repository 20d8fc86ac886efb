// SPDX-License-Identifier: GPL-2.0-or-later
/* A pseudowire's messages that need no state. */

#include <zebra.h>

#include "ldpd/ext/pw/lde/pw.h"

DEFINE_MTYPE(LDP_EXT, PSEUDOWIRE, "Pseudowire");

void pw_send(const struct ext_peer *peer, const struct pw_msg *msg)
{
	ext_debug(&pw_feature, "to %pI4: %s, label %s, status 0x%x", &peer->id, msg_name(msg->type),
		  log_label(msg->label), msg->status.code | msg->pw_status);
	pw_encode(ext_msg_begin(), msg);
	ext_peer_send(peer, &pw_feature, msg->type, 0);
}

void pw_send_release(const struct ext_peer *peer, const struct pw_msg *cause, uint32_t status)
{
	pw_send(peer, &(struct pw_msg){
			      .type = MSG_TYPE_LABELRELEASE,
			      .fec = cause->fec,
			      .wildcard = cause->wildcard,
			      .any_group = cause->any_group,
			      .group = cause->group,
			      .label = cause->label,
			      .status = { status, cause->id, cause->type },
		      });
}

uint32_t pw_next_message_id(void)
{
	static uint32_t count;

	return PW_FIRST_MAPPING_ID + count++ % PW_FIRST_MAPPING_ID;
}

uint32_t pw_send_request(const struct ext_peer *peer, struct ext_bytes fec)
{
	uint32_t id = pw_next_message_id();

	pw_encode(ext_msg_begin(),
		  &(struct pw_msg){ .type = MSG_TYPE_LABELREQUEST, .fec = fec, .label = NO_LABEL });
	if (!ext_msg_fits(peer))
		return 0;
	ext_debug(&pw_feature, "to %pI4: label request", &peer->id);
	ext_peer_send(peer, &pw_feature, MSG_TYPE_LABELREQUEST, id);
	return id;
}
