// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The originator of an LSP: draft-heinanen-mpls-splsp-00, section 2. It tries its
 * paths in turn, waits, and starts again, for as long as a better path exists
 * than the one in use, or a standby has no LSP.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/network.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/pace.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/cr/lde/cr.h"
#include "ldpd/ext/cr/lde/originator.h"

#define FIRST_WAIT_MS	500
#define LONGEST_WAIT_MS 8000
/* For a new neighbor's addresses to follow its session */
#define SETTLE_MS   100
#define PLANNING_MS 50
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

static unsigned int active_rank(const struct cr_originator *originator)
{
	return cr_leg_rank(originator, cr_leg_of(originator, originator->active));
}

/* Attempts */

const char *cr_originator_report(struct cr_originator *originator)
{
	const char *origin = originator->config->origin,
		   *reason = cr_originator_why_down(originator);
	const struct ext_interface *interface = origin ? ext_interface_by_name(origin) : NULL;
	const struct ext_path *path = cr_leg_path(originator,
						  cr_leg_of(originator, originator->active));

	if (!reason && origin && !(interface && interface->up))
		reason = "the origin interface is down or does not exist";
	/* An LSP whose path has been removed is about to be replaced. */
	if (reason || path)
		ext_ingress_report(&originator->ingress, reason, reason ? NULL : path->name);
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

static void retire(struct cr_originator *originator, struct cr_leg *leg)
{
	cr_lsp_retire(leg->lsp);
	cr_leg_free(originator, leg);
}

/* Moves the traffic to the best LSP in one step, and lets go of those that have no use. */
static void choose(struct cr_originator *originator, const char *reason_if_none)
{
	const struct cr_leg *best = cr_leg_best(originator);

	if (best && best->lsp != originator->active) {
		originator->active = best->lsp;
		forward(originator);
		notify(originator, "cr-lsp-up", "path",
		       (cr_leg_path(originator, best) ?: &best->path)->name);
	} else if (!best && originator->active) {
		go_down(originator, reason_if_none);
	}
	for (size_t i = darr_len(originator->legs); i--;) {
		struct cr_leg *leg = originator->legs[i];
		const struct ext_path *path = cr_leg_path(originator, leg);

		if (leg == best || (path && (path->standby || path->broken) &&
				    (!best || best->lsp->path_id != leg->lsp->path_id)))
			continue;
		if (path)
			ext_course_hold(path, false);
		retire(originator, leg);
	}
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

/* Returns whether the requests have changed. */
static bool note_requests(struct cr_originator *originator)
{
	uint64_t digest = EXT_DIGEST_START, before = originator->config_digest;
	const struct ext_path *path;

	darr_foreach_p (originator->paths, path) {
		struct ext_msg request = cr_originator_request(originator, path);

		digest = ext_digest(digest, &request.tlvs.len, sizeof(request.tlvs.len));
		digest = ext_digest(digest, request.tlvs.at, request.tlvs.len);
	}
	originator->config_digest = digest;
	return digest != before;
}

static void trial_failed(struct cr_originator *originator, struct cr_error error)
{
	const struct ext_path *path = &originator->paths[originator->turn];
	struct in_addr refuser;
	bool again = cr_error_blames_link(error, &refuser) && ext_course_refused(path, refuser);

	originator->trial = NULL;
	originator->errors[originator->turn] = error;
	if (path->constraints)
		note_requests(originator);
	if (!originator->active)
		cr_originator_report(originator);
	schedule(originator, again ? 0 : originator->turn + 1, 0);
}

static int lsp_failed(struct cr_originator *originator, const struct cr_lsp *lsp,
		      struct cr_error error)
{
	struct cr_leg *leg = lsp ? cr_leg_of(originator, lsp) : NULL;
	const struct ext_path *path = cr_leg_path(originator, leg);

	originator->last_error = error;
	if (!leg) {
		trial_failed(originator, error);
		return 0;
	}

	if (path) {
		originator->errors[path - originator->paths] = error;
		ext_course_hold(path, false);
	}
	cr_leg_free(originator, leg);
	choose(originator, cr_error_text(error));

	originator->quick_failures = monotime_since(&originator->failed_at, NULL) < STABLE_US
					     ? originator->quick_failures + 1
					     : 0;
	monotime(&originator->failed_at);
	if (originator->trial) {
		if (!originator->active)
			cr_lsp_hasten(originator->trial);
	} else if (originator->quick_failures >= QUICK_FAILURES) {
		back_off(originator);
	} else {
		originator->wait_ms = 0;
		schedule(originator, 0, 0);
	}
	return 0;
}

/* The first path from this one on that needs an LSP; past the last if none does. */
static unsigned int next_wanted(const struct cr_originator *originator, unsigned int turn)
{
	const struct ext_path *active = cr_leg_path(originator,
						    cr_leg_of(originator, originator->active));
	unsigned int rank = active_rank(originator);

	for (; turn < darr_len(originator->paths); turn++) {
		const struct ext_path *path = &originator->paths[turn];

		if (cr_leg_on(originator, path) ? originator->resignal && path == active
						: turn < rank || path->standby)
			break;
	}
	return turn;
}

static void end_of_round(struct cr_originator *originator)
{
	unsigned int turn = 0;

	originator->resignal = false;
	for (size_t i = darr_len(originator->legs); i--;) {
		struct cr_leg *leg = originator->legs[i];
		const struct ext_path *path = cr_leg_path(originator, leg);
		struct cr_lsp *lsp = leg->lsp;

		if (cr_leg_rank(originator, leg) < darr_len(originator->paths))
			continue;
		if (path)
			ext_course_hold(path, false);
		cr_leg_free(originator, leg);
		choose(originator,
		       originator->config->tunnel.shutdown ? EXT_SHUT_DOWN
		       : path && path->constraints
			       ? ext_path_obstacle(path) ?: "its path has moved, and no path works"
			       : "its configuration has changed, and no path works");
		cr_lsp_retire(lsp);
		i = darr_len(originator->legs);
	}
	/* A path with no hops needs a change of configuration or topology, which starts a round. */
	while ((turn = next_wanted(originator, turn)) < darr_len(originator->paths) &&
	       !originator->paths[turn].hops)
		turn++;
	if (turn < darr_len(originator->paths))
		back_off(originator);
}

static void attempt(struct event *event)
{
	struct cr_originator *originator = EVENT_ARG(event);
	const struct ext_path *path;
	struct ext_msg request;

	if (ext_recovery == EXT_LISTENING)
		return;
	/* Its paths are about to be computed for a new configuration. */
	if (originator->ingress.reconfigured && originator->paths) {
		schedule(originator, originator->turn, PLANNING_MS);
		return;
	}
	originator->turn = next_wanted(originator, originator->turn);
	if (originator->turn >= darr_len(originator->paths)) {
		end_of_round(originator);
		return;
	}

	path = &originator->paths[originator->turn];
	request = cr_originator_request(originator, path);
	if (path->constraints && !path->hops) {
		schedule(originator, originator->turn + 1, 0);
		return;
	}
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
	originator->trial_digest = cr_request_digest(&request);
	originator->trial = cr_lsp_start(&request, NULL, originator);
}

static int lsp_established(struct cr_originator *originator, struct cr_lsp *lsp)
{
	const struct ext_path *path = &originator->paths[originator->turn];
	struct cr_leg *replaced = cr_leg_add(originator, lsp, path);
	struct cr_lsp *old = replaced ? replaced->lsp : NULL;

	originator->trial = NULL;
	originator->resignal = false;
	originator->errors[originator->turn] = (struct cr_error){};
	if (replaced)
		cr_leg_free(originator, replaced);
	choose(originator, path->broken);
	if (old)
		cr_lsp_retire(old);
	ext_course_hold(path, cr_leg_of(originator, lsp));
	if (next_wanted(originator, originator->turn + 1) < darr_len(originator->paths))
		schedule(originator, originator->turn + 1, 0);
	else
		end_of_round(originator);
	return 0;
}

static void hurry(struct event *event)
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

void cr_originators_hurry(void)
{
	static struct event *event;

	if (cr_originators_count(&cr_originators) && !ext_exiting())
		ext_pace(hurry, cr_originators_count(&cr_originators), &event);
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

static void needs(const struct ext_ingress *ingress, struct ext_needs *needs)
{
	const struct cr_msg *constraints =
		&container_of(ingress, struct cr_originator, ingress)->config->constraints;

	needs->feature = &cr_feature;
	needs->bandwidth = constraints->has_traffic ? constraints->traffic.cdr : 0;
	needs->priority = constraints->setup;
	needs->has_class = constraints->has_class;
	needs->resource_class = constraints->resource_class;
}

/* The last hop is "to" itself, since it may name the interface of an exit. */
static const char *strict_hops(const struct ext_search *search, const struct ext_ted_edge **edges,
			       struct ext_path_hop **hops)
{
	for (size_t i = 0; i < darr_len(edges); i++)
		*darr_appendz_mt(*hops, MTYPE_COURSE) = ext_strict_hop(edges[i]);
	if (*hops &&
	    ext_prefix_cmp(&(*hops)[darr_len(edges) - 1].prefix, &search->constraints->to) != 0)
		darr_appendz(*hops)->prefix = search->constraints->to;
	return NULL;
}

static const char *probe_target(const struct ext_ingress *ingress, const struct ext_path *path,
				struct ext_oam_target *target)
{
	const struct cr_originator *originator = container_of(ingress, struct cr_originator,
							      ingress);
	struct cr_leg **leg;

	darr_foreach_p (originator->legs, leg)
		if (cr_leg_path(originator, *leg) == path)
			return cr_lsp_target((*leg)->lsp, target);
	return "it has no LSP";
}

static void paths_changed(struct ext_ingress *ingress)
{
	struct cr_originator *originator = container_of(ingress, struct cr_originator, ingress);
	const struct ext_path *path = cr_leg_path(originator,
						  cr_leg_of(originator, originator->active));
	const struct cr_lsp *before = originator->active;

	choose(originator, path ? path->broken : NULL);
	if (note_requests(originator) || originator->active != before)
		start_again(originator);
	cr_originator_report(originator);
}

static const struct ext_tunnel_ops ops = { needs, strict_hops, probe_target, paths_changed };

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
	originator->ingress.ops = &ops;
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
	while (darr_len(originator->legs)) {
		cr_lsp_end(originator->legs[0]->lsp, 0);
		cr_leg_free(originator, originator->legs[0]);
	}
	darr_free(originator->legs);
	cr_error_forget(&(struct cr_id){ ext_router_id, originator->local_id });
	cr_id_give_back(originator->local_id);
	cr_originators_del(&cr_originators, originator);
	darr_free(originator->errors);
	XFREE(MTYPE_CR_LSP, originator);
}

static void originator_configure(struct cr_originator *originator)
{
	const struct ext_path *path;

	if (!originator->local_id)
		originator->local_id = cr_id_take(originator->name);
	originator->paths = originator->config->tunnel.shutdown ? NULL
								: originator->config->tunnel.paths;
	ext_ingress_configure(&originator->ingress, &originator->config->tunnel);

	if (!note_requests(originator))
		return;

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
	/* With "monitor" gone, a path that was broken may be used again. */
	frr_each (cr_originators, &cr_originators, originator)
		if (darr_len(originator->legs) > !!originator->active)
			paths_changed(&originator->ingress);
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
	if (originator->paths->constraints && !originator->paths->hops)
		return ext_path_obstacle(originator->paths);
	if (originator->paths->broken && cr_leg_on(originator, originator->paths))
		return originator->paths->broken;
	if (originator->errors[0].status || originator->errors[0].detail)
		return cr_error_text(originator->errors[0]);
	return "waiting for the answer to its request";
}

const char *cr_originator_tunnel(const char *name, struct ext_tunnel *tunnel)
{
	const struct cr_originator *originator = originator_find(name);

	if (!originator)
		return "it is not configured";
	if (originator->active)
		tunnel->path = active_rank(originator) < darr_len(originator->paths)
				       ? &originator->paths[active_rank(originator)]
				       : &cr_leg_of(originator, originator->active)->path;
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
