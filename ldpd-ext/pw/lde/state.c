// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: operational state. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/table.h"
#include "ldpd/ext/pw/lde/tpe.h"

static void add_segment(const struct pw_segment *segment, json_object *row)
{
	if (segment->peer)
		json_object_string_addf(row, "neighbor", "%pI4", &segment->peer->id);
	if (segment->sent_fec) {
		ext_json_label(row, "local-label", segment->label);
		json_object_int_add(row, "local-status", segment->sent_status);
	}
	if (segment->mapping) {
		ext_json_label(row, "remote-label", segment->remote_label);
		json_object_int_add(row, "remote-status", segment->remote_status);
	}
}

static uint32_t add_routes(struct ext_state *state, bool rows)
{
	char text[AII_TEXT_SIZE];

	for (struct pw_route *route = rows ? pw_routes_first(&pw_routes) : NULL; route;
	     route = pw_routes_next(&pw_routes, route)) {
		json_object *row = json_object_new_object();
		const char *reason = pw_route_obstacle(route);

		json_object_string_add(row, "prefix", aii_prefix_text(&route->prefix, text));
		json_object_string_addf(row, "via", "%pI4", &route->via);
		json_object_string_add(row, "origin", route->peer ? "learned" : "static");
		json_object_boolean_add(row, "usable", !reason);
		if (reason)
			json_object_string_add(row, "reason", reason);
		ext_state_add(state, "route", row);
	}
	return pw_routes_count(&pw_routes);
}

static void add_advertised(struct ext_state *state)
{
	const struct aii_prefix *advertised = pw_advertised();
	const struct aii_prefix *prefix;
	char text[AII_TEXT_SIZE];

	darr_foreach_p (advertised, prefix) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "prefix", aii_prefix_text(prefix, text));
		ext_state_add(state, "advertised", row);
	}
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
	struct pw_msg mapping;

	frr_each (pw_circuits, &pw_circuits, circuit) {
		json_object *row = json_object_new_object();

		json_object_string_add(row, "name", circuit->name);
		if (circuit->config.local_aii)
			json_object_string_add(row, "local-aii", circuit->config.local_aii);
		if (circuit->config.remote_aii)
			json_object_string_add(row, "remote-aii", circuit->config.remote_aii);
		if (circuit->config.interface)
			json_object_string_add(row, "interface", circuit->config.interface);
		json_object_int_add(row, "mtu", pw_circuit_mtu(circuit));
		ext_json_status(row, pw_circuit_obstacle(circuit));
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
		ext_state_add(state, "pseudowire", row);
	}
}

static void add_l2vpn(struct ext_state *state)
{
	struct pw_port *port;

	frr_each (pw_ports, &pw_ports, port) {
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
		ext_json_status(row, pw_port_obstacle(port, fn));
		ext_state_add(state, "l2vpn", row);
	}
}

/* This router's own faults go first: it withholds a mapping for them, and so gets none back. */
static const char *switched_obstacle(const struct pw *pw, char *why, size_t size)
{
	const struct pw_segment *segment, *end = pw->segments + 2;

	if (pw_is_only_kept(pw))
		return "no pseudowire has these two AIIs; the mapping is kept until one does";

	for (segment = pw->segments; segment < end; segment++) {
		bool withheld = pw_other(segment)->mapping && !segment->sent_fec;

		if (pw_tunnel_obstacle(segment->peer))
			return pw_tunnel_obstacle(segment->peer);
		if (withheld && ext_label_obstacle(segment->label))
			return ext_label_obstacle(segment->label);
	}

	for (segment = pw->segments; segment < end; segment++) {
		if (!segment->mapping)
			snprintfrr(why, size, "no mapping from %pI4 yet", &segment->peer->id);
		else if (segment->remote_status && ext_label_obstacle(segment->label) &&
			 ext_kernel_has_mpls())
			return ext_label_obstacle(segment->label);
		else if (segment->remote_status)
			snprintfrr(why, size, "%pI4 reports %s", &segment->peer->id,
				   pw_fault_text(segment->remote_status));
		else
			continue;
		return why;
	}

	for (segment = pw->segments; segment < end; segment++)
		if (ext_lsp_obstacle(segment->lsp_sent, segment->label))
			return ext_lsp_obstacle(segment->lsp_sent, segment->label);
	return ext_all_input_obstacle();
}

static void add_switched(struct ext_state *state, const struct pw *pw)
{
	json_object *row = json_object_new_object(), *segments;
	char text[AII_TEXT_SIZE], why[192];

	json_object_string_add(row, "source-aii", aii_text(&pw->ends[pw->origin], text));
	json_object_string_add(row, "target-aii", aii_text(&pw->ends[!pw->origin], text));
	ext_json_status(row, switched_obstacle(pw, why, sizeof(why)));
	segments = ext_json_array(row, "segment");
	add_segment(&pw->segments[pw->origin], ext_json_item(segments));
	if (!pw_is_only_kept(pw))
		add_segment(&pw->segments[!pw->origin], ext_json_item(segments));
	ext_state_add(state, "switched", row);
}

static void add_all_switched(struct ext_state *state, bool rows, json_object *totals)
{
	uint32_t total = 0, connected = 0;
	struct pw *pw;

	frr_each (pws, &pws, pw) {
		if (pw->circuit)
			continue;
		total += !pw_is_only_kept(pw);
		connected += pw->segments[0].mapping && pw->segments[1].mapping;
		if (rows)
			add_switched(state, pw);
	}
	json_object_int_add(totals, "total-switched", total);
	json_object_int_add(totals, "connected-switched", connected);
}

void pw_state(struct ext_state *state)
{
	bool routes = !state->filter[0] || strmatch(state->filter, "routes");
	bool pseudowires = !state->filter[0] || strmatch(state->filter, "pseudowires");
	json_object *totals = json_object_new_object();

	json_object_int_add(totals, "total-routes", add_routes(state, routes));
	if (routes)
		add_advertised(state);
	if (pseudowires) {
		add_circuits(state);
		add_l2vpn(state);
	}
	add_all_switched(state, pseudowires, totals);
	ext_state_add(state, NULL, totals);
}
