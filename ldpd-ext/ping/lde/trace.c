// SPDX-License-Identifier: GPL-2.0-or-later
/* Traceroute: a probe for each hop of each path, one path after another. RFC 8029, 4.6. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/session.h"

#define DEFAULT_HOPS 30
#define MOST_SILENT  3
#define MOST_PATHS   64
/* The addresses by which routers are asked to tell their equal paths apart */
#define FIRST_ADDRESS 0x7f000100U

static bool has_addresses(const struct echo_mapping *mapping)
{
	for (size_t i = 0; i < mapping->addresses.len; i++)
		if (mapping->addresses.mask[i])
			return true;
	return false;
}

/* Section 3.4: the next router is to check nothing, and to say where it sends the probe. */
static void expect_anything(const struct session *session, struct way *way)
{
	struct echo_addresses addresses = way->mapping.addresses;

	way->mapping = (struct echo_mapping){ .has_addresses = addresses.len,
					      .addresses = addresses };
	ext_prefix_parse(&way->mapping.address,
			 session->source.family == AF_INET ? "224.0.0.2/32" : "ff02::2/128");
	/* Every hop of a pseudowire has this, and Wireshark cannot read the unnumbered form. */
	if (session_is_pseudowire(session))
		way->mapping.interface = way->mapping.address;
}

static void start_way(const struct session *session, unsigned int index, struct way *way)
{
	const struct ext_nexthop *nexthop = &session->target.set.at[index];
	struct echo_mapping *mapping = &way->mapping;

	probe_start_way(session, index, way);
	if (session_is_pseudowire(session)) {
		expect_anything(session, way);
		return;
	}
	wire_describe(nexthop, session->source.family, mapping);
	if (nexthop->label_count < session->target.fec_count)
		mapping->labels[mapping->label_count++] = MPLS_LABEL_IMPLICIT_NULL;
	mapping->label_count += probe_labels(session, way, mapping->labels + mapping->label_count);
	memset(mapping->protocols, ECHO_PROTOCOL_LDP, sizeof(mapping->protocols));
	mapping->has_addresses = true;
	mapping->addresses = (struct echo_addresses){ FIRST_ADDRESS,
						      sizeof(mapping->addresses.mask) };
	memset(mapping->addresses.mask, UINT8_MAX, sizeof(mapping->addresses.mask));
}

static struct way *add_branch(struct session *session)
{
	return darr_append_mt(session->branches, MTYPE_LSP_PING);
}

static bool take_branch(struct session *session)
{
	if (!darr_len(session->branches))
		return false;
	session->way = session->branches[0];
	darr_remove(session->branches, 0);
	session->way.path = ++session->paths;
	return true;
}

bool trace_first(struct session *session)
{
	/* The tunnel's paths all lead to the pseudowire's next PE. */
	unsigned int count = session_is_pseudowire(session) ? 1 : session->target.set.count;

	for (unsigned int i = 0; i < count; i++)
		start_way(session, i, add_branch(session));
	return take_branch(session);
}

/* The router at this hop has switched the label at one depth, and so many labels leave it. */
static void note_exposed(const struct session *session, struct way *way, unsigned int depth,
			 unsigned int left)
{
	uint32_t labels[ECHO_MAX_LABELS];
	unsigned int count = probe_labels(session, way, labels);

	for (unsigned int i = 0; i < count; i++) {
		if (i && count - i < MIN(depth, left))
			way->exposed[i] = UINT8_MAX;
		if (way->exposed[i] != UINT8_MAX)
			continue;
		if (depth && count - i >= depth)
			way->exposed[i] = way->hop - 1;
		else if (count - i >= left)
			way->exposed[i] = way->hop;
	}
}

static void follow(const struct session *session, struct way *way, const struct outcome *outcome,
		   const struct echo_mapping *mapping)
{
	struct echo_addresses before = way->mapping.addresses;
	unsigned int left = 0;

	way->upstream = outcome->responder;
	way->silent = 0;
	way->unsignalled = mapping && mapping->label_count &&
			   mapping->protocols[0] == ECHO_PROTOCOL_STATIC;
	way->renamed |= outcome->code == ECHO_FEC_CHANGED || (mapping && mapping->pushes);
	probe_note_segment(way, outcome->reply);
	if (!mapping || session_is_pseudowire(session)) {
		expect_anything(session, way);
		way->hop++;
		return;
	}

	for (size_t i = 0; i < mapping->label_count; i++)
		left += mapping->labels[i] != MPLS_LABEL_IMPLICIT_NULL;
	note_exposed(session, way, outcome->subcode, left);
	way->mapping = *mapping;
	way->mapping.code = way->mapping.subcode = way->mapping.flags = 0;
	way->mapping.has_addresses = true;
	if (!has_addresses(mapping))
		way->mapping.addresses = before;
	if (way->tunnelled)
		expect_anything(session, way);
	way->tunnelled |= outcome->subcode && left > outcome->subcode;
	way->hop++;
}

/* The first next hop that a probe can be steered to goes on this path, and the others wait. */
static void branch_out(struct session *session, const struct outcome *outcome, json_object *row)
{
	const struct echo_msg *reply = outcome->reply;
	bool choice = reply->mapping_count > 1 && !session_is_pseudowire(session);
	const struct echo_mapping *first = NULL;

	for (const struct echo_mapping *mapping = reply->mappings;
	     mapping < reply->mappings + reply->mapping_count; mapping++) {
		bool followed =
			!choice ||
			(has_addresses(mapping) &&
			 (!first || session->paths + darr_len(session->branches) < MOST_PATHS));

		report_downstream(row, mapping, followed);
		session->unsteered += !followed;
		if (followed && !first)
			first = mapping;
		else if (followed && choice)
			follow(session,
			       memcpy(add_branch(session), &session->way, sizeof(session->way)),
			       outcome, mapping);
	}
	follow(session, &session->way, outcome, first);
}

/* A label that is not the FEC's was put there by the router before. */
static void blame(struct session *session, const struct outcome *outcome)
{
	const struct way *way = &session->way;
	bool earlier = way->unsignalled || outcome->code == ECHO_MISMATCH ||
		       outcome->code == ECHO_WRONG_LABEL;
	char *fault = session->fault;
	size_t size = sizeof(session->fault);

	if (session->culprit.family)
		return;
	if (outcome->failure) {
		snprintf(fault, size, "This router cannot send the probe: %s.", outcome->failure);
	} else if (outcome_is_transit(outcome)) {
		snprintf(fault, size, "The egress is more than %u hops away.", way->hop - 1U);
	} else if (!outcome->reply) {
		snprintfrr(
			fault, size,
			"Nothing answers beyond %pLA. The next router may have no lsp-ping, or no route back.",
			&way->upstream);
	} else if (outcome->code <= ECHO_NOT_UNDERSTOOD) {
		snprintfrr(fault, size, "%pLA cannot read the request.", &outcome->responder);
	} else if (way->silent && outcome->code != ECHO_NO_FORWARDING) {
		snprintfrr(fault, size, "The fault is between %pLA and %pLA: %s.", &way->upstream,
			   &outcome->responder, report_code(outcome->code));
	} else if (earlier) {
		session->culprit = way->upstream;
		snprintfrr(fault, size,
			   "The fault is at %pLA: it sends the LSP to %pLA, which says \"%s\".",
			   &way->upstream, &outcome->responder, report_code(outcome->code));
	} else {
		session->culprit = outcome->responder;
		snprintfrr(fault, size, "The fault is at %pLA: %s.", &outcome->responder,
			   report_code(outcome->code));
	}
}

/* A silent router may have popped a label, and then the TTL of the next one ends there too. */
static void guess_exposed(struct way *way)
{
	uint8_t *next = memchr(way->exposed, UINT8_MAX, sizeof(way->exposed));

	if (way->silent && next)
		*next = way->hop - 1;
}

/* RFC 6073, 9.6.2.4 ends a pseudowire's trace at the first PE that is silent. */
static bool may_pass_silence(const struct session *session, const struct outcome *outcome)
{
	const struct ext_oam_target *target = &session->target;

	return !outcome->reply && !outcome->failure && !session_is_pseudowire(session) &&
	       session->way.silent + 1 < MOST_SILENT &&
	       (!target->leads_outside || session->way.hop < target->least_hops);
}

bool trace_next(struct session *session, const struct outcome *outcome)
{
	uint32_t most = session->order.max_hops ? session->order.max_hops : DEFAULT_HOPS;
	json_object *row = report_row(session, outcome);
	bool goes_on = outcome_is_transit(outcome) || may_pass_silence(session, outcome);
	struct way *way = &session->way;

	if (!outcome->code && !way->silent)
		way->beyond = way->mapping.interface;
	if (outcome_is_transit(outcome)) {
		branch_out(session, outcome, row);
	} else if (goes_on) {
		expect_anything(session, way);
		guess_exposed(way);
		way->silent++;
		way->hop++;
	}
	report_send(session, PING_ROW, row);
	if (goes_on && way->hop <= most)
		return true;

	session->tried++;
	if (outcome->code == ECHO_EGRESS)
		session->reached++;
	else
		blame(session, outcome);
	return take_branch(session);
}
