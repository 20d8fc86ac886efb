// SPDX-License-Identifier: GPL-2.0-or-later
/* The T-PE: a pseudowire that ends at an attachment circuit. RFC 7267, 4.2 and 5. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/network.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/pw/lde/table.h"
#include "ldpd/ext/pw/lde/tpe.h"

#define FIRST_WAIT_MS	500
#define LONGEST_WAIT_MS 8000
#define DEFAULT_MTU	1500

struct pw_circuits_head pw_circuits = INIT_RBTREE_UNIQ(pw_circuits);
static struct pw_local_aiis_head local_aiis = INIT_RBTREE_UNIQ(local_aiis);
static struct event *review_event;

bool pw_circuit_within(const struct aii_prefix *prefix)
{
	struct pw_circuit key, *circuit;

	key.local = prefix->aii;
	circuit = pw_local_aiis_find_gteq(&local_aiis, &key);
	return circuit && aii_prefix_covers(prefix, &circuit->local);
}

static bool has_aiis(const struct pw_circuit *circuit)
{
	return circuit->config.local_aii && circuit->config.remote_aii;
}

static const struct ext_interface *interface_of(const struct pw_circuit *circuit)
{
	const char *name = circuit->config.interface;

	return name ? ext_interface_by_name(name) : NULL;
}

static bool is_up(const struct pw_circuit *circuit, const struct ext_interface *interface)
{
	return interface && (interface->up || pw_link_is_excused(&circuit->link));
}

uint16_t pw_circuit_mtu(const struct pw_circuit *circuit)
{
	const struct ext_interface *interface = interface_of(circuit);

	if (circuit->config.mtu)
		return circuit->config.mtu;
	return interface && interface->mtu ? MIN(interface->mtu, (uint32_t)UINT16_MAX)
					   : DEFAULT_MTU;
}

/* Why it carries no frames */

static struct pw_reason circuit_fault(const struct pw_circuit *circuit)
{
	const struct ext_interface *interface = interface_of(circuit);

	if (circuit->config.shutdown)
		return pw_reason(PW_REASON_SHUTDOWN, "it is shut down");
	if (!circuit->config.interface)
		return pw_reason(PW_REASON_INCOMPLETE, "it has no interface");
	if (!is_up(circuit, interface))
		return pw_reason(PW_REASON_CIRCUIT_DOWN, "the interface is down or does not exist");
	return (struct pw_reason){};
}

/* While it lasts, the active end tries again and again. */
static bool still_disagrees(const struct pw_circuit *circuit)
{
	return circuit->setback == PW_DISAGREEMENT &&
	       monotime_since(&circuit->setback_at, NULL) < 2000LL * LONGEST_WAIT_MS;
}

static struct pw_reason why_no_peer(const struct pw_circuit *circuit)
{
	if (!pw_circuit_is_active(circuit) && still_disagrees(circuit))
		return pw_reason(PW_REASON_REFUSED, circuit->last_error);
	if (!pw_circuit_is_active(circuit))
		return pw_reason(
			PW_REASON_NO_MAPPING,
			"waiting for the other end, which has the greater AII and signals first");
	if (pw_table_obstacle(&circuit->remote))
		return pw_reason(PW_REASON_NO_ROUTE, pw_table_obstacle(&circuit->remote));
	if (!pw_table_has_way(&circuit->remote, NULL))
		return pw_reason(PW_REASON_NO_ROUTE, "no PW route covers the remote AII");
	if (circuit->segment->label == NO_LABEL || !circuit->last_error[0])
		return pw_reason(PW_REASON_OUT_OF_LABELS, "out of labels");
	return pw_reason(PW_REASON_REFUSED, circuit->last_error);
}

static bool is_held_back(const struct pw_circuit *circuit)
{
	return circuit->setback == PW_ECHO && circuit->retry_timer &&
	       !pw_segment_is(circuit->segment, PW_PEER_HAS_OURS | PW_OWES_MAPPING);
}

/* The other end's mapping says where it ran before our restart, and with which options. */
static bool awaits_recovery(const struct pw_circuit *circuit)
{
	return ext_recovery == EXT_LISTENING ||
	       (ext_recovery == EXT_RELAYING && !circuit->segment->mapping &&
		!circuit->segment->sent_fec);
}

static struct pw_reason signalling_fault(const struct pw_circuit *circuit)
{
	const struct pw_segment *segment = circuit->segment;
	struct pw_msg mapping;

	if (awaits_recovery(circuit))
		return pw_reason(PW_REASON_NO_MAPPING, "ldpd is recovering from a restart");
	if (segment->state == PW_CLOSED)
		return why_no_peer(circuit);
	if (is_held_back(circuit) || (!segment->mapping && still_disagrees(circuit)))
		return pw_reason(PW_REASON_REFUSED, circuit->last_error);
	if (!pw_segment_mapping(segment, &mapping))
		return pw_reasonf(PW_REASON_NO_MAPPING,
				  "no mapping from %pI4 yet; the other end may not be configured",
				  &segment->peer->id);
	if (mapping.control_word && !CHECK_FLAG(circuit->options, PW_CONTROL_WORD))
		return pw_reason(PW_REASON_CONTROL_WORD,
				 "waiting for the other end to do without the control word");
	if (mapping.mtu != pw_circuit_mtu(circuit))
		return pw_reasonf(PW_REASON_MTU, "the MTU is %u here and %u at the other end",
				  pw_circuit_mtu(circuit), mapping.mtu);
	if (!pw_tunnel_is_up(segment->peer))
		return pw_reason(PW_REASON_NO_TUNNEL, pw_tunnel_obstacle(segment->peer));
	if (segment->remote_status)
		return pw_reasonf(PW_REASON_REMOTE_FAULT, "the other end or an S-PE reports %s",
				  pw_fault_text(segment->remote_status));
	return (struct pw_reason){};
}

/* Why it is to have no LSPs */
static struct pw_reason fault(const struct pw_circuit *circuit)
{
	struct pw_reason reason;

	if (!circuit->segment && has_aiis(circuit))
		return pw_reason(PW_REASON_UNSUPPORTED,
				 "its other end is a pseudowire of this router");
	if (!circuit->segment)
		return pw_reason(PW_REASON_INCOMPLETE, "it needs a local-aii and a remote-aii");
	reason = pw_reason_or(circuit_fault(circuit), pw_attachment_obstacle(&circuit->attachment));
	return reason.code ? reason : signalling_fault(circuit);
}

struct pw_reason pw_circuit_reason(const struct pw_circuit *circuit)
{
	struct pw_reason reason = fault(circuit);

	if (!reason.code && !interface_of(circuit)->up)
		return pw_reason(PW_REASON_CIRCUIT_DOWN,
				 "waiting for the interface to come up again");
	return pw_reason_or(reason,
			    pw_attachment_reason(&circuit->attachment, circuit->segment->peer));
}

/* Signalling */

static uint32_t local_status(const struct pw_circuit *circuit, const struct pw_msg *theirs)
{
	uint32_t status = pw_tunnel_is_up(circuit->segment->peer) ? 0 : PW_PSN_TX_FAULT;

	if (circuit_fault(circuit).code)
		status |= PW_LOCAL_RX_FAULT | PW_LOCAL_TX_FAULT;
	else if (pw_attachment_obstacle(&circuit->attachment).code)
		status |= PW_NOT_FORWARDING;
	if (circuit->segment->mapping && theirs->mtu != pw_circuit_mtu(circuit))
		status |= PW_NOT_FORWARDING;
	return status;
}

static void advertise(struct pw_circuit *circuit)
{
	struct pw_segment *segment = circuit->segment;
	struct pw_msg theirs, ours = {
		.type = MSG_TYPE_LABELMAPPING,
		.pw_type = PW_TYPE_ETHERNET,
		.source = circuit->local,
		.target = circuit->remote,
		.label = segment->label,
		.mtu = pw_circuit_mtu(circuit),
		.forward_rate = (float)circuit->config.terms.bandwidth / 8,
		.reverse_rate = (float)circuit->config.terms.bandwidth / 8,
	};
	uint8_t fec[PW_FEC_MAX];

	if (pw_segment_mapping(segment, &theirs))
		circuit->withdraws_on_fault = !theirs.has_pw_status;
	pw_options_offer(circuit, &theirs, &ours);
	ours.has_pw_status = !circuit->withdraws_on_fault;
	ours.pw_status = local_status(circuit, &theirs);
	ours.fec = (struct ext_bytes){ fec, pw_build_fec(&ours, fec) };

	/* RFC 8077, 6.3.1 */
	if (ours.pw_status && !ours.has_pw_status)
		pw_segment_fsm(segment, PW_EV_WITHDRAW, 0);
	else
		pw_segment_advertise(segment, &ours, NULL, NULL);
}

/* An established pseudowire stays where it is when the routes change, unless its path is cut. */
static void choose_peer(struct pw_circuit *circuit)
{
	struct pw_segment *segment = circuit->segment;
	uint32_t spread = jhash(&circuit->local, sizeof(circuit->local), 0) % UINT16_MAX +
			  circuit->failures;
	struct ext_peer *next;

	if (pw_segment_is_cut(segment) && pw_table_has_way(&circuit->remote, segment->peer))
		pw_circuit_fail(circuit, 0, "a tunnel on its path has failed");
	if (segment->peer && !segment->mapping &&
	    !pw_table_leads_to(&circuit->remote, segment->peer))
		pw_segment_fsm(segment, PW_EV_CLOSE, 0);
	if (!segment->peer && !circuit->retry_timer &&
	    pw_table_lookup(&circuit->remote, spread, NULL, &next) == 0)
		pw_segment_open(segment, next);
}

static void report(struct pw_circuit *circuit, struct pw_reason reason)
{
	bool was_up = circuit->history.up;
	json_object *leaves;
	char way[32] = "";

	if (!reason.code)
		snprintfrr(way, sizeof(way), "through %pI4", &circuit->segment->peer->id);
	ext_history_note(&circuit->history, "pseudowire", circuit->name, reason.text, way);
	if (was_up == !reason.code)
		return;
	leaves = json_object_new_object();
	json_object_string_add(leaves, "name", circuit->name);
	if (reason.code) {
		json_object_string_add(leaves, "reason", reason.text);
		json_object_string_add(leaves, "reason-code", pw_reason_name(reason.code));
	}
	ext_notify(reason.code ? "pseudowire-down" : "pseudowire-up", leaves);
}

static void update_label(struct pw_segment *segment)
{
	if (segment->label != NO_LABEL && lde_label_owned(segment->label))
		return;
	pw_segment_fsm(segment, PW_EV_WITHDRAW, 0);
	segment->label = ext_label_take_fresh(pw_segment_key(segment));
}

static void attach(struct pw_circuit *circuit)
{
	const struct ext_interface *interface = interface_of(circuit);

	pw_attach(&circuit->attachment, is_up(circuit, interface) ? interface->ifindex : 0, false,
		  circuit->segment->label);
	ext_meter(&circuit->metered,
		  &(struct ext_packets){ EXT_METER_PSEUDOWIRE, circuit->name, circuit->config.terms,
					 circuit->attachment.sent.entry_label });
}

static void propagate(struct pw_circuit *circuit, bool down)
{
	pw_link_follow(&circuit->link, circuit->config.propagates ? interface_of(circuit) : NULL,
		       down && ext_recovery == EXT_RECOVERED);
}

void pw_circuit_update(struct pw_circuit *circuit)
{
	struct pw_segment *segment = circuit->segment;
	struct ext_nexthops set;
	struct pw_reason reason;

	if (!segment)
		return;

	update_label(segment);
	attach(circuit);
	if (awaits_recovery(circuit)) {
		/* This asks for the session with a next PE that only BGP knows of. */
		if (pw_circuit_is_active(circuit))
			pw_table_lookup(&circuit->remote, 0, NULL, &(struct ext_peer *){ NULL });
		return;
	}
	if (pw_circuit_is_active(circuit) && segment->label != NO_LABEL)
		choose_peer(circuit);
	if (segment->peer && segment->label != NO_LABEL && !is_held_back(circuit))
		advertise(circuit);

	reason = fault(circuit);
	propagate(circuit, reason.code);
	pw_nexthops(reason.code ? NULL : segment->peer, segment->remote_label, &set);
	pw_attachment_forward(&circuit->attachment, &set, circuit->options);
	if (reason.code)
		report(circuit, reason);
	else if (!circuit->attachment.install.done)
		report(circuit, pw_attachment_outcome(&circuit->attachment));
}

static void retry(struct event *event)
{
	pw_circuit_update(EVENT_ARG(event));
}

static void set_back(struct pw_circuit *circuit, enum pw_setback setback)
{
	circuit->setback = setback;
	monotime(&circuit->setback_at);
}

static bool is_disagreement(uint32_t status)
{
	return status == S_ILLEGAL_CBIT || status == S_UNASSIGN_TAI || status == S_MISCONF_ERR;
}

/* RFC 7267, 5.2: at once the first time, and then ever more slowly */
void pw_circuit_fail(struct pw_circuit *circuit, uint32_t status, const char *reason)
{
	struct pw_segment *segment = circuit->segment;
	long wait_ms;

	snprintfrr(circuit->last_error, sizeof(circuit->last_error), "%s (neighbor %pI4)",
		   reason   ? reason
		   : status ? pw_status_name(status)
			    : "our mapping was released",
		   &segment->peer->id);
	if (monotime_since(&circuit->failed_at, NULL) > 2000LL * LONGEST_WAIT_MS ||
	    circuit->history.up)
		circuit->failures = 0;
	monotime(&circuit->failed_at);
	circuit->table_serial = pw_table_serial();
	if (!circuit->failures && !circuit->history.up && !ext_exiting())
		zlog_notice("pseudowire %s: %s", circuit->name, circuit->last_error);

	/*
	 * A bare Release from a peer whose own mapping stands may be its echo of ours. If each
	 * end then answered the other's next mapping at once, that would go round for ever.
	 */
	if (!status && !reason && segment->mapping && pw_circuit_is_active(circuit))
		set_back(circuit, PW_ECHO);
	else
		set_back(circuit, is_disagreement(status) ? PW_DISAGREEMENT : PW_PASSING);
	if (circuit->setback == PW_ECHO && !circuit->failures)
		circuit->failures = 1;

	wait_ms = circuit->failures
			  ? MIN(FIRST_WAIT_MS << MIN(circuit->failures - 1, 8U), LONGEST_WAIT_MS)
			  : 0;
	circuit->failures++;
	circuit->withdraws_on_fault = false;
	pw_segment_fsm(segment, PW_EV_CLOSE, status);
	event_cancel(&circuit->retry_timer);
	event_add_timer_msec(master, retry, circuit,
			     wait_ms + frr_weak_random() % (wait_ms / 4 + 1),
			     &circuit->retry_timer);
	report(circuit, pw_reason(PW_REASON_REFUSED, circuit->last_error));
	pw_attachment_forward(&circuit->attachment, NULL, 0);
}

void pw_circuit_withdrawn(struct pw_circuit *circuit, uint32_t status)
{
	pw_segment_fsm(circuit->segment, PW_EV_MAPPING_LOST, 0);
	if (status && status != S_WRONG_CBIT)
		pw_circuit_fail(circuit, status, NULL);
	else
		pw_circuit_update(circuit);
}

static uint32_t check_mapping(const struct pw_circuit *circuit, const struct ext_peer *peer,
			      const struct pw_msg *mapping)
{
	const struct pw_segment *segment = circuit->segment;

	if (aii_cmp(&mapping->source, &circuit->remote) != 0)
		return PW_LOOP;
	/*
	 * A passive end follows a new path if the old one is cut, or only our mapping is left
	 * of it.
	 */
	if (segment->peer && segment->peer != peer &&
	    (pw_circuit_is_active(circuit) || (segment->mapping && !pw_segment_is_cut(segment))))
		return PW_LOOP;
	return mapping->pw_type == PW_TYPE_ETHERNET ? pw_options_check(circuit, mapping)
						    : S_MISCONF_ERR;
}

void pw_circuit_mapping(struct pw_circuit *circuit, struct ext_peer *peer,
			const struct pw_msg *mapping)
{
	uint32_t status = check_mapping(circuit, peer, mapping);
	struct pw_segment *segment = circuit->segment;

	if (!status) {
		if (segment->peer != peer)
			pw_segment_fsm(segment, PW_EV_CLOSE, 0);
		pw_segment_open(segment, peer);
		status = pw_segment_store(segment, mapping) ? 0 : PW_NO_RESOURCES;
	}
	if (is_disagreement(status))
		set_back(circuit, PW_DISAGREEMENT);
	else if (circuit->setback == PW_DISAGREEMENT)
		set_back(circuit, PW_PASSING);
	if (status) {
		snprintfrr(circuit->last_error, sizeof(circuit->last_error),
			   "refused a mapping from %pI4: %s", &peer->id, pw_status_name(status));
		pw_send_release(peer, mapping, status);
		/* The mapping that it was to replace has gone with it. */
		if (segment->peer == peer && segment->remote_label == mapping->label &&
		    status == S_ILLEGAL_CBIT) {
			pw_segment_fsm(segment, PW_EV_MAPPING_LOST, 0);
			pw_circuit_update(circuit);
		}
		return;
	}
	pw_options_received(circuit, mapping);
	pw_circuit_update(circuit);
}

static void review_all(struct event *event)
{
	struct pw_circuit *circuit;

	frr_each (pw_circuits, &pw_circuits, circuit) {
		if (circuit->retry_timer &&
		    pw_table_is_newer(&circuit->remote, circuit->table_serial))
			event_cancel(&circuit->retry_timer);
		pw_circuit_update(circuit);
	}
}

void pw_circuits_review(void)
{
	if (pw_circuits_count(&pw_circuits))
		ext_pace(review_all, pw_circuits_count(&pw_circuits), &review_event);
}

/* Configuration */

/* A passive end keeps the other's mapping, so that nothing need be signalled if it comes back. */
static void unplug(struct pw_circuit *circuit)
{
	struct pw_segment *segment = circuit->segment;
	struct pw *pw = segment->pw;

	report(circuit, pw_reason(PW_REASON_REMOVED, "it has been removed or changed"));
	event_cancel(&circuit->retry_timer);
	pw_attach(&circuit->attachment, 0, false, NO_LABEL);
	pw_segment_fsm(segment, PW_EV_WITHDRAW, 0);
	if (pw_circuit_is_active(circuit) || !segment->mapping)
		pw_segment_fsm(segment, PW_EV_CLOSE, 0);
	if (segment->label != NO_LABEL)
		ext_label_give_back(segment->label);
	segment->label = NO_LABEL;

	pw_local_aiis_del(&local_aiis, circuit);
	circuit->segment = NULL;
	pw->circuit = NULL;
	pw->origin = segment != pw->segments;
	if (!segment->peer)
		pw_free(pw);
}

static void plug(struct pw_circuit *circuit)
{
	struct pw_segment *segment = pw_segment_find(&circuit->config.remote,
						     &circuit->config.local);
	struct pw_msg mapping;

	circuit->local = circuit->config.local;
	circuit->remote = circuit->config.remote;
	if (segment && segment->pw->circuit)
		return;
	if (segment && pw_other(segment)->peer)
		pw_tear_down(segment->pw, PW_NO_RESOURCES);

	segment = circuit->segment = pw_segment_get(&circuit->remote, &circuit->local);
	segment->pw->circuit = circuit;
	circuit->failures = 0;
	circuit->withdraws_on_fault = false;
	circuit->setback = PW_PASSING;
	pw_local_aiis_add(&local_aiis, circuit);
	if (pw_segment_mapping(segment, &mapping) &&
	    check_mapping(circuit, segment->peer, &mapping))
		pw_segment_fsm(segment, PW_EV_CLOSE,
			       check_mapping(circuit, segment->peer, &mapping));
}

static void attachment_changed(struct pw_attachment *attachment)
{
	pw_circuit_update(container_of(attachment, struct pw_circuit, attachment));
}

static void link_changed(struct pw_link_state *state)
{
	pw_circuit_update(container_of(state, struct pw_circuit, link));
}

void pw_circuits_zebra_restarted(void)
{
	const struct pw_circuit *circuit;

	frr_each (pw_circuits_const, &pw_circuits, circuit)
		pw_link_replay(&circuit->link);
}

static struct pw_circuit *circuit_get(const char *name)
{
	struct pw_circuit key, *circuit;

	strlcpy(key.name, name, sizeof(key.name));
	circuit = pw_circuits_find(&pw_circuits, &key);
	if (!circuit) {
		circuit = XCALLOC(MTYPE_PSEUDOWIRE, sizeof(*circuit));
		strlcpy(circuit->name, name, sizeof(circuit->name));
		circuit->attachment.changed = attachment_changed;
		circuit->link.changed = link_changed;
		pw_circuits_add(&pw_circuits, circuit);
	}
	return circuit;
}

void pw_circuits_configure(void)
{
	struct pw_circuit *circuit;
	const struct pw_circuit_config *entry;

	frr_each (pw_circuits, &pw_circuits, circuit)
		circuit->config = (struct pw_circuit_config){};
	darr_foreach_p (pw_config.circuits, entry)
		circuit_get(entry->name)->config = *entry;

	/* All that end go first, since another may take over an AII or an interface. */
	frr_each_safe (pw_circuits, &pw_circuits, circuit) {
		const struct ext_interface *interface = interface_of(circuit);

		if (circuit->segment &&
		    (!has_aiis(circuit) || aii_cmp(&circuit->config.local, &circuit->local) != 0 ||
		     aii_cmp(&circuit->config.remote, &circuit->remote) != 0))
			unplug(circuit);
		if (circuit->segment && pw_options_differ(&circuit->config, &circuit->offered)) {
			circuit->setback = PW_PASSING;
			circuit->failures = 0;
			event_cancel(&circuit->retry_timer);
			pw_options_restart(circuit);
		}
		circuit->offered = circuit->config;
		if (!interface || interface->ifindex != circuit->attachment.sent.ifindex)
			pw_attach(&circuit->attachment, 0, false, NO_LABEL);
		if (!has_aiis(circuit)) {
			pw_link_end(&circuit->link);
			ext_meter(&circuit->metered, NULL);
		}
		if (!circuit->config.name) {
			ext_history_free(&circuit->history);
			pw_circuits_del(&pw_circuits, circuit);
			XFREE(MTYPE_PSEUDOWIRE, circuit);
		}
	}
	frr_each (pw_circuits, &pw_circuits, circuit)
		if (!circuit->segment && has_aiis(circuit))
			plug(circuit);
	pw_circuits_review();
}
