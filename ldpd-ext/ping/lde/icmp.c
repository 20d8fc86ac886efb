// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The kernel silently drops a labelled packet that has expired or is too long, so this answers it.
 * The answer goes on along the LSP (RFC 3032, 2.3.2), since only its far end may know the way back.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/pace.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/ping/codec/icmp.h"
#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/ping.h"

/* The most that this router's labels are expected to add to a packet */
#define GROWTH 32
/* For so long, the kernel keeps from us the packets of a label that are known to fit. */
#define FORGET_SECONDS 5

static struct ping_long_filter filter;
static struct event *filter_event, *forget_timer;

/* The packets that may be too long */

static void send_filter(struct event *event)
{
	const struct ext_link *link;

	filter.least = MIN(ext_ports_least_mtu(EXT_ROLE_EXIT), (uint32_t)UINT16_MAX);
	ext_peer_each (peer) {
		darr_foreach_p (peer->links, link) {
			const struct ext_interface *interface =
				ext_interface_by_index(link->ifindex);

			if (interface && interface->mtu > GROWTH)
				filter.least = MIN(filter.least, interface->mtu - GROWTH);
		}
	}
	ping_send(&(struct ping_msg){ PING_LONG_FILTER }, &filter, sizeof(filter));
}

void icmp_review(void)
{
	filter.count = 0;
	if (ping_config.rate && !ext_exiting()) {
		ext_pace(send_filter, darr_len(ext_peers), &filter_event);
		return;
	}
	event_cancel(&filter_event);
	event_cancel(&forget_timer);
}

static void forget(struct event *event)
{
	icmp_review();
}

static void note_room(uint32_t label, uint32_t room)
{
	for (size_t i = 0; i < filter.count; i++)
		if (filter.fitting[i].label == label)
			return;
	if (filter.count == array_size(filter.fitting))
		return;
	filter.fitting[filter.count++] = (struct ping_room){ label, room };
	ext_pace(send_filter, darr_len(ext_peers), &filter_event);
	event_add_timer(master, forget, NULL, FORGET_SECONDS, &forget_timer);
}

/* The longest packet that may arrive for this next hop, with its labels */
static uint32_t room_of(const struct ext_nexthop *nexthop)
{
	const struct ext_interface *interface = ext_interface_by_index(nexthop->ifindex);

	return interface && interface->mtu > 4U * ECHO_MAX_LABELS
		       ? interface->mtu + 4 - 4 * nexthop->label_count
		       : UINT16_MAX;
}

/* The answer */

static struct ext_prefix address_on(const struct ext_interface *interface, int family)
{
	for (size_t i = 0; interface && i < interface->address_count; i++) {
		const struct ext_prefix *host = &interface->addresses[i].host;

		if (host->family == family && wire_is_unicast(host) &&
		    !(family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(host->addr)))
			return *host;
	}
	return (struct ext_prefix){};
}

/*
 * With no IPv6 address, it is the IPv4 one as ::ffff:A.B.C.D (RFC 4798, 3), which a VRF of Linux
 * drops.
 */
static struct ext_prefix own_address(const struct ext_interface *interface, int family)
{
	struct ext_prefix address = address_on(interface, family);

	if (!address.family)
		address = wire_own_address(family);
	if (!address.family)
		address = address_on(ext_interface_by_name("lo"), family);
	if (address.family || family == AF_INET)
		return address;
	address = own_address(interface, AF_INET);
	return address.family ? echo_destination(AF_INET6, echo_destination_bits(&address))
			      : address;
}

/* Only then is the sender's address known to be one of the core's, and no customer's. */
static bool is_plain_lsp(const struct echo_packet *cause)
{
	const struct fec_node *to = ext_route_match(&cause->destination);
	const struct fec_node *back = ext_route_match(&cause->source);

	return cause->label_count == 1 && to && to->local_label == ECHO_LABEL(cause->entries[0]) &&
	       back && !LIST_EMPTY(&back->nexthops);
}

static void send_along(const struct echo_packet *cause, const struct ext_nexthop *nexthop,
		       struct echo_packet *error)
{
	uint32_t rest = (cause->entries[0] & MPLS_LS_EXP_MASK) | UINT8_MAX;

	if (nexthop->label_count + cause->label_count > ECHO_MAX_LABELS)
		return;
	for (size_t i = 0; i < nexthop->label_count; i++)
		error->entries[error->label_count++] = nexthop->labels[i] << MPLS_LS_LABEL_SHIFT |
						       rest;
	for (size_t i = 1; i < cause->label_count; i++)
		error->entries[error->label_count++] = cause->entries[i] | UINT8_MAX;
	wire_send(error, nexthop, 0, 0);
}

static void answer(const struct echo_packet *cause, const struct echo_packet *rest,
		   const struct ext_interface *interface, const struct ext_nexthop *nexthop,
		   uint32_t mtu)
{
	struct ext_prefix source = own_address(interface, cause->source.family);
	static struct ping_bucket bucket;
	struct echo_packet error = {};
	struct stream *s;

	if (!source.family || !wire_is_unicast(&cause->destination) ||
	    !responder_permits(&cause->source, &bucket))
		return;
	s = stream_new(ICMP_MOST_BYTES);
	icmp_encode(s, cause, &source, mtu);
	error.ip = (struct ext_bytes){ STREAM_DATA(s), stream_get_endp(s) };
	if (!nexthop || is_plain_lsp(cause))
		ping_send(&(struct ping_msg){ PING_SEND_ROUTED, .remote = cause->source },
			  error.ip.at, error.ip.len);
	else
		send_along(rest, nexthop, &error);
	responder_counters.icmp_sent++;
	stream_free(s);
}

/* A label that is popped to this router has no gateway, so the one beneath shows the way. */
static const struct ext_nexthop *way_of(struct echo_packet *rest, struct ext_nexthops *set)
{
	while (ECHO_LABEL(rest->entries[0]) <= MPLS_LABEL_IPV6_EXPLICIT_NULL ||
	       (ilm_get(ECHO_LABEL(rest->entries[0]), set) && ilm_is_local(set))) {
		if (!--rest->label_count)
			return NULL;
		memmove(rest->entries, rest->entries + 1,
			rest->label_count * sizeof(rest->entries[0]));
	}
	return set->count ? &set->at[ilm_choice(rest, 0, set->count)] : NULL;
}

void icmp_heard(const struct ping_msg *heard, const struct ext_interface *interface)
{
	struct ext_bytes bytes = { heard->data, heard->len };
	bool too_long = heard->type == PING_HEARD_LONG;
	const struct ext_nexthop *nexthop;
	struct echo_packet cause, rest;
	struct ext_nexthops set;
	bool is_ip = icmp_decode_cause(bytes, &cause);
	uint32_t least = UINT16_MAX, room;

	/* What is longer than its own link is many packets, which the kernel will split. */
	if (!cause.label_count || (ECHO_TTL(cause.entries[0]) > 1) != too_long ||
	    heard->len > interface->mtu)
		return;
	rest = cause;
	nexthop = way_of(&rest, &set);
	for (size_t i = 0; nexthop && i < set.count; i++)
		least = MIN(least, room_of(&set.at[i]));
	if (too_long)
		note_room(ECHO_LABEL(cause.entries[0]), least);
	/* With no label left, this router would have routed it. */
	if (is_ip && !too_long && !rest.label_count && ext_route_match(&cause.source))
		answer(&cause, &rest, interface, NULL, 0);
	if (!nexthop || !is_ip)
		return;
	room = room_of(nexthop) - 4 * rest.label_count;
	if (!too_long || (cause.ip.len > room && icmp_forbids_fragments(&cause)))
		answer(&cause, &rest, interface, nexthop, too_long ? room : 0);
}
