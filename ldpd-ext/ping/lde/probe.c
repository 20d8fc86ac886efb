// SPDX-License-Identifier: GPL-2.0-or-later
/* Builds an echo request: RFC 8029, 4.3. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/session.h"

/*
 * Linux copies the last label's TTL into the IP header, and unlike 127/8 it would route the
 * IPv6 form of that address. An explicit null with a TTL of 1 prevents that (section 4.2).
 */
static bool has_guard(const struct session *session)
{
	return session->source.family == AF_INET6 && !session_is_pseudowire(session);
}

void probe_start_way(const struct session *session, unsigned int nexthop, struct way *way)
{
	*way = (struct way){ .nexthop = nexthop, .hop = 1, .upstream = session->source };
	memset(way->exposed + 1, UINT8_MAX, sizeof(way->exposed) - 1);
}

unsigned int probe_labels(const struct session *session, const struct way *way,
			  uint32_t labels[ECHO_MAX_LABELS])
{
	const struct ext_nexthop *nexthop = &session->target.set.at[way->nexthop];
	unsigned int count = nexthop->label_count;

	memcpy(labels, nexthop->labels, count * sizeof(labels[0]));
	if (has_guard(session))
		labels[count++] = MPLS_LABEL_IPV6_EXPLICIT_NULL;
	return count;
}

static void add_labels(const struct session *session, struct echo_packet *packet)
{
	const struct way *way = &session->way;
	uint32_t labels[ECHO_MAX_LABELS];

	packet->label_count = probe_labels(session, way, labels);
	for (unsigned int i = 0; i < packet->label_count; i++) {
		uint8_t ttl = way->exposed[i] < way->hop ? way->hop - way->exposed[i] : 1;

		if (way->hop == UINT8_MAX)
			ttl = UINT8_MAX;
		if (has_guard(session) && i + 1 == packet->label_count)
			ttl = 1;
		packet->entries[i] = labels[i] << MPLS_LS_LABEL_SHIFT | ttl;
	}
}

/* RFC 6073, 9.6.2.5. */
void probe_note_segment(struct way *way, const struct echo_msg *reply)
{
	way->segment = (struct ext_oam_fec){ EXT_OAM_NIL };
	if (reply && reply->fec_count && ext_oam_is_pseudowire(&reply->fecs[reply->fec_count - 1]))
		way->segment = reply->fecs[reply->fec_count - 1];
}

/* RFC 6073, 9.6.2: it names the segment at whose end it is to stop. */
static void name_segment(const struct session *session, struct ext_oam_fec *fec)
{
	const struct ext_prefix *pes = session->target.pes;
	unsigned int hop = 1;

	if (ext_oam_is_pseudowire(&session->way.segment)) {
		*fec = session->way.segment;
		return;
	}
	while (hop < session->way.hop && hop + 1 < EXT_OAM_MAX_PES && pes[hop + 1].family)
		hop++;
	if (pes[hop - 1].family != pes[hop].family)
		hop = 1;
	fec->prefix = pes[hop - 1];
	fec->via = pes[hop];
}

/* Only the FECs of the labels that are to arrive, since the others have ended by then */
static void add_fecs(const struct session *session, struct echo_msg *msg)
{
	const struct ext_oam_target *target = &session->target;
	const struct echo_mapping *mapping = &session->way.mapping;
	unsigned int labels = 0, guard = has_guard(session);
	struct ext_oam_fec *last;

	for (size_t i = 0; i < mapping->label_count; i++)
		labels += mapping->labels[i] != MPLS_LABEL_IMPLICIT_NULL;
	msg->fec_count = MIN(MAX(labels, 1 + guard) - guard, target->fec_count);
	memcpy(msg->fecs, target->fecs + target->fec_count - msg->fec_count,
	       msg->fec_count * sizeof(msg->fecs[0]));

	last = &msg->fecs[msg->fec_count - 1];
	if (last->kind == EXT_OAM_GENERIC)
		last->prefix = target->ends[session->way.nexthop];
	/* Section 4.4.1: with this on top, no FEC is checked. */
	if (session_is_pseudowire(session))
		name_segment(session, last);
	else if (session->way.renamed || (last->kind == EXT_OAM_GENERIC && !last->prefix.family))
		msg->fecs[0] = (struct ext_oam_fec){ EXT_OAM_NIL };
	if (guard)
		msg->fecs[msg->fec_count++] = (struct ext_oam_fec){
			EXT_OAM_NIL, .number = MPLS_LABEL_IPV6_EXPLICIT_NULL
		};
}

static uint32_t destination_of(const struct session *session)
{
	const struct echo_addresses *set = &session->way.mapping.addresses;

	for (unsigned int offset = 0; offset < 8U * set->len; offset++)
		if (echo_addresses_have(set, offset))
			return set->base + offset;
	/* Each ping may take another of the equal paths. */
	return INADDR_LOOPBACK + (session->order.trace ? 0 : session->tried % UINT16_MAX);
}

/* A T-PE often has no IP route to or from any PE but the next. */
static enum echo_mode reply_mode(const struct session *session)
{
	return session_is_pseudowire(session) && session->order.reply_mode != PING_REPLY_UDP
		       ? ECHO_BY_CHANNEL
		       : ECHO_BY_UDP;
}

void probe_send(const struct session *session)
{
	const struct ext_nexthop *nexthop = &session->target.set.at[session->way.nexthop];
	int family = session->source.family;
	size_t overhead = echo_packet_overhead(family);
	static struct echo_msg msg;
	struct echo_packet packet = {
		.source = session->source,
		.destination = echo_destination(family, destination_of(session)),
		.ttl = 1,
		.source_port = session->order.ports[family == AF_INET6],
		.destination_port = ECHO_PORT,
	};

	msg = (struct echo_msg){
		/* Section 4.8 */
		.flags = session->order.trace && session->way.silent ? 0 : ECHO_VALIDATE,
		.type = ECHO_REQUEST,
		.mode = reply_mode(session),
		.handle = session->handle,
		.sequence = session->sequence,
		.sent = wire_timestamp(),
		.mapping_count = !!session->way.mapping.address.family,
		.mappings[0] = session->way.mapping,
		.size = MAX(session->order.size, overhead) - overhead,
	};
	add_fecs(session, &msg);
	packet.payload = wire_encode(&msg);
	if (session_is_pseudowire(session))
		wire_enter_pseudowire(&packet, nexthop, &session->target.channel, session->way.hop);
	else
		add_labels(session, &packet);
	for (unsigned int i = 0; i + (i && session->target.channel.flow_label) < packet.label_count;
	     i++)
		packet.entries[i] |= session->order.class << MPLS_LS_EXP_SHIFT;
	wire_send(&packet, nexthop, session->handle, session->sequence);
}
