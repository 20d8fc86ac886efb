// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The originator of an LSP: draft-heinanen-mpls-splsp-00, section 2. It tries its
 * paths in turn, waits, and starts again, for as long as a better path exists
 * than the one in use.
 */

#include <zebra.h>
#include <math.h>

#include "lib/darr.h"
#include "lib/id_alloc.h"
#include "lib/network.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/cr/lde/cr.h"

#define FIRST_WAIT_MS	500
#define LONGEST_WAIT_MS 8000
/* For a new neighbor's addresses to follow its session */
#define SETTLE_MS 100
/* An LSP that keeps failing this soon after the last time is not signalled again at once. */
#define STABLE_US      1000000
#define QUICK_FAILURES 3

PREDECL_RBTREE_UNIQ(originators);

struct cr_originator {
	struct originators_item item;
	char name[64];
	uint16_t local_id;
	const struct lyd_node *config;
	struct ext_path *paths;	 /* a darr */
	struct cr_error *errors; /* a darr, by path */
	struct ext_ingress ingress;

	/*
	 * Each has the digest of its request, which tells its path and whether that
	 * has been edited.
	 */
	struct cr_lsp *active, *trial;
	uint64_t active_digest, trial_digest;
	uint64_t config_digest;
	bool resignal;

	unsigned int turn;
	long wait_ms;
	struct event *timer;
	struct timeval failed_at;
	unsigned int quick_failures;
	struct cr_error last_error;
	uint32_t attempts;
};

static int originator_cmp(const struct cr_originator *a, const struct cr_originator *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(originators, struct cr_originator, item, originator_cmp);

static struct originators_head originators = INIT_RBTREE_UNIQ(originators);
static struct id_alloc *local_ids;

static struct cr_originator *originator_find(const char *name)
{
	struct cr_originator key;

	strlcpy(key.name, name, sizeof(key.name));
	return originators_find(&originators, &key);
}

/* Requests */

static void read_constraints(const struct lyd_node *config, struct cr_msg *request)
{
	const struct lyd_node *priority = ext_config_child(config, "priority");
	const char *bandwidth = ext_config_string(config, "bandwidth");

	request->label = ext_config_number(config, "exit-label", NO_LABEL);
	request->has_pinning = request->pinned = ext_config_flag(config, "pinned");
	request->has_class = ext_config_child(config, "resource-class");
	request->resource_class = ext_config_number(config, "resource-class", 0);
	request->setup = ext_config_number(priority, "setup", CR_DEFAULT_PRIORITY);
	request->holding = ext_config_number(priority, "holding", CR_DEFAULT_PRIORITY);
	request->has_preemption = request->setup != CR_DEFAULT_PRIORITY ||
				  request->holding != CR_DEFAULT_PRIORITY;
	if (bandwidth) {
		request->has_traffic = true;
		request->traffic.pdr = request->traffic.cdr = strtof(bandwidth, NULL) / 8;
		request->traffic.pbs = request->traffic.cbs = INFINITY;
	}
}

/* Valid until the next call. With no TLVs, the path has too many hops. */
static struct ext_msg build_request(const struct cr_originator *originator,
				    const struct ext_path *path)
{
	static struct stream *route, *tlvs;
	const struct ext_path_hop *hop;
	struct cr_msg request = {
		.type = MSG_TYPE_LABELREQUEST,
		.has_lspid = true,
		.lspid = { ext_router_id, originator->local_id },
		.has_route = true,
	};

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
	read_constraints(originator->config, &request);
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

static unsigned int active_rank(const struct cr_originator *originator)
{
	return rank_of(originator, originator->active, originator->active_digest);
}

/* Attempts */

void cr_originator_forward(struct cr_originator *originator)
{
	struct ext_nexthops set;

	cr_lsp_nexthops(originator->active, &set);
	ext_ingress_forward(&originator->ingress, &set);
	ext_tunnels_changed();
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
	cr_originator_forward(originator);
	notify(originator, "cr-lsp-down", "reason", reason);
}

static void attempt(struct event *event);

static void schedule(struct cr_originator *originator, unsigned int turn, long ms)
{
	originator->turn = turn;
	EVENT_OFF(originator->timer);
	event_add_timer_msec(master, attempt, originator, ms, &originator->timer);
}

static void back_off(struct cr_originator *originator)
{
	originator->wait_ms = MIN(MAX(2 * originator->wait_ms, FIRST_WAIT_MS), LONGEST_WAIT_MS);
	schedule(originator, 0,
		 originator->wait_ms * 3 / 4 + frr_weak_random() % (originator->wait_ms / 2));
}

static void end_of_round(struct cr_originator *originator, unsigned int rank)
{
	struct cr_lsp *outdated = rank == darr_len(originator->paths) ? originator->active : NULL;

	originator->resignal = false;
	if (outdated) {
		go_down(originator, "its configuration has changed, and no path works");
		cr_lsp_retire(outdated);
	}
	if (rank)
		back_off(originator);
}

static void attempt(struct event *event)
{
	struct cr_originator *originator = EVENT_ARG(event);
	unsigned int rank = active_rank(originator);
	const struct ext_path *path;
	struct ext_msg request;

	if (originator->turn >= MIN(rank + originator->resignal, darr_len(originator->paths))) {
		end_of_round(originator, rank);
		return;
	}

	path = &originator->paths[originator->turn];
	request = build_request(originator, path);
	if (ext_path_obstacle(path) || !request.tlvs.len) {
		cr_originator_failed(
			originator, NULL,
			(struct cr_error){
				.detail = request.tlvs.len
						  ? ext_path_obstacle(path)
						  : "the path has too many hops for one PDU" });
		return;
	}
	originator->attempts++;
	originator->trial_digest = digest_of(&request);
	originator->trial = cr_lsp_start(&request, NULL, originator);
}

void cr_originator_established(struct cr_originator *originator, struct cr_lsp *lsp)
{
	if (originator->active)
		cr_lsp_retire(originator->active);
	originator->active = lsp;
	originator->active_digest = originator->trial_digest;
	originator->trial = NULL;
	originator->resignal = false;
	originator->errors[originator->turn] = (struct cr_error){};
	cr_originator_forward(originator);
	notify(originator, "cr-lsp-up", "path", originator->paths[originator->turn].name);
	if (originator->turn)
		back_off(originator);
}

void cr_originator_failed(struct cr_originator *originator, const struct cr_lsp *lsp,
			  struct cr_error error)
{
	unsigned int rank;

	originator->last_error = error;
	if (!lsp || lsp != originator->active) {
		originator->trial = NULL;
		originator->errors[originator->turn] = error;
		schedule(originator, originator->turn + 1, 0);
		return;
	}

	rank = active_rank(originator);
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
}

void cr_originators_hurry(void)
{
	struct cr_originator *originator;

	frr_each (originators, &originators, originator) {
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

const char *cr_originator_resignal(const char *name)
{
	struct cr_originator *originator;

	if (name[0] && !originator_find(name))
		return "This router originates no LSP of that name";
	frr_each (originators, &originators, originator) {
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

	frr_each (originators, &originators, originator) {
		if (zebra_restarted)
			ext_ingress_zebra_restarted(&originator->ingress);
		cr_originator_forward(originator);
	}
}

/* Configuration */

static void label_answered(struct ext_reservation *label)
{
	cr_originator_forward(container_of(label, struct cr_originator, ingress.label));
}

static struct cr_originator *originator_get(const char *name)
{
	struct cr_originator *originator = originator_find(name);

	if (originator)
		return originator;
	if (!local_ids)
		local_ids = idalloc_new("CR-LSP IDs");
	originator = XCALLOC(MTYPE_CR_LSP, sizeof(*originator));
	strlcpy(originator->name, name, sizeof(originator->name));
	originator->ingress.kind = EXT_ROUTE_SIGNALLED;
	originator->ingress.label.changed = label_answered;
	originators_add(&originators, originator);
	return originator;
}

static void originator_free(struct cr_originator *originator)
{
	EVENT_OFF(originator->timer);
	ext_ingress_configure(&originator->ingress, NULL, 0);
	if (originator->trial)
		cr_lsp_end(originator->trial, 0);
	if (originator->active)
		cr_lsp_end(originator->active, 0);
	idalloc_free(local_ids, originator->local_id);
	originators_del(&originators, originator);
	darr_free(originator->paths);
	darr_free(originator->errors);
	XFREE(MTYPE_CR_LSP, originator);
}

static void originator_configure(struct cr_originator *originator)
{
	uint64_t digest = EXT_DIGEST_START;
	const struct ext_path *path;

	if (!originator->local_id)
		originator->local_id = idalloc_allocate(local_ids);
	ext_paths_of(originator->config, &originator->paths);
	ext_ingress_configure(&originator->ingress, originator->config,
			      ext_config_number(ext_config_child(originator->config, "origin"),
						"label", 0));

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

void cr_originators_configure(const struct lyd_node *config)
{
	struct cr_originator *originator;

	frr_each (originators, &originators, originator)
		originator->config = NULL;
	ext_config_each (entry, config, "lsp")
		originator_get(ext_config_string(entry, "name"))->config = entry;

	frr_each_safe (originators, &originators, originator)
		if (!originator->config)
			originator_free(originator);
	frr_each (originators, &originators, originator)
		originator_configure(originator);
	cr_originators_reinstall(false);
	ext_tunnels_changed();
}

/* State */

static const char *why_down(const struct cr_originator *originator)
{
	if (originator->active)
		return NULL;
	if (!originator->paths)
		return "it has no path";
	if (originator->errors[0].status || originator->errors[0].detail)
		return cr_error_text(originator->errors[0]);
	return "waiting for the answer to its request";
}

const char *cr_originator_tunnel(const char *name, struct ext_tunnel *tunnel)
{
	const struct cr_originator *originator = originator_find(name);
	unsigned int rank = originator ? active_rank(originator) : 0;

	if (!originator)
		return "it is not configured";
	if (originator->active && rank == darr_len(originator->paths))
		return "it is being signalled again";
	if (originator->active)
		tunnel->path = &originator->paths[rank];
	cr_lsp_nexthops(originator->active, &tunnel->set);
	return why_down(originator);
}

static const char *why_not_forwarding(const struct cr_originator *originator)
{
	const char *origin = ext_config_string(ext_config_child(originator->config, "origin"),
					       "interface");
	const struct ext_interface *interface = origin ? ext_interface_by_name(origin) : NULL;

	if (!originator->active)
		return why_down(originator);
	if (origin && !(interface && interface->up))
		return "the origin interface is down or does not exist";
	return ext_ingress_obstacle(&originator->ingress);
}

static void add_paths(const struct cr_originator *originator, json_object *row)
{
	json_object *list = ext_json_array(row, "path");
	unsigned int rank = active_rank(originator);

	for (size_t i = 0; i < darr_len(originator->paths); i++) {
		json_object *item = ext_json_item(list);

		json_object_string_add(item, "name", originator->paths[i].name);
		json_object_int_add(item, "preference", originator->paths[i].preference);
		if (i == rank)
			json_object_string_add(row, "active-path", originator->paths[i].name);
		else if (originator->errors[i].status || originator->errors[i].detail)
			json_object_string_add(item, "reason",
					       cr_error_text(originator->errors[i]));
	}
}

void cr_originators_state(struct ext_state *state)
{
	struct ext_nexthops set;
	struct cr_originator *originator;

	frr_each (originators, &originators, originator) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", originator->name);
		json_object_int_add(row, "local-id", originator->local_id);
		ext_json_status(row, why_not_forwarding(originator));
		if (originator->last_error.status || originator->last_error.detail)
			json_object_string_add(row, "last-error",
					       cr_error_text(originator->last_error));
		json_object_int_add(row, "attempts", originator->attempts);
		ext_ingress_state(&originator->ingress, row);
		cr_lsp_nexthops(originator->active, &set);
		ext_nexthops_state(&set, row);
		add_paths(originator, row);
		ext_state_add(state, "lsp", row);
	}
}
