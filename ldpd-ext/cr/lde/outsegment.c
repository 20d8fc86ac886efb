// SPDX-License-Identifier: GPL-2.0-or-later
/* An LSP's out-segment: its reservation, its request, and the end of both. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/release.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"

static int request_cmp(const struct cr_outsegment *a, const struct cr_outsegment *b)
{
	return numcmp(a->request_id, b->request_id);
}

DECLARE_RBTREE_UNIQ(cr_requests, struct cr_outsegment, request_item, request_cmp);

static struct cr_requests_head requests = INIT_RBTREE_UNIQ(requests);

void cr_send(const struct ext_peer *peer, const struct cr_msg *msg)
{
	ext_debug(&cr_feature, "to %pI4: %s, LSP %pI4/%u, status 0x%x", &peer->id,
		  msg_name(msg->type), &msg->lspid.ingress, msg->lspid.local, msg->status.code);
	cr_encode(ext_msg_begin(), msg);
	ext_peer_send(peer, &cr_feature, msg->type,
		      msg->type == MSG_TYPE_LABELREQUEST ? msg->id : 0);
}

struct cr_outsegment *cr_outsegment_by_request(const struct ext_peer *peer, uint32_t request_id)
{
	struct cr_outsegment key = { .request_id = request_id },
			     *out = cr_requests_find(&requests, &key);

	return out && out->peer == peer ? out : NULL;
}

/* CR-LSPs do not merge, so each request has a hop count and a path vector. */
static struct cr_msg onward(const struct cr_lsp *lsp, struct cr_msg request,
			    const struct cr_choice *choice, const struct ext_peer *peer)
{
	request.route = choice->route;
	if (choice->name_next_router)
		ext_prefix_set_host(&request.first_hop, AF_INET, &peer->id);
	request.has_hop_count = true;
	request.hop_count += request.hop_count || !lsp->up;
	request.self = ext_router_id;
	return request;
}

bool cr_fits(const struct ext_peer *peer, const struct cr_msg *msg)
{
	cr_encode(ext_msg_begin(), msg);
	return ext_msg_fits(peer);
}

/* Before admission, so that a request that cannot be sent preempts nothing */
static bool keep_fitting_ways(const struct cr_lsp *lsp, const struct cr_msg *request,
			      struct cr_choice *choice)
{
	unsigned int kept = 0;

	for (size_t i = 0; i < choice->count; i++) {
		struct cr_msg msg = onward(lsp, *request, choice, choice->ways[i].peer);

		if (cr_fits(choice->ways[i].peer, &msg))
			choice->ways[kept++] = choice->ways[i];
	}
	choice->count = kept;
	return kept;
}

static void number_request(struct cr_outsegment *out)
{
	static uint32_t count;

	do
		out->request_id = CR_FIRST_REQUEST_ID + count++ % CR_FIRST_REQUEST_ID;
	while (cr_requests_add(&requests, out));
}

static void send_request(struct cr_outsegment *out, struct cr_msg request)
{
	struct stream *s = ext_msg_begin();
	size_t start = stream_get_endp(s), len;

	number_request(out);
	cr_peer_outsegments_add_tail(&cr_peer(out->peer)->outs, out);
	out->adjacent = ext_peer_has_link(out->peer, out->link.ifindex);
	out->in_igp = ext_ted_link(out->peer->id, out->link.ifindex) == EXT_TED_LINK_ADJACENT;

	request.id = out->request_id;
	cr_send(out->peer, &request);
	len = stream_get_endp(s) - start;
	memcpy(darr_append_n_mt(out->request, len, MTYPE_CR_LSP), STREAM_DATA(s) + start, len);
}

bool cr_outsegment_repeat(struct cr_outsegment *out)
{
	stream_put(ext_msg_begin(), out->request, darr_len(out->request));
	if (!ext_msg_fits(out->peer))
		return false;
	cr_requests_del(&requests, out);
	number_request(out);
	ext_peer_send(out->peer, &cr_feature, MSG_TYPE_LABELREQUEST, out->request_id);
	return true;
}

/* An LSP that ends in this router has no out-segment. */
struct cr_error cr_outsegment_open(struct cr_lsp *lsp, struct cr_msg *request,
				   struct cr_choice *choice, struct cr_outsegment **result)
{
	struct cr_error error = {};
	const struct cr_way *way;
	struct cr_outsegment *out;

	if (choice->egress && request->label == NO_LABEL && !request->has_foreign_label)
		return error;

	if (!choice->egress && !keep_fitting_ways(lsp, request, choice))
		return (struct cr_error){
			CR_NO_RESOURCE,
			.detail = "the request exceeds the next hop's maximum PDU length"
		};

	out = XCALLOC(MTYPE_CR_LSP, sizeof(*out));
	out->lsp = lsp;
	out->label = NO_LABEL;
	if (choice->egress)
		error = cr_exit_take(out, request, choice);
	way = error.status ? NULL : cr_admit(out, request, choice);
	if (!way) {
		cr_outsegment_free(&out);
		return error.status
			       ? error
			       : (struct cr_error){
					 CR_NO_RESOURCE,
					 .detail =
						 "no link that is up has the bandwidth and the resource class"
				 };
	}

	*result = out;
	cr_reservation_count(out);
	out->peer = way->peer;
	if (out->peer)
		send_request(out, onward(lsp, *request, choice, out->peer));
	return error;
}

void cr_outsegment_relabel(struct cr_outsegment *out, uint32_t label)
{
	struct cr_msg release = { .type = MSG_TYPE_LABELRELEASE,
				  .label = out->label,
				  .has_lspid = true,
				  .lspid = out->lsp->id };
	struct stream *s;

	out->label = label;
	if (release.label == NO_LABEL || release.label == label)
		return;
	s = ext_msg_begin();
	cr_encode(s, &release);
	ext_release_send(out->peer, &cr_feature, s);
}

void cr_outsegment_free(struct cr_outsegment **pointer)
{
	struct cr_outsegment *out = *pointer;

	if (!out)
		return;
	*pointer = NULL;
	if (out->peer) {
		cr_requests_del(&requests, out);
		cr_peer_outsegments_del(&cr_peer(out->peer)->outs, out);
	}
	cr_reservation_free(out);
	cr_exit_free(out);
	darr_free(out->request);
	event_cancel(&out->timer);
	ext_kernel_cancel(&out->handover);
	XFREE(MTYPE_CR_LSP, out);
}

void cr_outsegment_close(struct cr_outsegment **pointer, uint32_t status)
{
	const struct cr_outsegment *out = *pointer;

	if (out && out->peer) {
		/* The mapping that answers a repeated request will be released when it comes. */
		bool mapped = out->label != NO_LABEL;

		cr_send(out->peer,
			&(struct cr_msg){
				.type = mapped ? MSG_TYPE_LABELRELEASE : MSG_TYPE_LABELABORTREQ,
				.label = out->label,
				.has_lspid = true,
				.lspid = out->lsp->id,
				.has_request_id = !mapped,
				.request_id = out->request_id,
				.status.code = mapped && status ? STATUS_FORWARD | status : 0,
			});
	}
	cr_outsegment_free(pointer);
}
