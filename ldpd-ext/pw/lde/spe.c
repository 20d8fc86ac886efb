// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The S-PE: placing a pseudowire (RFC 7267, 4.2.3), and relaying between its segments
 * (RFC 6073).
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/pw/lde/pw.h"

/* Lets a burst of routes arrive before the pseudowires are looked at. */
#define ROUTES_MS 100

static bool is_switch;
static struct aii_prefix switching_point;
/* Changes with each refusal from downstream, so that the retry may take another next hop. */
static uint32_t refusals;

/* Whether the AII has one of our prefixes, with or without a circuit */
static bool is_ours(const struct aii *aii)
{
	struct aii_prefix whole = { *aii, AII_BITS },
			  router = aii_prefix_of(aii->bytes, AII_ROUTER_BITS);

	if (pw_circuit_within(&whole))
		return true;
	if (!is_switch)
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
		    (is_switch && point.has_aii && aii_cmp(&point.aii, &switching_point.aii) == 0))
			return true;
	return false;
}

/* Each pseudowire is held against the link's limit alone. Nothing is reserved. */
static bool has_bandwidth(const struct ext_peer *peer, float rate)
{
	const struct ext_interface *interface =
		rate > 0 ? ext_interface_by_index(pw_peer(peer)->tunnel.at[0].ifindex) : NULL;

	return !interface || interface->reservable == EXT_UNLIMITED ||
	       rate <= (float)interface->reservable;
}

/* Finds the next PE for a first mapping, or none if that is to be kept. Returns 0 or a status. */
static uint32_t place(const struct ext_peer *from, const struct pw_msg *mapping,
		      struct ext_peer **next)
{
	uint32_t status;

	*next = NULL;
	if (is_ours(&mapping->source))
		return PW_LOOP;
	if (is_ours(&mapping->target))
		return 0;
	if (!is_switch)
		return PW_NO_RESOURCES;

	status = pw_table_lookup(&mapping->target,
				 jhash(mapping->fec.at, mapping->fec.len, refusals), from, next);
	if (status)
		return status;
	if (!pw_tunnel_is_up(from))
		return PW_NO_RESOURCES;
	if (!has_bandwidth(from, mapping->reverse_rate) ||
	    !has_bandwidth(*next, mapping->forward_rate))
		return PW_NO_BANDWIDTH;
	return 0;
}

static void drop_label(struct pw_segment *segment)
{
	if (segment->label == NO_LABEL)
		return;
	ext_fib_lsp(&segment->lsp_sent, segment->label, NULL);
	lde_free_label(segment->label);
	segment->label = NO_LABEL;
}

void pw_switch_fail(struct pw *pw, uint32_t status)
{
	refusals += !!status;
	for (size_t i = 0; i < array_size(pw->segments); i++) {
		pw_segment_close(&pw->segments[i], status);
		drop_label(&pw->segments[i]);
	}
	pw_free(pw);
}

/*
 * Passes on the mapping from one segment, if there is one. Returns false if there is no
 * label for it.
 */
static bool relay(const struct pw_segment *in, const struct pw_msg *request)
{
	struct pw_segment *out = pw_other(in);
	struct pw_switching_point point = { .aii = switching_point.aii };
	struct ext_nexthops set;
	struct pw_msg mapping;

	if (!out->peer || !pw_segment_mapping(in, &mapping))
		return true;
	if (out->label == NO_LABEL)
		out->label = lde_get_next_label();
	if (out->label == NO_LABEL || !lde_label_owned(out->label))
		return false;

	pw_nexthops(in->peer, in->remote_label, &set);
	ext_fib_lsp(&out->lsp_sent, out->label, &set);

	/* RFC 6073, 10: what the other segment has said, with our own faults */
	mapping.pw_status = in->remote_status | (pw_tunnel_is_up(out->peer) ? 0 : PW_PSN_TX_FAULT) |
			    (pw_tunnel_is_up(in->peer) ? 0 : PW_PSN_RX_FAULT);
	if (ext_fib_obstacle(out->label))
		mapping.pw_status |= PW_NOT_FORWARDING;
	if (mapping.pw_status && !mapping.has_pw_status) {
		pw_segment_withdraw(out, 0);
		return true;
	}
	mapping.label = out->label;
	mapping.has_request_id = request && aii_cmp(&request->target, pw_end(out)) == 0;
	mapping.request_id = request ? request->id : 0;
	point.address = out->peer->local;
	pw_segment_advertise(out, &mapping, &point);
	return true;
}

void pw_switch_update(struct pw *pw, const struct pw_msg *request)
{
	if (!relay(&pw->segments[0], request) || !relay(&pw->segments[1], request))
		pw_switch_fail(pw, PW_NO_RESOURCES);
}

static void first_mapping(struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct ext_peer *next;
	uint32_t status = place(peer, mapping, &next);
	struct pw_segment *segment;

	if (status) {
		pw_send_release(peer, mapping, status);
		return;
	}

	segment = pw_segment_get(&mapping->source, &mapping->target);
	pw_segment_bind(segment, peer);
	if (!pw_segment_store(segment, mapping)) {
		pw_send_release(peer, mapping, PW_NO_RESOURCES);
		pw_switch_fail(segment->pw, 0);
		return;
	}
	pw_segment_bind(pw_other(segment), next);
	pw_switch_update(segment->pw, NULL);
}

static bool is_only_kept(const struct pw *pw)
{
	return !pw->segments[!pw->origin].peer;
}

void pw_switch_mapping(struct ext_peer *peer, const struct pw_msg *mapping)
{
	struct pw_segment *segment = pw_segment_find(&mapping->source, &mapping->target);

	/* The other end has moved, or its old path has not been torn down yet. */
	if (segment && segment->peer && segment->peer != peer && is_only_kept(segment->pw)) {
		pw_switch_fail(segment->pw, 0);
		segment = NULL;
	}

	if (!segment) {
		first_mapping(peer, mapping);
	} else if (segment->peer != peer) {
		pw_send_release(peer, mapping, PW_LOOP);
	} else if (pw_segment_store(segment, mapping)) {
		pw_switch_update(segment->pw, NULL);
	} else {
		pw_send_release(peer, mapping, PW_NO_RESOURCES);
		pw_switch_fail(segment->pw, PW_NO_RESOURCES);
	}
}

/* The other direction stays: a new mapping may follow, with another C bit or after a fault. */
void pw_switch_withdrawn(struct pw_segment *segment, uint32_t status)
{
	struct pw_segment *other = pw_other(segment);

	pw_segment_forget(segment);
	pw_segment_withdraw(other, status);
	drop_label(other);
	if (!other->mapping)
		pw_switch_fail(segment->pw, 0);
}

static void review(struct pw *pw)
{
	struct pw_segment *origin = &pw->segments[pw->origin];
	struct ext_peer *next = NULL;
	struct pw_msg mapping;
	uint32_t status = 0;

	if (!is_only_kept(pw))
		status = is_switch ? 0 : PW_NO_RESOURCES;
	else if (pw_segment_mapping(origin, &mapping))
		status = place(origin->peer, &mapping, &next);

	if (status) {
		pw_switch_fail(pw, status);
		return;
	}
	if (next)
		pw_segment_bind(pw_other(origin), next);
	pw_switch_update(pw, NULL);
}

/* One that is complete stays where it is. One that waits for its far end follows the routes. */
static void place_again(struct event *event)
{
	struct pw *pw;

	frr_each_safe (pws, &pws, pw) {
		struct pw_segment *onward = &pw->segments[!pw->origin];

		if (pw->circuit || onward->mapping ||
		    (onward->peer && pw_table_leads_to(pw_end(onward), onward->peer)))
			continue;
		pw_segment_close(onward, 0);
		drop_label(onward);
		review(pw);
	}
}

void pw_switch_routes_changed(void)
{
	static struct event *timer;

	if (is_switch)
		event_add_timer_msec(master, place_again, NULL, ROUTES_MS, &timer);
}

void pw_switch_configure(const struct lyd_node *config)
{
	const char *text = ext_config_string(config, "switching-point");
	struct aii_prefix before = switching_point;
	struct pw *pw;

	is_switch = text;
	aii_parse(text ? text : "default", &switching_point);
	frr_each_safe (pws, &pws, pw)
		if (!pw->circuit &&
		    (is_only_kept(pw) || aii_prefix_cmp(&before, &switching_point) != 0))
			review(pw);
	pw_switch_routes_changed();
}

static const char *explain(const struct pw *pw, char *why, size_t size)
{
	if (is_only_kept(pw))
		return "no pseudowire has these two AIIs; the mapping is kept until one does";

	for (const struct pw_segment *segment = pw->segments; segment < pw->segments + 2;
	     segment++) {
		if (!segment->mapping)
			snprintfrr(why, size, "no mapping from %pI4 yet", &segment->peer->id);
		else if (!pw_tunnel_is_up(segment->peer))
			snprintfrr(why, size, "no LSP leads to %pI4", &segment->peer->id);
		else if (segment->remote_status)
			snprintfrr(why, size, "%pI4 reports %s", &segment->peer->id,
				   pw_fault_text(segment->remote_status));
		else
			continue;
		return why;
	}
	return ext_fib_obstacle(MAX(pw->segments[0].label, pw->segments[1].label));
}

static void add_row(struct ext_state *state, const struct pw *pw)
{
	json_object *row = json_object_new_object(), *segments;
	char text[AII_TEXT_SIZE], why[192];

	json_object_string_add(row, "source-aii", aii_text(&pw->ends[pw->origin], text));
	json_object_string_add(row, "target-aii", aii_text(&pw->ends[!pw->origin], text));
	ext_json_status(row, explain(pw, why, sizeof(why)));
	segments = ext_json_array(row, "segment");
	pw_segment_state(&pw->segments[pw->origin], ext_json_item(segments));
	if (!is_only_kept(pw))
		pw_segment_state(&pw->segments[!pw->origin], ext_json_item(segments));
	ext_state_add(state, "switched", row);
}

void pw_switch_state(struct ext_state *state, bool rows, json_object *totals)
{
	uint32_t total = 0, connected = 0;
	struct pw *pw;

	frr_each (pws, &pws, pw) {
		if (pw->circuit)
			continue;
		total += !is_only_kept(pw);
		connected += pw->segments[0].mapping && pw->segments[1].mapping;
		if (rows)
			add_row(state, pw);
	}
	json_object_int_add(totals, "total-switched", total);
	json_object_int_add(totals, "connected-switched", connected);
}
