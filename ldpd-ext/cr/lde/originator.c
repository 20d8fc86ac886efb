// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The originator of an LSP: draft-heinanen-mpls-splsp-00, section 2. It tries its
 * paths in turn, waits, and starts again, for as long as a better path exists
 * than the one in use.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/network.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/cr/lde/cr.h"
#include "ldpd/ext/cr/lde/originator.h"

#define FIRST_WAIT_MS	500
#define LONGEST_WAIT_MS 8000
/* For a new neighbor's addresses to follow its session */
#define SETTLE_MS 100
/* An LSP that keeps failing this soon after the last time is not signalled again at once. */
#define STABLE_US      1000000
#define QUICK_FAILURES 3

struct cr_originators_head cr_originators = INIT_RBTREE_UNIQ(cr_originators);

static struct cr_originator *originator_find(const char *name)
{
	struct cr_originator key;

	strlcpy(key.name, name, sizeof(key.name));
	return cr_originators_find(&cr_originators, &key);
}

/* Requests */

/* Valid until the next call. With no TLVs, the path has too many hops. */
static struct ext_msg build_request(const struct cr_originator *originator,
				    const struct ext_path *path)
{
	static struct stream *route, *tlvs;
	const struct ext_path_hop *hop;
	struct cr_msg request = originator->config->constraints;

	if (!route) {
		route = stream_new(LDP_MAX_LEN);
		tlvs = stream_new(2 * (size_t)LDP_MAX_LEN);
	}
	stream_reset(route);
	stream_reset(tlvs);
	if (darr_len(path->hops) > CR_MAX_PATH)
		return (struct ext_msg){};

	darr_foreach_p (path->hops, hop)
		cr_encode_hop(route, &(struct cr_hop){ hop->loose, hop->prefix });
	request.route = (struct ext_bytes){ STREAM_DATA(route), stream_get_endp(route) };
	request.type = MSG_TYPE_LABELREQUEST;
	request.has_lspid = request.has_route = true;
	request.lspid = (struct cr_id){ ext_router_id, originator->local_id };
	cr_encode(tlvs, &request);
	return (struct ext_msg){ request.type, 0, { STREAM_DATA(tlvs), stream_get_endp(tlvs) } };
}

static uint64_t digest_of(const struct ext_msg *request)
{
	return ext_digest(EXT_DIGEST_START, request->tlvs.at, request->tlvs.len);
}

/* The place of the path that gives this request; past the last if none does. */
static unsigned int rank_of(const struct cr_originator *originator, const struct cr_lsp *lsp,
			    uint64_t digest)
{
	unsigned int rank = lsp ? 0 : darr_len(originator->paths);

	for (; rank < darr_len(originator->paths); rank++) {
		struct ext_msg request = build_request(originator, &originator->paths[rank]);

		if (digest_of(&request) == digest)
			break;
	}
	return rank;
}

unsigned int cr_originator_active_rank(const struct cr_originator *originator)
{
	return rank_of(originator, originator->active, originator->active_digest);
}

/* Attempts */

const char *cr_originator_report(struct cr_originator *originator)
{
	const char *origin = originator->config->origin,
		   *reason = cr_originator_why_down(originator);
	const struct ext_interface *interface = origin ? ext_interface_by_name(origin) : NULL;
	unsigned int rank = cr_originator_active_rank(originator);

	if (!reason && origin && !(interface && interface->up))
		reason = "the origin interface is down or does not exist";
	/* An LSP whose path has been edited is about to be replaced. */
	if (reason || rank < darr_len(originator->paths))
		ext_ingress_report(&originator->ingress, reason,
				   reason ? NULL : originator->paths[rank].name);
	return reason;
}

/* Where an LSP ends at a router, that router would look up a label beneath it. */
static bool leaves_by_a_port(const struct cr_originator *originator)
{
	struct cr_msg request = originator->config->constraints;

	if (request.label != NO_LABEL && originator->active)
		cr_lsp_request(originator->active, &request);
	return request.label != NO_LABEL;
}

static int forward(struct cr_originator *originator)
{
	struct ext_nexthops set;

	if (originator->config->origin && originator->carries != leaves_by_a_port(originator))
		ext_ports_review();
	cr_lsp_nexthops(originator->active, &set);
	ext_ingress_forward(&originator->ingress, &set);
	if (originator->active)
		cr_originator_report(originator);
	ext_tunnels_changed();
	return 0;
}

static void notify(const struct cr_originator *originator, const char *event, const char *leaf,
		   const char *value)
{
	json_object *leaves = json_object_new_object();

	ext_debug(&cr_feature, "%s: %s, %s", originator->name, event, value);
	json_object_string_add(leaves, "name", originator->name);
	json_object_string_add(leaves, leaf, value);
	ext_notify(event, leaves);
}

static void go_down(struct cr_originator *originator, const char *reason)
{
	originator->active = NULL;
	ext_ingress_report(&originator->ingress, reason, NULL);
	forward(originator);
	notify(originator, "cr-lsp-down", "reason", reason);
}

static void attempt(struct event *event);

static void schedule(struct cr_originator *originator, unsigned int turn, long ms)
{
	originator->turn = turn;
	event_cancel(&originator->timer);
	event_add_timer_msec(master, attempt, originator, ms, &originator->timer);
}

static void back_off(struct cr_originator *originator)
{
	originator->wait_ms = MIN(MAX(2 * originator->wait_ms, FIRST_WAIT_MS), LONGEST_WAIT_MS);
	schedule(originator, 0,
		 originator->wait_ms * 3 / 4 + frr_weak_random() % (originator->wait_ms / 2));
}

static int lsp_failed(struct cr_originator *originator, const struct cr_lsp *lsp,
		      struct cr_error error)
{
	unsigned int rank;

	originator->last_error = error;
	if (!lsp || lsp != originator->active) {
		originator->trial = NULL;
		originator->errors[originator->turn] = error;
		if (!originator->active)
			cr_originator_report(originator);
		schedule(originator, originator->turn + 1, 0);
		return 0;
	}

	rank = cr_originator_active_rank(originator);
	if (rank < darr_len(originator->errors))
		originator->errors[rank] = error;
	go_down(originator, cr_error_text(error));

	originator->quick_failures = monotime_since(&originator->failed_at, NULL) < STABLE_US
					     ? originator->quick_failures + 1
					     : 0;
	monotime(&originator->failed_at);
	if (originator->trial) {
		cr_lsp_hasten(originator->trial);
	} else if (originator->quick_failures >= QUICK_FAILURES) {
		back_off(originator);
	} else {
		originator->wait_ms = 0;
		schedule(originator, 0, 0);
	}
	return 0;
}

static void end_of_round(struct cr_originator *originator, unsigned int rank)
{
	struct cr_lsp *outdated = rank == darr_len(originator->paths) ? originator->active : NULL;

	originator->resignal = false;
	if (outdated) {
		go_down(originator, originator->config->tunnel.shutdown
					    ? EXT_SHUT_DOWN
					    : "its configuration has changed, and no path works");
		cr_lsp_retire(outdated);
	}
	/* A path that is not defined needs a change of configuration, which starts a round. */
	while (rank && !originator->paths[rank - 1].hops)
		rank--;
	if (rank)
		back_off(originator);
}

static void attempt(struct event *event)
{
	struct cr_originator *originator = EVENT_ARG(event);
	unsigned int rank = cr_originator_active_rank(originator);
	const struct ext_path *path;
	struct ext_msg request;

	if (ext_recovery == EXT_LISTENING)
		return;
	if (originator->turn >= MIN(rank + originator->resignal, darr_len(originator->paths))) {
		end_of_round(originator, rank);
		return;
	}

	path = &originator->paths[originator->turn];
	request = build_request(originator, path);
	if (ext_path_obstacle(path) || !request.tlvs.len) {
		lsp_failed(originator, NULL,
			   (struct cr_error){
				   .detail = request.tlvs.len
						     ? ext_path_obstacle(path)
						     : "the path has too many hops for one PDU" });
		return;
	}
	/* The LSPID needs our LSR ID, which the first session tells. */
	if (!ext_router_id.s_addr) {
		lsp_failed(originator, NULL,
			   (struct cr_error){ .detail = "there is no LDP session" });
		return;
	}
	originator->attempts++;
	originator->trial_digest = digest_of(&request);
	originator->trial = cr_lsp_start(&request, NULL, originator);
}

static int lsp_established(struct cr_originator *originator, struct cr_lsp *lsp)
{
	if (originator->active)
		cr_lsp_retire(originator->active);
	originator->active = lsp;
	originator->active_digest = originator->trial_digest;
	originator->trial = NULL;
	originator->resignal = false;
	originator->errors[originator->turn] = (struct cr_error){};
	forward(originator);
	notify(originator, "cr-lsp-up", "path", originator->paths[originator->turn].name);
	if (originator->turn)
		back_off(originator);
	return 0;
}

void cr_originators_hurry(void)
{
	struct cr_originator *originator;

	frr_each (cr_originators, &cr_originators, originator) {
		if (originator->timer && !originator->turn &&
		    event_timer_remain_msec(originator->timer) > SETTLE_MS) {
			originator->wait_ms = 0;
			schedule(originator, 0, SETTLE_MS);
		}
	}
}

static void start_again(struct cr_originator *originator)
{
	if (originator->trial)
		cr_lsp_end(originator->trial, 0);
	originator->trial = NULL;
	originator->wait_ms = 0;
	schedule(originator, 0, 0);
}

void cr_originators_resume(void)
{
	struct cr_originator *originator;

	frr_each (cr_originators, &cr_originators, originator)
		if (!originator->active && !originator->trial)
			start_again(originator);
}

/* It has yet to try each of its paths once. */
static int recovery_busy(void)
{
	struct cr_originator *originator;

	frr_each (cr_originators, &cr_originators, originator)
		if (!originator->active && !originator->wait_ms &&
		    (originator->trial || originator->timer))
			return 1;
	return 0;
}

const char *cr_originator_resignal(const char *name)
{
	struct cr_originator *originator;

	if (name[0] && !originator_find(name))
		return "This router originates no LSP of that name";
	frr_each (cr_originators, &cr_originators, originator) {
		if (name[0] && !strmatch(name, originator->name))
			continue;
		originator->resignal = true;
		start_again(originator);
	}
	return NULL;
}

void cr_originators_reinstall(bool zebra_restarted)
{
	struct cr_originator *originator;

	frr_each (cr_originators, &cr_originators, originator) {
		if (zebra_restarted)
			ext_ingress_zebra_restarted(&originator->ingress);
		forward(originator);
	}
}

/* Configuration */

static void label_answered(struct ext_reservation *label)
{
	ext_ports_review();
	forward(container_of(label, struct cr_originator, ingress.label));
}

static struct cr_originator *originator_get(const char *name)
{
	struct cr_originator *originator = originator_find(name);

	if (originator)
		return originator;
	originator = XCALLOC(MTYPE_CR_LSP, sizeof(*originator));
	strlcpy(originator->name, name, sizeof(originator->name));
	originator->ingress.kind = EXT_ROUTE_SIGNALLED;
	originator->ingress.noun = "CR-LSP";
	originator->ingress.name = originator->name;
	originator->ingress.label.changed = label_answered;
	cr_originators_add(&cr_originators, originator);
	return originator;
}

static void originator_free(struct cr_originator *originator)
{
	event_cancel(&originator->timer);
	ext_ingress_configure(&originator->ingress, NULL);
	if (originator->trial)
		cr_lsp_end(originator->trial, 0);
	if (originator->active)
		cr_lsp_end(originator->active, 0);
	cr_error_forget(&(struct cr_id){ ext_router_id, originator->local_id });
	cr_id_give_back(originator->local_id);
	cr_originators_del(&cr_originators, originator);
	darr_free(originator->errors);
	XFREE(MTYPE_CR_LSP, originator);
}

static void originator_configure(struct cr_originator *originator)
{
	uint64_t digest = EXT_DIGEST_START;
	const struct ext_path *path;

	if (!originator->local_id)
		originator->local_id = cr_id_take(originator->name);
	originator->paths = originator->config->tunnel.shutdown ? NULL
								: originator->config->tunnel.paths;
	ext_ingress_configure(&originator->ingress, &originator->config->tunnel);

	darr_foreach_p (originator->paths, path) {
		struct ext_msg request = build_request(originator, path);

		digest = ext_digest(digest, &request.tlvs.len, sizeof(request.tlvs.len));
		digest = ext_digest(digest, request.tlvs.at, request.tlvs.len);
	}
	if (digest == originator->config_digest)
		return;

	originator->config_digest = digest;
	darr_free(originator->errors);
	darr_foreach_p (originator->paths, path)
		darr_appendz_mt(originator->errors, MTYPE_CR_LSP);
	start_again(originator);
}

void cr_originators_configure(void)
{
	const struct cr_lsp_config *entry;
	struct cr_originator *originator;

	frr_each (cr_originators, &cr_originators, originator)
		originator->config = NULL;
	darr_foreach_p (cr_config.lsps, entry)
		originator_get(entry->name)->config = entry;

	frr_each_safe (cr_originators, &cr_originators, originator)
		if (!originator->config)
			originator_free(originator);
	frr_each (cr_originators, &cr_originators, originator)
		originator_configure(originator);
	cr_originators_reinstall(false);
	ext_tunnels_changed();
}

const char *cr_originator_why_down(const struct cr_originator *originator)
{
	if (originator->active)
		return NULL;
	if (originator->config->tunnel.shutdown)
		return EXT_SHUT_DOWN;
	if (!originator->paths)
		return "it has no path";
	if (ext_recovery == EXT_LISTENING)
		return "ldpd is recovering from a restart";
	if (originator->errors[0].status || originator->errors[0].detail)
		return cr_error_text(originator->errors[0]);
	return "waiting for the answer to its request";
}

const char *cr_originator_tunnel(const char *name, struct ext_tunnel *tunnel)
{
	const struct cr_originator *originator = originator_find(name);
	unsigned int rank = originator ? cr_originator_active_rank(originator) : 0;

	if (!originator)
		return "it is not configured";
	if (originator->active && rank == darr_len(originator->paths))
		return "it is being signalled again";
	if (originator->active)
		tunnel->path = &originator->paths[rank];
	cr_lsp_nexthops(originator->active, &tunnel->set);
	return cr_originator_why_down(originator);
}

static int ports_wanted(void)
{
	const struct cr_terminate_config *terminate;
	struct cr_originator *originator;

	darr_foreach_p (cr_config.terminates, terminate)
		ext_port_claim(terminate->interface, EXT_ROLE_EXIT);
	frr_each (cr_originators, &cr_originators, originator) {
		const struct cr_lsp_config *config = originator->config;

		if (!config->origin)
			continue;
		originator->carries = leaves_by_a_port(originator);
		ext_port_claim(config->origin, EXT_ROLE_ORIGIN);
		/* Until zebra has granted the label, it may be another's. */
		if (originator->ingress.label.granted)
			ext_port_allow(config->origin, config->tunnel.label, config->tunnel.label,
				       1U << EXT_ON_TOP | 1U << (originator->carries ? EXT_CARRIES
										     : EXT_ALONE));
	}
	return 0;
}

void cr_originator_hooks_init(void)
{
	hook_register(ext_recovery_busy, recovery_busy);
	hook_register(ext_ports_wanted, ports_wanted);
	hook_register(cr_lsp_established, lsp_established);
	hook_register(cr_lsp_failed, lsp_failed);
	hook_register(cr_lsp_moved, forward);
}
