// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The S-PE: placing a pseudowire (RFC 7267, 4.2.3), and relaying between its segments
 * (RFC 6073).
 */

#include <zebra.h>

#include "ldpd/ext/pw/lde/table.h"
#include "ldpd/ext/pw/lde/tpe.h"

/* Lets a burst of routes arrive before the pseudowires are looked at. */
#define ROUTES_MS 100

static struct aii_prefix switching_point;

/* Whether the AII has one of our prefixes, with or without a circuit */
static bool is_ours(const struct aii *aii)
{
	struct aii_prefix whole = { *aii, AII_BITS },
			  router = aii_prefix_of(aii->bytes, AII_ROUTER_BITS);

	if (pw_circuit_within(&whole))
		return true;
	if (!pw_config.is_spe)
		return pw_circuit_within(&router) || pw_advertise_covers(aii);
	return (pw_circuit_within(&router) || aii_prefix_covers(&switching_point, aii)) &&
	       !pw_table_has_exact(aii);
}

/* RFC 6073, 7.6 */
bool pw_has_looped(const struct pw_msg *mapping)
{
	struct ext_bytes tlvs = mapping->tlvs;
	struct pw_switching_point point;

	while (pw_next_switching_point(&tlvs, &point))
		if ((point.address.family && ext_interface_within(&point.address)) ||
		    (pw_config.is_spe && point.has_aii &&
		     aii_cmp(&point.aii, &switching_point.aii) == 0))
			return true;
	return false;
}

/* Among equal routes, a retry passes over the next PE of the attempt that failed. */
static uint32_t choose_next(const struct ext_peer *from, const struct pw_msg *mapping,
			    struct ext_peer **next)
{
	uint32_t spread = pw_spread(mapping);
	uint32_t status = pw_table_lookup(&mapping->target, spread, from, next);

	/* The previous PE may be among them, and its turn goes to the one after it. */
	for (uint32_t step = 1; step <= 2 && pw_has_failed_at(mapping, *next); step++)
		status = pw_table_lookup(&mapping->target, spread + step, from, next);
	return status;
}

/* Finds the next PE for a first mapping, or none if that is to be kept. Returns 0 or a status. */
static uint32_t find_next(const struct ext_peer *from, const struct pw_msg *mapping,
			  struct ext_peer **next)
{
	uint32_t status;

	*next = NULL;
	if (is_ours(&mapping->source))
		return PW_LOOP;
	if (is_ours(&mapping->target))
		return 0;
	if (!pw_config.is_spe)
		return PW_NO_RESOURCES;

	status = choose_next(from, mapping, next);
	if (status || !*next)
		return status;
	if (pw_tunnel_is_awaited(from)) {
		/* A request installs nothing. */
		if (mapping->type != MSG_TYPE_LABELREQUEST)
			*next = NULL;
		return 0;
	}
	/* A peer that releases nothing would otherwise have ever more labels held for it. */
	if (!pw_tunnel_is_up(from) || from->releases_due > from->limit ||
	    (*next)->releases_due > (*next)->limit)
		return PW_NO_RESOURCES;
	if (!pw_has_room(from, mapping->reverse_rate) || !pw_has_room(*next, mapping->forward_rate))
		return PW_NO_BANDWIDTH;
	return 0;
}

/* During a recovery, a mapping waits for the one from its other segment, and is not refused. */
static uint32_t place(const struct ext_peer *from, const struct pw_msg *mapping,
		      struct ext_peer **next)
{
	uint32_t status = find_next(from, mapping, next);

	if (ext_recovery >= EXT_FINISHING || (ext_recovery == EXT_RELAYING && !status))
		return status;
	*next = NULL;
	return 0;
}

static void meter(struct pw_segment *segment)
{
	char from[AII_TEXT_SIZE], to[AII_TEXT_SIZE], name[2 * AII_TEXT_SIZE] = "";

	if (ext_counting)
		snprintf(name, sizeof(name), "%s>%s", aii_text(pw_end(segment), from),
			 aii_text(pw_end(pw_other(segment)), to));
	ext_meter(&segment->metered,
		  &(struct ext_packets){ EXT_METER_SWITCHED, name, .label = segment->label });
}

/*
 * Passes on the mapping from one segment, if there is one. Returns false if there is no
 * label for it, or it is too long for the next PE.
 */
static bool relay(const struct pw_segment *in, const struct pw_msg *notification)
{
	struct pw_segment *out = pw_other(in);
	struct pw_switching_point point = { .aii = switching_point.aii };
	struct ext_nexthops set;
	struct pw_msg mapping;

	if (!out->peer || ext_recovery == EXT_LISTENING || !pw_segment_mapping(in, &mapping))
		return true;
	if (out->label == NO_LABEL)
		out->label = ext_label_take_fresh(pw_segment_key(out));
	if (out->label == NO_LABEL || !lde_label_owned(out->label))
		return false;

	meter(out);
	pw_nexthops(in->peer, in->remote_label, &set);
	ext_fib_tunnel(&out->lsp_sent, out->label, &set);

	/* RFC 6073, 10: what the other segment has said, with our own faults */
	mapping.pw_status = in->remote_status | (pw_tunnel_is_up(out->peer) ? 0 : PW_PSN_TX_FAULT) |
			    (pw_tunnel_is_up(in->peer) ? 0 : PW_PSN_RX_FAULT);
	if (ext_label_obstacle(out->label))
		mapping.pw_status |= PW_NOT_FORWARDING;
	if (mapping.pw_status && !mapping.has_pw_status) {
		pw_segment_fsm(out, PW_EV_WITHDRAW, 0);
		return true;
	}
	mapping.label = out->label;
	point.address = out->peer->local;
	if (!pw_segment_fits(out, &mapping, &point))
		return false;
	pw_segment_advertise(out, &mapping, &point, notification);
	return true;
}

void pw_spe_update(struct pw *pw, const struct pw_msg *notification)
{
	if (!pw_book(pw))
		pw_tear_down(pw, PW_NO_BANDWIDTH);
	else if (!relay(&pw->segments[0], notification) || !relay(&pw->segments[1], notification))
		pw_tear_down(pw, PW_NO_RESOURCES);
}

static void first_mapping(struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct ext_peer *next;
	uint32_t status = place(peer, mapping, &next);
	struct pw_segment *segment;

	if (status) {
		pw_send_release(peer, mapping, status);
		pw_refused_remember(peer, mapping);
		return;
	}

	segment = pw_segment_get(&mapping->source, &mapping->target);
	pw_segment_open(segment, peer);
	if (!pw_segment_store(segment, mapping)) {
		pw_send_release(peer, mapping, PW_NO_RESOURCES);
		pw_tear_down(segment->pw, 0);
		return;
	}
	pw_segment_open(pw_other(segment), next);
	pw_spe_update(segment->pw, NULL);
}

static void turn_round(struct pw_msg *request)
{
	struct aii source = request->source;

	request->source = request->target;
	request->target = source;
}

/* It may have to wait for the next PE's session or tunnel. */
static bool can_place(const struct ext_peer *peer, const struct pw_msg *request,
		      struct ext_peer **next)
{
	return place(peer, request, next) == 0 && !is_ours(&request->target);
}

/* The AIIs of a request may be either way round, so the routes tell which end is asking. */
struct pw_segment *pw_spe_place_request(struct ext_peer *peer, const struct pw_msg *request)
{
	struct pw_msg turned = *request;
	struct pw_segment *segment;
	struct ext_peer *next;

	if (aii_cmp(&turned.source, &turned.target) == 0)
		return NULL;
	if (!pw_table_leads_to(&turned.source, peer) || pw_table_leads_to(&turned.target, peer))
		turn_round(&turned);
	if (!can_place(peer, &turned, &next))
		turn_round(&turned);
	if (!can_place(peer, &turned, &next) || !ext_peer_charge(peer, &pw_feature))
		return NULL;

	segment = pw_segment_get(&turned.source, &turned.target);
	pw_segment_open(segment, peer);
	memcpy(darr_append_n_mt(segment->request_fec, request->fec.len, MTYPE_PSEUDOWIRE),
	       request->fec.at, request->fec.len);
	pw_segment_open(pw_other(segment), next);
	return segment;
}

/* For a pseudowire that a request has placed the wrong way round, as a default route may */
static void swap_peers(struct pw *pw)
{
	struct pw_segment *asking = &pw->segments[pw->origin], *asked = pw_other(asking);
	struct ext_peer *requester = asking->peer, *next = asked->peer;
	bool requested = pw_segment_is(asking, PW_OWES_MAPPING);

	pw_segment_fsm(asking, PW_EV_HAND_OVER, 0);
	pw_segment_fsm(asked, PW_EV_CLOSE, 0);
	pw_segment_open(asking, next);
	pw_segment_open(asked, requester);
	asked->request_id = asking->request_id;
	if (requested)
		pw_segment_fsm(asked, PW_EV_REQUEST_RECEIVED, 0);
	pw->origin = !pw->origin;
}

void pw_spe_mapping(struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct pw_segment *segment = pw_segment_find(&mapping->source, &mapping->target);

	/* A request that still waits for its next PE gives way to a mapping. */
	if (segment && pw_is_only_kept(segment->pw) &&
	    !segment->pw->segments[segment->pw->origin].mapping && segment->peer != peer) {
		pw_tear_down(segment->pw, 0);
		segment = NULL;
	}
	if (segment && segment->peer && pw_other(segment)->peer == peer && !segment->mapping &&
	    !pw_other(segment)->mapping)
		swap_peers(segment->pw);

	/* The other end has moved, or its old path has not been torn down yet. */
	if (segment && segment->peer && segment->peer != peer &&
	    (pw_is_only_kept(segment->pw) ||
	     (segment == &segment->pw->segments[segment->pw->origin] &&
	      pw_segment_is_cut(segment)))) {
		pw_tear_down(segment->pw, 0);
		segment = NULL;
	}

	/* The two mappings show where it ran before our restart. */
	if (segment && !segment->peer && pw_other(segment)->peer != peer &&
	    ext_recovery < EXT_FINISHING && pw_config.is_spe)
		pw_segment_open(segment, peer);

	if (!segment) {
		first_mapping(peer, mapping);
	} else if (segment->peer != peer) {
		pw_send_release(peer, mapping, PW_LOOP);
	} else if (pw_segment_store(segment, mapping)) {
		/* Whichever has come back first, it was the greater AII that signalled first. */
		if (ext_recovery != EXT_RECOVERED && pw_other(segment)->mapping)
			segment->pw->origin = 1;
		pw_spe_update(segment->pw, NULL);
	} else {
		pw_send_release(peer, mapping, PW_NO_RESOURCES);
		pw_tear_down(segment->pw, PW_NO_RESOURCES);
	}
}

/* The other direction stays: a new mapping may follow, with another C bit or after a fault. */
void pw_spe_withdrawn(struct pw_segment *segment, uint32_t status)
{
	struct pw_segment *other = pw_other(segment);

	pw_segment_fsm(segment, PW_EV_MAPPING_LOST, 0);
	pw_segment_fsm(other, PW_EV_WITHDRAW, status);
	pw_segment_drop_label(other);
	if (!other->mapping)
		pw_tear_down(segment->pw, 0);
}

struct pw_reason pw_spe_why_kept(const struct pw *pw)
{
	const struct aii *target = &pw->ends[!pw->origin];
	struct pw_reason reason = {};

	if (!is_ours(target))
		reason = pw_reason_or(pw_reason(PW_REASON_NO_ROUTE, pw_table_obstacle(target)),
				      pw_reason(PW_REASON_NO_TUNNEL,
						pw_tunnel_obstacle(pw->segments[pw->origin].peer)));
	if (reason.code)
		return reason;
	return pw_reason(PW_REASON_NO_PSEUDOWIRE,
			 "no pseudowire has these two AIIs; the mapping is kept until one does");
}

static void review(struct pw *pw)
{
	struct pw_segment *origin = &pw->segments[pw->origin];
	struct pw_msg mapping, request = {
		.type = MSG_TYPE_LABELREQUEST,
		.fec = { origin->request_fec, darr_len(origin->request_fec) },
		.source = pw->ends[pw->origin],
		.target = pw->ends[!pw->origin],
	};
	struct ext_peer *next = NULL;
	uint32_t status = 0;

	if (!pw_is_only_kept(pw))
		status = pw_config.is_spe ? 0 : PW_NO_RESOURCES;
	else if (pw_segment_mapping(origin, &mapping))
		status = place(origin->peer, &mapping, &next);
	else if (!origin->request_fec || !can_place(origin->peer, &request, &next))
		status = PW_AII_UNREACHABLE;
	pw_segment_open(pw_other(origin), status ? NULL : next);
	if (!status && next && !origin->mapping &&
	    !pw_segment_request(pw_other(origin), request.fec))
		status = PW_NO_RESOURCES;
	if (status)
		pw_tear_down(pw, status);
	else
		pw_spe_update(pw, NULL);
}

/*
 * One that waits for its far end follows the routes. One that is complete stays where it
 * is, unless its next PE has failed and there is another: then its T-PE signals it anew.
 */
static void place_again(struct event *event)
{
	struct pw *pw;

	if (ext_recovery == EXT_LISTENING)
		return;
	frr_each_safe (pws, &pws, pw) {
		struct pw_segment *onward = &pw->segments[!pw->origin];

		if (!pw->circuit && onward->mapping && !pw_tunnel_is_up(onward->peer) &&
		    pw_table_has_way(pw_end(onward), pw_other(onward)->peer)) {
			pw_tear_down(pw, PW_NO_RESOURCES);
			continue;
		}
		if (pw->circuit || onward->mapping ||
		    (onward->peer && pw_table_leads_to(pw_end(onward), onward->peer)))
			continue;
		pw_segment_fsm(onward, PW_EV_CLOSE, 0);
		pw_segment_drop_label(onward);
		review(pw);
	}
	pw_refused_review();
	pw_circuits_review();
}

void pw_spe_review_kept(void)
{
	struct pw *pw;

	frr_each_safe (pws, &pws, pw)
		if (!pw->circuit && pw_is_only_kept(pw))
			review(pw);
	pw_spe_routes_changed();
}

void pw_spe_routes_changed(void)
{
	static struct event *timer;

	if (pw_config.is_spe || pw_config.has_bgp)
		event_add_timer_msec(master, place_again, NULL,
				     ROUTES_MS + (long)(pws_count(&pws) + darr_len(ext_peers)) /
							 EXT_PACE_THINGS,
				     &timer);
}

void pw_spe_configure(void)
{
	struct aii_prefix before = switching_point;
	struct pw *pw;

	switching_point = pw_config.switching_point;
	if (!pw_config.is_spe)
		pw_dead_ends_forget();
	frr_each_safe (pws, &pws, pw)
		if (!pw->circuit &&
		    (pw_is_only_kept(pw) || aii_prefix_cmp(&before, &switching_point) != 0))
			review(pw);
	pw_spe_routes_changed();
}
