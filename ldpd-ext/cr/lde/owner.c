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
#include "ldpd/ext/cr/lde/cr.h"

#define FIRST_WAIT_MS	500
#define LONGEST_WAIT_MS 8000
/* For a new neighbor's addresses to follow its session */
#define SETTLE_MS 100
/* An LSP that keeps failing this soon after the last time is not signalled again at once. */
#define STABLE_US      1000000
#define QUICK_FAILURES 3

PREDECL_RBTREE_UNIQ(owners);

struct cr_owner {
	struct owners_item item;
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

static int owner_cmp(const struct cr_owner *a, const struct cr_owner *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(owners, struct cr_owner, item, owner_cmp);

static struct owners_head owners = INIT_RBTREE_UNIQ(owners);
static struct id_alloc *local_ids;

static struct cr_owner *owner_find(const char *name)
{
	struct cr_owner key;

	strlcpy(key.name, name, sizeof(key.name));
	return owners_find(&owners, &key);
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
static struct ext_msg build_request(const struct cr_owner *owner, const struct ext_path *path)
{
	static struct stream *route, *tlvs;
	const struct ext_path_hop *hop;
	struct cr_msg request = {
		.type = MSG_TYPE_LABELREQUEST,
		.has_lspid = true,
		.lspid = { ext_router_id, owner->local_id },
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
	read_constraints(owner->config, &request);
	cr_encode(tlvs, &request);
	return (struct ext_msg){ request.type, 0, { STREAM_DATA(tlvs), stream_get_endp(tlvs) } };
}

static uint64_t digest_of(const struct ext_msg *request)
{
	return ext_digest(EXT_DIGEST_START, request->tlvs.at, request->tlvs.len);
}

/* The place of the path that gives this request; past the last if none does. */
static unsigned int rank_of(const struct cr_owner *owner, const struct cr_lsp *lsp, uint64_t digest)
{
	unsigned int rank = lsp ? 0 : darr_len(owner->paths);

	for (; rank < darr_len(owner->paths); rank++) {
		struct ext_msg request = build_request(owner, &owner->paths[rank]);

		if (digest_of(&request) == digest)
			break;
	}
	return rank;
}

static unsigned int active_rank(const struct cr_owner *owner)
{
	return rank_of(owner, owner->active, owner->active_digest);
}

/* Attempts */

void cr_owner_forward(struct cr_owner *owner)
{
	struct ext_nexthops set;

	cr_lsp_nexthops(owner->active, &set);
	ext_ingress_forward(&owner->ingress, &set);
	ext_tunnels_changed();
}

static void notify(const struct cr_owner *owner, const char *event, const char *leaf,
		   const char *value)
{
	json_object *leaves = json_object_new_object();

	ext_debug(&cr_feature, "%s: %s, %s", owner->name, event, value);
	json_object_string_add(leaves, "name", owner->name);
	json_object_string_add(leaves, leaf, value);
	ext_notify(event, leaves);
}

static void go_down(struct cr_owner *owner, const char *reason)
{
	owner->active = NULL;
	cr_owner_forward(owner);
	notify(owner, "cr-lsp-down", "reason", reason);
}

static void attempt(struct event *event);

static void schedule(struct cr_owner *owner, unsigned int turn, long ms)
{
	owner->turn = turn;
	EVENT_OFF(owner->timer);
	event_add_timer_msec(master, attempt, owner, ms, &owner->timer);
}

static void back_off(struct cr_owner *owner)
{
	owner->wait_ms = MIN(MAX(2 * owner->wait_ms, FIRST_WAIT_MS), LONGEST_WAIT_MS);
	schedule(owner, 0, owner->wait_ms * 3 / 4 + frr_weak_random() % (owner->wait_ms / 2));
}

static void end_of_round(struct cr_owner *owner, unsigned int rank)
{
	struct cr_lsp *outdated = rank == darr_len(owner->paths) ? owner->active : NULL;

	owner->resignal = false;
	if (outdated) {
		go_down(owner, "its configuration has changed, and no path works");
		cr_lsp_retire(outdated);
	}
	if (rank)
		back_off(owner);
}

static void attempt(struct event *event)
{
	struct cr_owner *owner = EVENT_ARG(event);
	unsigned int rank = active_rank(owner);
	const struct ext_path *path;
	struct ext_msg request;

	if (owner->turn >= MIN(rank + owner->resignal, darr_len(owner->paths))) {
		end_of_round(owner, rank);
		return;
	}

	path = &owner->paths[owner->turn];
	request = build_request(owner, path);
	if (ext_path_obstacle(path) || !request.tlvs.len) {
		cr_owner_failed(
			owner, NULL,
			(struct cr_error){
				.detail = request.tlvs.len
						  ? ext_path_obstacle(path)
						  : "the path has too many hops for one PDU" });
		return;
	}
	owner->attempts++;
	owner->trial_digest = digest_of(&request);
	owner->trial = cr_lsp_start(&request, NULL, owner);
}

void cr_owner_established(struct cr_owner *owner, struct cr_lsp *lsp)
{
	if (owner->active)
		cr_lsp_retire(owner->active);
	owner->active = lsp;
	owner->active_digest = owner->trial_digest;
	owner->trial = NULL;
	owner->resignal = false;
	owner->errors[owner->turn] = (struct cr_error){};
	cr_owner_forward(owner);
	notify(owner, "cr-lsp-up", "path", owner->paths[owner->turn].name);
	if (owner->turn)
		back_off(owner);
}

void cr_owner_failed(struct cr_owner *owner, const struct cr_lsp *lsp, struct cr_error error)
{
	unsigned int rank;

	owner->last_error = error;
	if (!lsp || lsp != owner->active) {
		owner->trial = NULL;
		owner->errors[owner->turn] = error;
		schedule(owner, owner->turn + 1, 0);
		return;
	}

	rank = active_rank(owner);
	if (rank < darr_len(owner->errors))
		owner->errors[rank] = error;
	go_down(owner, cr_error_text(error));

	owner->quick_failures = monotime_since(&owner->failed_at, NULL) < STABLE_US
					? owner->quick_failures + 1
					: 0;
	monotime(&owner->failed_at);
	if (owner->trial) {
		cr_lsp_hasten(owner->trial);
	} else if (owner->quick_failures >= QUICK_FAILURES) {
		back_off(owner);
	} else {
		owner->wait_ms = 0;
		schedule(owner, 0, 0);
	}
}

void cr_owners_hurry(void)
{
	struct cr_owner *owner;

	frr_each (owners, &owners, owner) {
		if (owner->timer && !owner->turn &&
		    event_timer_remain_msec(owner->timer) > SETTLE_MS) {
			owner->wait_ms = 0;
			schedule(owner, 0, SETTLE_MS);
		}
	}
}

static void start_again(struct cr_owner *owner)
{
	if (owner->trial)
		cr_lsp_end(owner->trial, 0);
	owner->trial = NULL;
	owner->wait_ms = 0;
	schedule(owner, 0, 0);
}

const char *cr_owner_resignal(const char *name)
{
	struct cr_owner *owner;

	if (name[0] && !owner_find(name))
		return "This router originates no LSP of that name";
	frr_each (owners, &owners, owner) {
		if (name[0] && !strmatch(name, owner->name))
			continue;
		owner->resignal = true;
		start_again(owner);
	}
	return NULL;
}

void cr_owners_reinstall(bool zebra_restarted)
{
	struct cr_owner *owner;

	frr_each (owners, &owners, owner) {
		if (zebra_restarted)
			ext_ingress_zebra_restarted(&owner->ingress);
		cr_owner_forward(owner);
	}
}

/* Configuration */

static void label_answered(struct ext_reservation *label)
{
	cr_owner_forward(container_of(label, struct cr_owner, ingress.label));
}

static struct cr_owner *owner_get(const char *name)
{
	struct cr_owner *owner = owner_find(name);

	if (owner)
		return owner;
	if (!local_ids)
		local_ids = idalloc_new("CR-LSP IDs");
	owner = XCALLOC(MTYPE_CR_LSP, sizeof(*owner));
	strlcpy(owner->name, name, sizeof(owner->name));
	owner->ingress.kind = EXT_ROUTE_SIGNALLED;
	owner->ingress.label.changed = label_answered;
	owners_add(&owners, owner);
	return owner;
}

static void owner_free(struct cr_owner *owner)
{
	EVENT_OFF(owner->timer);
	ext_ingress_configure(&owner->ingress, NULL, 0);
	if (owner->trial)
		cr_lsp_end(owner->trial, 0);
	if (owner->active)
		cr_lsp_end(owner->active, 0);
	idalloc_free(local_ids, owner->local_id);
	owners_del(&owners, owner);
	darr_free(owner->paths);
	darr_free(owner->errors);
	XFREE(MTYPE_CR_LSP, owner);
}

static void owner_configure(struct cr_owner *owner)
{
	uint64_t digest = EXT_DIGEST_START;
	const struct ext_path *path;

	if (!owner->local_id)
		owner->local_id = idalloc_allocate(local_ids);
	ext_paths_of(owner->config, &owner->paths);
	ext_ingress_configure(&owner->ingress, owner->config,
			      ext_config_number(ext_config_child(owner->config, "origin"), "label",
						0));

	darr_foreach_p (owner->paths, path) {
		struct ext_msg request = build_request(owner, path);

		digest = ext_digest(digest, &request.tlvs.len, sizeof(request.tlvs.len));
		digest = ext_digest(digest, request.tlvs.at, request.tlvs.len);
	}
	if (digest == owner->config_digest)
		return;

	owner->config_digest = digest;
	darr_free(owner->errors);
	darr_foreach_p (owner->paths, path)
		darr_appendz_mt(owner->errors, MTYPE_CR_LSP);
	start_again(owner);
}

void cr_owners_configure(const struct lyd_node *config)
{
	struct cr_owner *owner;

	frr_each (owners, &owners, owner)
		owner->config = NULL;
	ext_config_each (entry, config, "lsp")
		owner_get(ext_config_string(entry, "name"))->config = entry;

	frr_each_safe (owners, &owners, owner)
		if (!owner->config)
			owner_free(owner);
	frr_each (owners, &owners, owner)
		owner_configure(owner);
	cr_owners_reinstall(false);
	ext_tunnels_changed();
}

/* State */

static const char *why_down(const struct cr_owner *owner)
{
	if (owner->active)
		return NULL;
	if (!owner->paths)
		return "it has no path";
	if (owner->errors[0].status || owner->errors[0].detail)
		return cr_error_text(owner->errors[0]);
	return "waiting for the answer to its request";
}

const char *cr_owner_tunnel(const char *name, struct ext_tunnel *tunnel)
{
	const struct cr_owner *owner = owner_find(name);
	unsigned int rank = owner ? active_rank(owner) : 0;

	if (!owner)
		return "it is not configured";
	if (owner->active && rank == darr_len(owner->paths))
		return "it is being signalled again";
	if (owner->active)
		tunnel->path = &owner->paths[rank];
	cr_lsp_nexthops(owner->active, &tunnel->set);
	return why_down(owner);
}

static const char *why_not_forwarding(const struct cr_owner *owner)
{
	const char *origin = ext_config_string(ext_config_child(owner->config, "origin"),
					       "interface");
	const struct ext_interface *interface = origin ? ext_interface_by_name(origin) : NULL;

	if (!owner->active)
		return why_down(owner);
	if (origin && !(interface && interface->up))
		return "the origin interface is down or does not exist";
	return ext_ingress_obstacle(&owner->ingress);
}

static void add_paths(const struct cr_owner *owner, json_object *row)
{
	json_object *list = ext_json_array(row, "path");
	unsigned int rank = active_rank(owner);

	for (size_t i = 0; i < darr_len(owner->paths); i++) {
		json_object *item = ext_json_item(list);

		json_object_string_add(item, "name", owner->paths[i].name);
		json_object_int_add(item, "preference", owner->paths[i].preference);
		if (i == rank)
			json_object_string_add(row, "active-path", owner->paths[i].name);
		else if (owner->errors[i].status || owner->errors[i].detail)
			json_object_string_add(item, "reason", cr_error_text(owner->errors[i]));
	}
}

void cr_owners_state(struct ext_state *state)
{
	struct ext_nexthops set;
	struct cr_owner *owner;

	frr_each (owners, &owners, owner) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", owner->name);
		json_object_int_add(row, "local-id", owner->local_id);
		ext_json_status(row, why_not_forwarding(owner));
		if (owner->last_error.status || owner->last_error.detail)
			json_object_string_add(row, "last-error", cr_error_text(owner->last_error));
		json_object_int_add(row, "attempts", owner->attempts);
		ext_ingress_state(&owner->ingress, row);
		cr_lsp_nexthops(owner->active, &set);
		ext_nexthops_state(&set, row);
		add_paths(owner, row);
		ext_state_add(state, "lsp", row);
	}
}
