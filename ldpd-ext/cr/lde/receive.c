// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: finds the LSP that each message is about. */

#include <zebra.h>

#include "ldpd/ext/cr/lde/cr.h"

static void answer_with_release(const struct ext_peer *peer, const struct cr_msg *cause)
{
	cr_send(peer, &(struct cr_msg){
			      .type = MSG_TYPE_LABELRELEASE,
			      .label = cause->label,
			      .has_lspid = cause->has_lspid,
			      .lspid = cause->lspid,
		      });
}

static void mapping_received(struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_outsegment *out = cr_outsegment_by_request(peer, msg->request_id);

	if (out && out->stale)
		event_cancel(&out->timer);
	if (out)
		out->stale = false;
	if (!out)
		answer_with_release(peer, msg);
	else if (out->label != msg->label || msg->has_traffic)
		cr_lsp_mapped(out, msg);
}

static bool label_matches(const struct cr_msg *msg, uint32_t label)
{
	return label != NO_LABEL && (msg->label == NO_LABEL || msg->label == label);
}

static struct cr_outsegment *withdrawn_outsegment(const struct ext_peer *peer,
						  const struct cr_msg *msg)
{
	struct cr_outsegment *out;

	if (!msg->has_lspid) {
		frr_each (cr_peer_outsegments, &cr_peer(peer)->outs, out)
			if (label_matches(msg, out->label))
				return out;
		return NULL;
	}

	cr_each_with (lsp, &msg->lspid) {
		struct cr_outsegment *outs[] = { lsp->old, lsp->next, lsp->out };

		for (size_t i = 0; i < array_size(outs); i++)
			if (outs[i] && outs[i]->peer == peer && label_matches(msg, outs[i]->label))
				return outs[i];
	}
	return NULL;
}

static void withdraw_received(struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_error error = { EXT_STATUS_DATA(msg->status.code), peer->id };
	struct cr_outsegment *out;

	if (!error.status)
		error.detail = "the label was withdrawn";
	while ((out = withdrawn_outsegment(peer, msg)))
		cr_lsp_downstream_lost(out, error);
}

static void release_one(struct cr_lsp *lsp, const struct ext_peer *peer, const struct cr_msg *msg)
{
	uint32_t status = EXT_STATUS_DATA(msg->status.code);

	if (lsp->up != peer || lsp->state == CR_AWAITING_MAPPING || !label_matches(msg, lsp->label))
		return;
	if (status)
		cr_error_note(&lsp->id, (struct cr_error){ status, peer->id });
	cr_lsp_end(lsp, status);
}

static void release_received(struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_lsp *each;

	if (msg->has_lspid)
		cr_each_with (lsp, &msg->lspid)
			release_one(lsp, peer, msg);
	else
		frr_each_safe (cr_peer_lsps, &cr_peer(peer)->lsps, each)
			release_one(each, peer, msg);
}

static struct cr_lsp *aborted_lsp(const struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_lsp *each;

	cr_each_with (lsp, &msg->lspid)
		if (lsp->up == peer && lsp->request.id == msg->request_id)
			return lsp;
	if (!msg->has_lspid)
		frr_each (cr_peer_lsps, &cr_peer(peer)->lsps, each)
			if (each->request.id == msg->request_id)
				return each;
	return NULL;
}

/* RFC 5036, 3.5.9.1 */
static void abort_received(struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_lsp *lsp = aborted_lsp(peer, msg);

	if (!lsp || lsp->state == CR_ESTABLISHED)
		return;
	if (lsp->state == CR_AWAITING_MAPPING)
		cr_send(peer, &(struct cr_msg){
				      .type = MSG_TYPE_NOTIFICATION,
				      .label = NO_LABEL,
				      .status = { S_LAB_REQ_ABRT, msg->id, msg->type },
				      .has_request_id = true,
				      .request_id = msg->request_id,
				      .has_lspid = true,
				      .lspid = lsp->id,
			      });
	cr_lsp_end(lsp, 0);
}

static void notification_received(struct ext_peer *peer, const struct cr_msg *msg)
{
	struct cr_outsegment *out = cr_outsegment_by_request(peer, msg->has_request_id
									   ? msg->request_id
									   : msg->status.msg_id);

	/* A notification need not say which message it is about. */
	if (!out && msg->has_lspid && !msg->has_request_id && !msg->status.msg_id)
		cr_each_with (lsp, &msg->lspid)
			if (lsp->state == CR_AWAITING_MAPPING && lsp->out && lsp->out->peer == peer)
				out = lsp->out;

	if (out && (out->label == NO_LABEL || out->stale))
		cr_lsp_downstream_lost(out, (struct cr_error){ EXT_STATUS_DATA(msg->status.code),
							       peer->id, NULL, msg->refuser });
}

void cr_receive(struct ext_peer *peer, const void *decoded)
{
	static struct ext_decoded unused;
	struct ext_msg raw;
	struct cr_msg msg;

	ext_msg_unpack(&raw, decoded);
	cr_parse(&raw, &msg, &unused);
	ext_debug(&cr_feature, "from %pI4: %s, LSP %pI4/%u, status 0x%x", &peer->id,
		  msg_name(msg.type), &msg.lspid.ingress, msg.lspid.local, msg.status.code);

	if (msg.type == MSG_TYPE_LABELRELEASE)
		ext_due_settle(peer, &cr_feature,
			       msg.has_lspid ? cr_id_key(&msg.lspid) : EXT_ANY_KEY, msg.label);
	if (!cr_peer(peer)) {
		/* As a router without CR-LDP would, but for the answers to our own last words */
		if (msg.type == MSG_TYPE_LABELREQUEST)
			ext_peer_notify(peer, &cr_feature,
					&(struct ext_status){ S_UNKNOWN_FEC, msg.id, msg.type });
		else if (msg.type == MSG_TYPE_LABELMAPPING || msg.type == MSG_TYPE_LABELWITHDRAW)
			answer_with_release(peer, &msg);
		return;
	}

	switch (msg.type) {
	case MSG_TYPE_LABELREQUEST:
		cr_lsp_start(&raw, peer, NULL);
		break;
	case MSG_TYPE_LABELMAPPING:
		mapping_received(peer, &msg);
		break;
	case MSG_TYPE_LABELWITHDRAW:
		answer_with_release(peer, &msg);
		withdraw_received(peer, &msg);
		break;
	case MSG_TYPE_LABELRELEASE:
		release_received(peer, &msg);
		break;
	case MSG_TYPE_LABELABORTREQ:
		abort_received(peer, &msg);
		break;
	default:
		notification_received(peer, &msg);
		break;
	}
}

void cr_wildcard(struct ext_peer *peer, uint16_t type, uint32_t label)
{
	struct cr_msg msg = { .type = type, .label = label };

	if (type == MSG_TYPE_LABELRELEASE)
		ext_due_settle(peer, &cr_feature, EXT_ANY_KEY, label);
	if (cr_peer(peer) && type == MSG_TYPE_LABELWITHDRAW)
		withdraw_received(peer, &msg);
	else if (cr_peer(peer))
		release_received(peer, &msg);
}
