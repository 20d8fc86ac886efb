// SPDX-License-Identifier: GPL-2.0-or-later
/* The control channel of the pseudowire that a message has come by: RFC 5085, and RFC 6073, 9. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/ping.h"

static bool names_pseudowire(const struct echo_msg *msg)
{
	for (size_t i = 0; i < msg->fec_count; i++)
		if (ext_oam_is_pseudowire(&msg->fecs[i]))
			return true;
	return false;
}

/* RFC 8029, A.1.1: the deprecated FEC 128 sub-TLV leaves the sender to the IP header. */
static void name_sender(struct request *request)
{
	for (size_t i = 0; i < request->msg.fec_count; i++) {
		struct ext_oam_fec *fec = &request->msg.fecs[i];

		if (fec->kind == EXT_OAM_PW_128 && !fec->prefix.family)
			fec->prefix = request->packet.source;
	}
}

void channel_find(struct request *request)
{
	const struct echo_packet *packet = &request->packet;
	const struct echo_msg *msg = &request->msg;
	unsigned int at = 0;

	name_sender(request);
	while (at < packet->label_count &&
	       !IS_MPLS_UNRESERVED_LABEL(ECHO_LABEL(packet->entries[at])))
		at++;
	request->pseudowire_at = -1;
	/* The probes of other LSPs are spared the search. */
	if (at < packet->label_count &&
	    (packet->channel || msg->type == ECHO_REPLY || msg->mode == ECHO_BY_CHANNEL ||
	     names_pseudowire(msg)) &&
	    ext_oam_pseudowire(ECHO_LABEL(packet->entries[at]), &request->pseudowire))
		request->pseudowire_at = (int)at;
}

bool channel_is_stray(const struct request *request)
{
	struct ext_nexthops set;

	return request->pseudowire_at < 0 && request->packet.label_count > 1 &&
	       request->msg.fec_count && ext_oam_is_pseudowire(&request->msg.fecs[0]) &&
	       ilm_get(ECHO_LABEL(request->packet.entries[0]), &set);
}

/* A reply has its request's version of IP, whichever LDP runs over. */
static struct ext_prefix reply_source(const struct request *request)
{
	const struct ext_interface *places[] = { ext_interface_by_name("lo"), request->interface };
	int family = request->packet.source.family;
	struct ext_prefix source = wire_own_address(family);

	for (size_t i = 0; i < array_size(places); i++)
		for (size_t n = 0; !source.family && places[i] && n < places[i]->address_count;
		     n++) {
			const struct ext_prefix *host = &places[i]->addresses[n].host;

			if (host->family == family && wire_is_unicast(host))
				source = *host;
		}
	return source;
}

/* RFC 8029, 4.5 */
void channel_reply(const struct request *request, const struct echo_msg *reply)
{
	const struct ext_oam_pseudowire *pseudowire = &request->pseudowire;
	const struct ext_nexthop *nexthop = &pseudowire->back.at[0];
	struct echo_packet packet = {
		.source = reply_source(request),
		.destination = request->packet.source,
		.ttl = UINT8_MAX,
		.tos = request->msg.tos,
		.source_port = ECHO_PORT,
		.destination_port = request->packet.source_port,
	};

	if (!packet.source.family || !pseudowire->back.count)
		return;
	packet.payload = wire_encode(reply);
	wire_enter_pseudowire(&packet, nexthop, &pseudowire->channel, pseudowire->back_hops);
	wire_send(&packet, nexthop, 0, 0);
}
