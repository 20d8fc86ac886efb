// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state machine of one LSP: RFC 3215, 2.2.5.
 *
 * A request with a known LSPID replaces the old LSP only once it is established
 * itself. An originator that keeps trying its preferred path would otherwise
 * break its working one wherever the two share a router. A standby has the same
 * LSPID, and so shares the reservation, but its Path Identifier differs.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"

DEFINE_HOOK(cr_lsp_established, (struct cr_originator *originator, struct cr_lsp *lsp),
	    (originator, lsp));
DEFINE_HOOK(cr_lsp_failed,
	    (struct cr_originator *originator, const struct cr_lsp *lsp, struct cr_error error),
	    (originator, lsp, error));
DEFINE_HOOK(cr_lsp_moved, (struct cr_originator *originator), (originator));

/* The originator releases the old LSP when it has left it. This is for one that does not. */
#define REPLACED_SECONDS 8
#define HASTENED_MS	 500
#define MAX_HOPS	 255

/* Forwarding */

void cr_lsp_install(struct cr_lsp *lsp)
{
	struct ext_nexthops set;
	char name[32];

	cr_lsp_nexthops(lsp, &set);
	if (lsp->label != NO_LABEL) {
		snprintfrr(name, sizeof(name), "%pI4/%u", &lsp->id.ingress, lsp->id.local);
		ext_meter(&lsp->metered,
			  &(struct ext_packets){ EXT_METER_CR_SEGMENT, name, .label = lsp->label });
		ext_fib_lsp(&lsp->sent, lsp->label, &set);
	}
	if (lsp->originator)
		hook_call(cr_lsp_moved, lsp->originator);
}

/* Ending */

static void stop_installing(struct cr_lsp *lsp)
{
	ext_kernel_cancel(&lsp->install);
	XFREE(MTYPE_CR_LSP, lsp->mapping);
}

static void disconnect(struct cr_lsp *lsp, uint32_t status)
{
	event_cancel(&lsp->timer);
	stop_installing(lsp);
	cr_follow(lsp, NULL);
	cr_outsegment_close(&lsp->out, status);
	cr_outsegment_close(&lsp->next, status);
	cr_outsegment_close(&lsp->old, 0);
	ext_meter(&lsp->metered, NULL);
	if (lsp->label != NO_LABEL)
		ext_fib_lsp(&lsp->sent, lsp->label, NULL);
}

void cr_lsp_end(struct cr_lsp *lsp, uint32_t status)
{
	disconnect(lsp, status);
	if (lsp->label != NO_LABEL)
		ext_label_give_back(lsp->label);
	if (lsp->up) {
		cr_peer_lsps_del(&cr_peer(lsp->up)->lsps, lsp);
		ext_peer_refund(lsp->up, &cr_feature);
		ext_peer_resize(lsp->up, &cr_feature, lsp->request.tlvs.len, 0);
	}
	cr_lsps_del(&cr_lsps, lsp);
	XFREE(MTYPE_CR_LSP, lsp);
}

static void refuse(const struct ext_peer *up, const struct cr_id *id, uint32_t request_id,
		   uint32_t status, const struct cr_error *error)
{
	struct in_addr refuser;

	if (!error || !cr_error_blames_link(*error, &refuser))
		refuser.s_addr = 0;
	cr_send(up,
		&(struct cr_msg){
			.type = MSG_TYPE_NOTIFICATION,
			.label = NO_LABEL,
			.has_lspid = true,
			.lspid = *id,
			.status = { STATUS_FORWARD | status, request_id, MSG_TYPE_LABELREQUEST },
			.refuser = refuser,
		});
}

void cr_lsp_fail(struct cr_lsp *lsp, struct cr_error error)
{
	uint32_t status = error.status == CR_TIMED_OUT ? S_NO_ROUTE : error.status;
	uint32_t downstream = status == CR_PREEMPTED ? status : 0;

	if (lsp->state == CR_AWAITING_RELEASE)
		return;
	if (!lsp->replaced)
		cr_error_note(&lsp->id, error);

	if (lsp->up && lsp->state == CR_ESTABLISHED) {
		disconnect(lsp, downstream);
		lsp->state = CR_AWAITING_RELEASE;
		ext_due_add(lsp->up, &cr_feature, cr_id_key(&lsp->id), lsp->label);
		cr_send(lsp->up, &(struct cr_msg){
					 .type = MSG_TYPE_LABELWITHDRAW,
					 .label = lsp->label,
					 .has_lspid = true,
					 .lspid = lsp->id,
					 .status.code = status ? STATUS_FORWARD | status : 0,
				 });
		return;
	}

	if (lsp->up)
		refuse(lsp->up, &lsp->id, lsp->request.id, status ? status : S_NO_ROUTE, &error);
	else if (lsp->originator)
		hook_call(cr_lsp_failed, lsp->originator, lsp, error);
	cr_lsp_end(lsp, downstream);
}

static void follow_igp(struct cr_lsp *lsp)
{
	struct cr_choice choice;
	struct cr_msg request;

	cr_lsp_request(lsp, &request);
	if (!request.pinned && cr_choose(&request, false, &choice) == 0 && !choice.egress)
		cr_follow(lsp, &choice.followed);
}

/* The newer LSP may have failed further upstream, and then this one is still in use. */
static void end_replaced(struct event *event)
{
	struct cr_lsp *lsp = EVENT_ARG(event);
	bool superseded = false;

	cr_each_with (other, &lsp->id)
		superseded |= other->serial > lsp->serial && other->path_id == lsp->path_id &&
			      other->state == CR_ESTABLISHED;
	if (superseded) {
		cr_lsp_fail(lsp, (struct cr_error){});
	} else {
		lsp->replaced = false;
		follow_igp(lsp);
	}
}

static void set_replaced(struct cr_lsp *lsp)
{
	lsp->replaced = true;
	cr_follow(lsp, NULL);
	cr_outsegment_close(&lsp->next, 0);
	event_cancel(&lsp->timer);
	if (lsp->up)
		event_add_timer(master, end_replaced, lsp, REPLACED_SECONDS, &lsp->timer);
}

static void end_retired(struct ext_wait *wait)
{
	cr_lsp_end(container_of(wait, struct cr_lsp, install), 0);
}

void cr_lsp_retire(struct cr_lsp *lsp)
{
	lsp->originator = NULL;
	set_replaced(lsp);
	ext_kernel_wait(&lsp->install, end_retired);
}

static void try_reroute(struct event *event)
{
	cr_lsp_reroute(EVENT_ARG(event));
}

static void reroute_later(struct cr_lsp *lsp)
{
	event_add_timer(master, try_reroute, lsp, CR_REQUEST_SECONDS, &lsp->timer);
}

static void lose_outsegment(struct cr_outsegment *out, struct cr_error error, bool tell)
{
	struct cr_lsp *lsp = out->lsp;
	struct cr_outsegment **place = out == lsp->old	  ? &lsp->old
				       : out == lsp->next ? &lsp->next
							  : &lsp->out;

	if (tell)
		cr_outsegment_close(place, 0);
	else
		cr_outsegment_free(place);

	if (place == &lsp->out)
		cr_lsp_fail(lsp, error);
	else if (place == &lsp->next)
		reroute_later(lsp);
}

void cr_lsp_downstream_lost(struct cr_outsegment *out, struct cr_error error)
{
	lose_outsegment(out, error, false);
}

void cr_lsp_downstream_failed(struct cr_outsegment *out, struct cr_error error)
{
	lose_outsegment(out, error, true);
}

/* Setting up */

static void answer_upstream(struct cr_lsp *lsp)
{
	lsp->state = CR_ESTABLISHED;
	cr_send(lsp->up, lsp->mapping);
	stop_installing(lsp);

	cr_each_with (older, &lsp->id)
		if (older->serial < lsp->serial && older->path_id == lsp->path_id &&
		    older->state == CR_ESTABLISHED && !older->replaced)
			set_replaced(older);
}

/* So a mapping says that the LSP forwards from here to its end. */
static void installed(struct ext_wait *wait)
{
	struct cr_lsp *lsp = container_of(wait, struct cr_lsp, install);

	if (ext_is_pending(lsp->sent))
		ext_kernel_wait(&lsp->install, installed);
	else if (ext_kernel_label(lsp->label) == EXT_INSTALLED && !cr_lsp_obstacle(lsp))
		answer_upstream(lsp);
	else
		cr_lsp_fail(lsp, cr_lsp_install_error(lsp));
}

/*
 * The mapping, or at the egress the request, has the traffic parameters to pass up. A
 * later mapping is passed up too (RFC 3215, 2.2.5.3).
 */
static void establish(struct cr_lsp *lsp, const struct cr_msg *cause)
{
	struct cr_msg mapping = {
		.type = MSG_TYPE_LABELMAPPING,
		.has_request_id = true,
		.request_id = lsp->request.id,
		.has_lspid = true,
		.lspid = lsp->id,
		.has_traffic = cause->has_traffic &&
			       (cause->type == MSG_TYPE_LABELMAPPING || cause->traffic.negotiable),
		.traffic = cause->traffic,
	};

	if (!lsp->up) {
		lsp->state = CR_ESTABLISHED;
		hook_call(cr_lsp_established, lsp->originator, lsp);
		return;
	}

	if (lsp->label == NO_LABEL)
		lsp->label = ext_label_take_fresh(
			ext_digest(ext_key("cr", &lsp->up->id, sizeof(lsp->up->id)),
				   lsp->request.tlvs.at, lsp->request.tlvs.len));
	if (lsp->label == NO_LABEL) {
		cr_lsp_fail(lsp, (struct cr_error){ S_NO_LABEL_RES });
		return;
	}

	mapping.label = lsp->label;
	if (cause->type == MSG_TYPE_LABELMAPPING)
		mapping.passed_on = cause->passed_on;
	if (!cr_fits(lsp->up, &mapping)) {
		cr_lsp_fail(lsp,
			    (struct cr_error){
				    CR_NO_RESOURCE,
				    .detail =
					    "the mapping exceeds upstream's maximum PDU length" });
		return;
	}

	stop_installing(lsp);
	lsp->mapping = XMALLOC(MTYPE_CR_LSP, sizeof(mapping) + mapping.passed_on.len);
	if (mapping.passed_on.len)
		mapping.passed_on.at = memcpy(lsp->mapping + 1, mapping.passed_on.at,
					      mapping.passed_on.len);
	*lsp->mapping = mapping;

	cr_lsp_install(lsp);
	/* With no MPLS in the kernel, a router still signals, and its state says so. */
	if (ext_kernel_has_mpls())
		ext_kernel_wait(&lsp->install, installed);
	else
		answer_upstream(lsp);
}

/* If the kernel has refused the new way, it still has the old one, which is about to end. */
static void release_old_outsegment(struct ext_wait *wait)
{
	struct cr_lsp *lsp = container_of(wait, struct cr_outsegment, handover)->lsp;

	if (lsp->label != NO_LABEL && ext_kernel_has_mpls() && ext_kernel_rejects(lsp->label))
		cr_lsp_fail(lsp, cr_lsp_install_error(lsp));
	else
		cr_outsegment_close(&lsp->old, 0);
}

static void splice_in(struct cr_lsp *lsp)
{
	cr_outsegment_close(&lsp->old, 0);
	lsp->old = lsp->out;
	lsp->out = lsp->next;
	lsp->next = NULL;
	cr_lsp_install(lsp);
	ext_kernel_wait(&lsp->old->handover, release_old_outsegment);
}

void cr_lsp_mapped(struct cr_outsegment *out, const struct cr_msg *mapping)
{
	struct cr_lsp *lsp = out->lsp;

	event_cancel(&out->timer);
	cr_outsegment_relabel(out, mapping->label);
	if (out == lsp->old)
		return;

	/* RFC 3212, 4.3.2.2 */
	if (mapping->has_traffic && !cr_traffic_is_valid(&mapping->traffic)) {
		struct cr_error error = { S_LAB_REQ_ABRT, out->peer->id,
					  "its mapping has bad traffic parameters" };
		bool in_use = out == lsp->out;

		cr_outsegment_close(in_use ? &lsp->out : &lsp->next, CR_BAD_TRAFFIC);
		if (in_use)
			cr_lsp_fail(lsp, error);
		else
			reroute_later(lsp);
		return;
	}

	if (mapping->has_traffic)
		cr_reservation_lower(out, cr_bandwidth(mapping));
	if (!cr_reservation_confirm(out))
		cr_lsp_downstream_failed(
			out,
			(struct cr_error){ CR_NO_RESOURCE,
					   .detail = "a stronger LSP has taken the bandwidth" });
	else if (out == lsp->next)
		splice_in(lsp);
	else if (lsp->state == CR_ESTABLISHED && !lsp->up)
		cr_lsp_install(lsp);
	else
		establish(lsp, mapping);
}

static void request_timed_out(struct event *event)
{
	struct cr_outsegment *out = EVENT_ARG(event);

	cr_lsp_downstream_failed(out, (struct cr_error){ CR_TIMED_OUT, out->peer->id });
}

void cr_lsp_await_answer(struct cr_outsegment *out)
{
	event_add_timer(master, request_timed_out, out, CR_REQUEST_SECONDS, &out->timer);
}

void cr_lsp_hasten(struct cr_lsp *lsp)
{
	if (lsp->out->label != NO_LABEL)
		return;
	event_cancel(&lsp->out->timer);
	event_add_timer_msec(master, request_timed_out, lsp->out, HASTENED_MS, &lsp->out->timer);
}

/* Only the router that has made a request of its own accord waits for the answer with a timer. */
static struct cr_error open_outsegment(struct cr_lsp *lsp, struct cr_msg *request,
				       struct cr_choice *choice, struct cr_outsegment **out)
{
	struct cr_error error = cr_outsegment_open(lsp, request, choice, out);

	if (!error.status && *out && (!lsp->up || out == &lsp->next))
		event_add_timer(master, request_timed_out, *out, CR_REQUEST_SECONDS,
				&(*out)->timer);
	return error;
}

static bool has_looped(const struct cr_msg *request)
{
	const struct ext_bytes *routers = &request->path_vector;

	for (size_t at = 0; at < routers->len; at += sizeof(ext_router_id))
		if (memcmp(routers->at + at, &ext_router_id, sizeof(ext_router_id)) == 0)
			return true;
	return request->hop_count >= MAX_HOPS || routers->len >= MAX_HOPS * sizeof(ext_router_id) ||
	       IPV4_ADDR_SAME(&request->lspid.ingress, &ext_router_id);
}

static uint32_t check_request(const struct cr_msg *request, const struct ext_peer *up)
{
	if (up && has_looped(request))
		return S_LOOP_DETECTED;
	if (request->action)
		return CR_MODIFY_UNSUPPORTED;
	if (request->has_traffic && !cr_traffic_is_valid(&request->traffic))
		return CR_BAD_TRAFFIC;
	return 0;
}

static struct cr_lsp *lsp_new(const struct ext_msg *msg, const struct cr_msg *request,
			      struct ext_peer *up)
{
	struct cr_lsp *lsp = XCALLOC(MTYPE_CR_LSP, sizeof(*lsp) + msg->tlvs.len);
	static uint64_t serial;

	lsp->id = request->lspid;
	lsp->serial = ++serial;
	lsp->path_id = cr_path_id(msg, ext_codepoints());
	lsp->holding = request->holding;
	lsp->label = NO_LABEL;
	lsp->request = *msg;
	lsp->request.tlvs.at = memcpy(lsp->request_tlvs, msg->tlvs.at, msg->tlvs.len);
	lsp->up = up;
	if (up)
		cr_peer_lsps_add_tail(&cr_peer(up)->lsps, lsp);
	cr_lsps_add(&cr_lsps, lsp);
	return lsp;
}

/* An unanswered request has nothing to keep. Its sender is told, unless it has just repeated it. */
static void drop_unanswered(const struct cr_lsp *newer)
{
	cr_each_with (lsp, &newer->id) {
		if (lsp == newer || lsp->path_id != newer->path_id ||
		    lsp->state != CR_AWAITING_MAPPING)
			continue;
		if (lsp->up != newer->up || lsp->request.id != newer->request.id)
			refuse(lsp->up, &lsp->id, lsp->request.id, S_LAB_REQ_ABRT, NULL);
		cr_lsp_end(lsp, 0);
	}
}

/* A neighbor that has restarted repeats its request, and gets the label that it had. */
static bool takes_back(const struct ext_msg *msg, struct cr_msg *request, const struct ext_peer *up)
{
	cr_each_with (lsp, &request->lspid) {
		if (!lsp->stale || lsp->up != up || lsp->state != CR_ESTABLISHED || lsp->replaced ||
		    lsp->request.tlvs.len != msg->tlvs.len ||
		    memcmp(lsp->request_tlvs, msg->tlvs.at, msg->tlvs.len) != 0)
			continue;
		lsp->stale = false;
		lsp->request.id = msg->id;
		if (lsp->out && request->traffic.negotiable)
			request->traffic.cdr = (float)lsp->out->bandwidth;
		establish(lsp, request);
		return true;
	}
	return false;
}

struct cr_lsp *cr_lsp_start(const struct ext_msg *msg, struct ext_peer *up,
			    struct cr_originator *originator)
{
	static struct ext_decoded unused;
	struct cr_error error = {};
	struct cr_choice choice;
	struct cr_msg request;
	struct cr_lsp *lsp;

	cr_parse(msg, &request, &unused);
	if (up && takes_back(msg, &request, up))
		return NULL;
	if (up && !ext_peer_keep(up, &cr_feature, msg->tlvs.len)) {
		refuse(up, &request.lspid, msg->id, S_NO_LABEL_RES, NULL);
		return NULL;
	}
	lsp = lsp_new(msg, &request, up);
	lsp->originator = originator;
	/*
	 * From its own copy: an originator builds another request in the same place if we
	 * preempt its LSP.
	 */
	cr_lsp_request(lsp, &request);

	error.status = check_request(&request, up);
	if (!error.status)
		error.status = cr_choose(&request, !up, &choice);
	if (!error.status && choice.egress && !up)
		error = (struct cr_error){ CR_BAD_ROUTE, .detail = "the path ends at this router" };
	if (!error.status && up)
		drop_unanswered(lsp);
	if (!error.status)
		error = open_outsegment(lsp, &request, &choice, &lsp->out);
	if (error.status) {
		cr_lsp_fail(lsp, error);
		return NULL;
	}

	if (choice.egress) {
		establish(lsp, &request);
		return NULL;
	}
	if (!request.pinned)
		cr_follow(lsp, &choice.followed);
	return lsp;
}

static bool is_among(const struct cr_outsegment *out, const struct cr_choice *choice)
{
	for (size_t i = 0; out && i < choice->count; i++)
		if (choice->ways[i].peer == out->peer &&
		    choice->ways[i].link.ifindex == out->link.ifindex)
			return true;
	return false;
}

/* RFC 3215, 2.1: builds the new branch, splices it in, and then releases the old one. */
void cr_lsp_reroute(struct cr_lsp *lsp)
{
	struct cr_choice choice;
	struct cr_error error;
	struct cr_msg request;

	cr_lsp_request(lsp, &request);
	/* The route may have moved to a neighbor whose session is still to come. */
	if (cr_choose(&request, !lsp->up, &choice)) {
		reroute_later(lsp);
		return;
	}
	if (choice.egress || is_among(lsp->next, &choice))
		return;
	cr_outsegment_close(&lsp->next, 0);
	if (is_among(lsp->out, &choice))
		return;

	if (lsp->state == CR_AWAITING_MAPPING) {
		stop_installing(lsp);
		cr_outsegment_close(&lsp->out, 0);
		error = open_outsegment(lsp, &request, &choice, &lsp->out);
		if (error.status)
			cr_lsp_fail(lsp, error);
		return;
	}

	/* Upstream has been promised this rate. */
	request.traffic.cdr = (float)lsp->out->bandwidth;
	request.traffic.negotiable = 0;
	if (open_outsegment(lsp, &request, &choice, &lsp->next).status)
		reroute_later(lsp);
}

/* In an event of its own, since one may preempt another. */
void cr_lsp_reroute_soon(struct cr_lsp *lsp)
{
	event_cancel(&lsp->timer);
	event_add_timer(master, try_reroute, lsp, 0, &lsp->timer);
}

void cr_lsps_review_exits(void)
{
	struct cr_error error;
	struct cr_lsp *lsp;

	frr_each_safe (cr_lsps, &cr_lsps, lsp) {
		if (!lsp->out || !lsp->out->exit)
			continue;
		error = cr_exit_check(lsp->out->exit, &lsp->out->link.gateway);
		if (error.status)
			cr_lsp_fail(lsp, error);
		else
			cr_lsp_install(lsp);
	}
}

/* The routers downstream of the LSP in use are told of a preemption too. */
static int evicted(struct cr_outsegment *out, struct cr_error error)
{
	if (error.status == CR_PREEMPTED && out == out->lsp->out)
		cr_lsp_fail(out->lsp, error);
	else
		cr_lsp_downstream_failed(out, error);
	return 0;
}

void cr_lsp_hooks_init(void)
{
	hook_register(cr_outsegment_evicted, evicted);
}
