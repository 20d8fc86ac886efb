// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/pw/lde/bgp.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/tpe.h"

#define FRAME_HEADER 14

/* Only the first link of the tunnel is known here. */
static void add_fit(const struct ext_peer *peer, uint32_t label, uint32_t options, uint32_t mtu,
		    json_object *row)
{
	struct ext_nexthops set;
	uint32_t room;

	pw_nexthops(peer, label, &set);
	room = pw_room(&set, options, false);
	if (room && room < mtu + FRAME_HEADER)
		json_object_int_add(row, "narrow-mtu", room - MIN(room, (uint32_t)FRAME_HEADER));
	for (size_t i = 0; CHECK_FLAG(options, PW_FLOW_LABEL_OUT) && i < set.count; i++)
		if (set.at[i].label_count >= EXT_HASHED_LABELS)
			json_object_boolean_add(row, "flow-label-hidden", true);
}

static void add_status(json_object *row, struct pw_reason reason)
{
	ext_json_status(row, reason.text);
	if (reason.code)
		json_object_string_add(row, "reason-code", pw_reason_name(reason.code));
}

static void add_segment(const struct pw_segment *segment, json_object *row)
{
	struct pw_msg mapping;

	if (pw_segment_mapping(segment, &mapping))
		add_fit(segment->peer, mapping.label, pw_segment_options(segment, &mapping),
			mapping.mtu, row);
	json_object_string_add(row, "signalling", pw_state_name(segment->state));
	if (segment->peer)
		json_object_string_addf(row, "neighbor", "%pI4", &segment->peer->id);
	ext_meter_state(segment->metered, row);
	if (segment->booking.rate)
		json_object_int_add(row, "reserved", (int64_t)segment->booking.rate * 8);
	if (segment->sent_fec) {
		ext_json_label(row, "local-label", segment->label);
		json_object_int_add(row, "local-status", segment->sent_status);
	}
	if (segment->mapping) {
		ext_json_label(row, "remote-label", segment->remote_label);
		json_object_int_add(row, "remote-status", segment->remote_status);
	}
}

static void add_frames(const struct pw_attachment *attachment, json_object *row)
{
	static const char *const names[PW_COUNTERS] = { "out-packets", "out-bytes", "out-drops",
							"in-packets",  "in-bytes",  "in-drops" };
	uint32_t options = attachment->sent.room ? attachment->sent.options : 0;

	json_object_boolean_add(row, "control-word", CHECK_FLAG(options, PW_CONTROL_WORD));
	json_object_boolean_add(row, "flow-label-out", CHECK_FLAG(options, PW_FLOW_LABEL_OUT));
	json_object_boolean_add(row, "flow-label-in", CHECK_FLAG(options, PW_FLOW_LABEL_IN));
	for (size_t i = 0; i < PW_COUNTERS; i++)
		json_object_int_add(row, names[i], (int64_t)attachment->counters[i]);
}

static bool read_prefix(const char *text, struct ext_cursor *key)
{
	key->len = sizeof(struct aii_prefix);
	return aii_parse(text, (struct aii_prefix *)key->key);
}

static void add_routes(struct ext_state *state)
{
	static const char *const origins[] = { "static", "learned", "bgp" };
	char text[AII_TEXT_SIZE];
	struct pw_route *route;

	ext_state_each (state, pw_routes, &pw_routes, route, prefix) {
		json_object *row = json_object_new_object();
		const char *reason = pw_route_obstacle(route);

		json_object_string_add(row, "prefix", aii_prefix_text(&route->prefix, text));
		json_object_string_addf(row, "via", "%pLA", &route->via);
		json_object_string_add(row, "origin", origins[route->origin]);
		if (route->origin == PW_FROM_BGP && route->prefix.len)
			json_object_string_add(row, "rd", pw_rd_text(&route->rd, text));
		json_object_boolean_add(row, "usable", !reason);
		if (reason)
			json_object_string_add(row, "reason", reason);
		ext_state_add(state, row);
	}
}

static void add_advertised(struct ext_state *state)
{
	const struct aii_prefix *advertised = pw_advertised();
	char text[AII_TEXT_SIZE];
	uint32_t i;

	ext_state_start(state, &i, sizeof(i));
	for (; i < darr_len(advertised) && ext_state_takes(state, &i, sizeof(i)); i++) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "prefix", aii_prefix_text(&advertised[i], text));
		ext_state_add(state, row);
	}
}

static void add_exported(struct ext_state *state)
{
	struct pw_export *export;
	char text[AII_TEXT_SIZE];

	ext_state_each (state, pw_exports, &pw_exports, export, prefix) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "prefix", aii_prefix_text(&export->prefix, text));
		json_object_int_add(row, "contributors", export->contributors);
		ext_state_add(state, row);
	}
}

static void add_bgp(json_object *totals)
{
	const char *reason = pw_bgp_obstacle();

	json_object_string_add(totals, "bgp-status", reason ? reason : "exchanging routes");
	json_object_int_add(totals, "total-exported", (int64_t)pw_exports_count(&pw_exports));
}

/* Each S-PE adds itself at the end, so the nearest is the last. */
static void add_path(const struct pw_msg *mapping, json_object *row)
{
	json_object *path = ext_json_array(row, "path");
	struct pw_switching_point *points = NULL, point;
	struct ext_bytes tlvs = mapping->tlvs;
	char text[AII_TEXT_SIZE];

	while (pw_next_switching_point(&tlvs, &point))
		darr_push(points, point);
	for (size_t i = darr_len(points); i-- > 0;) {
		if (points[i].has_aii)
			json_array_string_add(path, aii_router_text(&points[i].aii, text));
		else if (points[i].address.family)
			json_array_string_addf(path, "%pLA", &points[i].address);
	}
	darr_free(points);
}

static void add_circuits(struct ext_state *state)
{
	struct pw_circuit *circuit;
	struct ext_nexthops set;
	struct pw_msg mapping;

	ext_state_each (state, pw_circuits, &pw_circuits, circuit, name) {
		const struct ext_interface *port =
			ext_interface_by_name(circuit->config.interface ?: "");
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", circuit->name);
		if (circuit->config.local_aii)
			json_object_string_add(row, "local-aii", circuit->config.local_aii);
		if (circuit->config.remote_aii)
			json_object_string_add(row, "remote-aii", circuit->config.remote_aii);
		if (circuit->config.interface)
			json_object_string_add(row, "interface", circuit->config.interface);
		json_object_int_add(row, "mtu", pw_circuit_mtu(circuit));
		add_status(row, pw_circuit_reason(circuit));
		if (circuit->last_error[0])
			json_object_string_add(row, "last-error", circuit->last_error);
		if (circuit->segment) {
			json_object_string_add(row, "role",
					       pw_circuit_is_active(circuit) ? "active"
									     : "passive");
			add_segment(circuit->segment, row);
		}
		if (circuit->segment && pw_segment_mapping(circuit->segment, &mapping)) {
			json_object_int_add(row, "remote-mtu", mapping.mtu);
			add_path(&mapping, row);
		}
		add_frames(&circuit->attachment, row);
		ext_meter_state(circuit->metered, row);
		if (port && circuit->config.propagates)
			json_object_boolean_add(row, "held-down", circuit->link.held && !port->up);
		if (circuit->config.description)
			json_object_string_add(row, "description", circuit->config.description);
		if (circuit->segment && state->only.len) {
			pw_nexthops(circuit->segment->peer, circuit->segment->remote_label, &set);
			ext_nexthops_state(&set, row);
		}
		ext_history_state(&circuit->history, state, row);
		ext_state_add(state, row);
	}
}

/* The bridge drops a frame that is too long for the pseudowire's interface. */
static void add_port_fit(const struct l2vpn_pw *pw, json_object *row)
{
	const struct ext_interface *interface = ext_interface_by_name(pw->ifname);
	json_object *tunnel = ext_json_get(row, "narrow-mtu");

	if (interface &&
	    (int)interface->mtu < (tunnel ? json_object_get_int(tunnel) : pw->l2vpn->mtu))
		json_object_int_add(row, "narrow-mtu", interface->mtu);
}

static void add_l2vpn(struct ext_state *state)
{
	struct pw_port *port;

	ext_state_each (state, pw_ports, &pw_ports, port, fec) {
		const struct fec_node *fn = pw_l2vpn_node(&port->fec);
		const struct l2vpn_pw *pw = fn ? fn->data : NULL;
		json_object *row;

		if (!pw)
			continue;
		row = json_object_new_object();
		json_object_string_add(row, "interface", pw->ifname);
		json_object_int_add(row, "pw-id", pw->pwid);
		json_object_string_addf(row, "neighbor", "%pI4", &pw->lsr_id);
		ext_json_label(row, "local-label", fn->local_label);
		ext_json_label(row, "remote-label", LIST_FIRST(&fn->nexthops)->remote_label);
		json_object_int_add(row, "local-status", pw->local_status);
		json_object_int_add(row, "remote-status", pw->remote_status);
		add_status(row, pw_port_reason(port, fn));
		add_fit(ext_peer_by_id(pw->lsr_id), LIST_FIRST(&fn->nexthops)->remote_label,
			pw_port_options(pw), pw->l2vpn->mtu, row);
		add_port_fit(pw, row);
		add_frames(&port->attachment, row);
		ext_state_add(state, row);
	}
}

/* This router's own faults go first: it withholds a mapping for them, and so gets none back. */
static struct pw_reason switched_reason(const struct pw *pw)
{
	const struct pw_segment *segment, *end = pw->segments + 2;

	if (pw_is_only_kept(pw))
		return pw_spe_why_kept(pw);

	for (segment = pw->segments; segment < end; segment++) {
		bool withheld = pw_other(segment)->mapping && !segment->sent_fec;

		if (pw_tunnel_obstacle(segment->peer))
			return pw_reason(PW_REASON_NO_TUNNEL, pw_tunnel_obstacle(segment->peer));
		if (withheld && ext_label_obstacle(segment->label))
			return pw_reason(PW_REASON_NOT_INSTALLED,
					 ext_label_obstacle(segment->label));
	}

	for (segment = pw->segments; segment < end; segment++) {
		if (!segment->mapping)
			return pw_reasonf(PW_REASON_NO_MAPPING, "no mapping from %pI4 yet",
					  &segment->peer->id);
		if (segment->remote_status && ext_label_obstacle(segment->label) &&
		    ext_kernel_has_mpls())
			return pw_reason(PW_REASON_NOT_INSTALLED,
					 ext_label_obstacle(segment->label));
		if (segment->remote_status)
			return pw_reasonf(PW_REASON_REMOTE_FAULT, "%pI4 reports %s",
					  &segment->peer->id,
					  pw_fault_text(segment->remote_status));
	}

	for (segment = pw->segments; segment < end; segment++)
		if (ext_lsp_obstacle(segment->lsp_sent, segment->label))
			return pw_reason(PW_REASON_NOT_INSTALLED,
					 ext_lsp_obstacle(segment->lsp_sent, segment->label));
	return pw_reason(PW_REASON_LABELS_DROPPED, ext_all_input_obstacle());
}

static void add_switched(struct ext_state *state, const struct pw *pw)
{
	json_object *row = json_object_new_object(), *segments;
	char text[AII_TEXT_SIZE];

	json_object_string_add(row, "source-aii", aii_text(&pw->ends[pw->origin], text));
	json_object_string_add(row, "target-aii", aii_text(&pw->ends[!pw->origin], text));
	add_status(row, switched_reason(pw));
	segments = ext_json_array(row, "segment");
	add_segment(&pw->segments[pw->origin], ext_json_item(segments));
	if (!pw_is_only_kept(pw))
		add_segment(&pw->segments[!pw->origin], ext_json_item(segments));
	ext_state_add(state, row);
}

static void add_all_switched(struct ext_state *state)
{
	struct pw *pw;

	ext_state_each (state, pws, &pws, pw, ends)
		if (!pw->circuit)
			add_switched(state, pw);
}

static void add_totals(struct ext_state *state)
{
	json_object *totals = json_object_new_object();
	uint32_t total = 0, connected = 0;
	struct pw *pw;

	frr_each (pws, &pws, pw) {
		total += !pw->circuit && !pw_is_only_kept(pw);
		connected += pw->segments[0].mapping && pw->segments[1].mapping;
	}
	json_object_int_add(totals, "total-routes", (int64_t)pw_routes_count(&pw_routes));
	json_object_int_add(totals, "total-switched", total);
	json_object_int_add(totals, "connected-switched", connected);
	if (pw_config.has_bgp)
		add_bgp(totals);
	ext_state_add(state, totals);
}

const struct ext_state_list pw_state[] = {
	{ "route", add_routes, read_prefix },
	{ "advertised", add_advertised },
	{ "exported", add_exported, read_prefix },
	{ "pseudowire", add_circuits, ext_state_name },
	{ "switched", add_all_switched },
	{ "l2vpn", add_l2vpn },
	{ "", add_totals },
	{},
};
