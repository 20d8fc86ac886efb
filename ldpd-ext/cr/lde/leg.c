// SPDX-License-Identifier: GPL-2.0-or-later
/* An LSP's downstream side: its reservation, its request, and the end of both. */

#include <zebra.h>

#include "ldpd/ext/cr/lde/cr.h"

static int request_cmp(const struct cr_leg *a, const struct cr_leg *b)
{
	return numcmp(a->request_id, b->request_id);
}

DECLARE_RBTREE_UNIQ(cr_requests, struct cr_leg, request_item, request_cmp);

static struct cr_requests_head requests = INIT_RBTREE_UNIQ(requests);

void cr_send(const struct ext_peer *peer, const struct cr_msg *msg)
{
	ext_debug(&cr_feature, "to %pI4: %s, LSP %pI4/%u, status 0x%x", &peer->id,
		  msg_name(msg->type), &msg->lspid.ingress, msg->lspid.local, msg->status.code);
	cr_encode(ext_msg_begin(), msg);
	ext_peer_send(peer, &cr_feature, msg->type,
		      msg->type == MSG_TYPE_LABELREQUEST ? msg->id : 0);
}

struct cr_leg *cr_leg_by_request(const struct ext_peer *peer, uint32_t request_id)
{
	struct cr_leg key = { .request_id = request_id }, *leg = cr_requests_find(&requests, &key);

	return leg && leg->peer == peer ? leg : NULL;
}

/* CR-LSPs do not merge, so each request has a hop count and a path vector. */
static void send_request(struct cr_leg *leg, struct cr_msg request, const struct cr_choice *choice)
{
	static uint32_t count;

	do
		leg->request_id = CR_FIRST_REQUEST_ID + count++ % CR_FIRST_REQUEST_ID;
	while (cr_requests_add(&requests, leg));
	cr_peer_legs_add_tail(&cr_peer(leg->peer)->legs, leg);

	leg->adjacent = ext_peer_has_link(leg->peer, leg->link.ifindex);
	request.id = leg->request_id;
	request.route = choice->route;
	if (choice->name_next_router)
		ext_prefix_set_host(&request.first_hop, AF_INET, &leg->peer->id);
	request.has_hop_count = true;
	request.hop_count += request.hop_count || !leg->lsp->up;
	request.self = ext_router_id;
	cr_send(leg->peer, &request);
}

/* An LSP that ends in this router has no leg. */
struct cr_error cr_leg_open(struct cr_lsp *lsp, struct cr_msg *request, struct cr_choice *choice,
			    struct cr_leg **result)
{
	struct cr_error error = {};
	const struct cr_way *way;
	struct cr_leg *leg;

	if (choice->egress && request->label == NO_LABEL)
		return error;

	leg = XCALLOC(MTYPE_CR_LSP, sizeof(*leg));
	leg->lsp = lsp;
	leg->label = NO_LABEL;
	if (choice->egress)
		error = cr_exit_take(leg, request, choice);
	way = error.status ? NULL : cr_admit(leg, request, choice);
	if (!way) {
		cr_leg_free(&leg);
		return error.status
			       ? error
			       : (struct cr_error){
					 CR_NO_RESOURCE,
					 .detail =
						 "no link that is up has the bandwidth and the resource class"
				 };
	}

	*result = leg;
	leg->peer = way->peer;
	if (leg->peer)
		send_request(leg, *request, choice);
	return error;
}

void cr_leg_free(struct cr_leg **pointer)
{
	struct cr_leg *leg = *pointer;

	if (!leg)
		return;
	*pointer = NULL;
	if (leg->peer) {
		cr_requests_del(&requests, leg);
		cr_peer_legs_del(&cr_peer(leg->peer)->legs, leg);
	}
	cr_reservation_free(leg);
	cr_exit_free(leg);
	EVENT_OFF(leg->timer);
	XFREE(MTYPE_CR_LSP, leg);
}

void cr_leg_close(struct cr_leg **pointer, uint32_t status)
{
	const struct cr_leg *leg = *pointer;

	if (leg && leg->peer) {
		bool mapped = leg->label != NO_LABEL;

		cr_send(leg->peer,
			&(struct cr_msg){
				.type = mapped ? MSG_TYPE_LABELRELEASE : MSG_TYPE_LABELABORTREQ,
				.label = leg->label,
				.has_lspid = true,
				.lspid = leg->lsp->id,
				.has_request_id = !mapped,
				.request_id = leg->request_id,
				.status.code = mapped && status ? STATUS_FORWARD | status : 0,
			});
	}
	cr_leg_free(pointer);
}
