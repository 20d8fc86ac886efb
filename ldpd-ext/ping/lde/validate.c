// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks a request's labels against the kernel and the control plane: RFC 8029, 4.4.
 * Depths count from the bottom of a stack, which is 1.
 */

#include <zebra.h>

#include "ldpd/ext/ping/lde/ping.h"

#define ALL_ROUTERS_4 "224.0.0.2/32"
#define ALL_ROUTERS_6 "ff02::2/128"

static bool is_address(const struct ext_prefix *address, const char *ipv4, const char *ipv6)
{
	struct ext_prefix other;

	ext_prefix_parse(&other, address->family == AF_INET ? ipv4 : ipv6);
	return ext_prefix_cmp(address, &other) == 0;
}

static bool is_popped_by_all(uint32_t label)
{
	return label == MPLS_LABEL_IPV4_EXPLICIT_NULL || label == MPLS_LABEL_IPV6_EXPLICIT_NULL ||
	       label == MPLS_LABEL_ROUTER_ALERT;
}

/* The kernel has popped a label, and neither that nor the link is known any more. */
static bool came_round(const struct request *request)
{
	return strmatch(request->interface->name, "lo");
}

static void set_code(struct echo_msg *reply, enum echo_code code, unsigned int depth)
{
	reply->code = code;
	reply->subcode = depth;
}

/* The mapping from upstream */

static const struct ext_prefix *address_on(const struct ext_interface *interface, int family,
					   const struct ext_prefix *wanted)
{
	for (size_t i = 0; interface && i < interface->address_count; i++) {
		const struct ext_prefix *host = &interface->addresses[i].host;

		if (host->family == family && (!wanted || ext_prefix_cmp(host, wanted) == 0))
			return host;
	}
	return NULL;
}

/* ldpd does not keep link-local addresses. */
static bool is_link_local(const struct ext_prefix *address)
{
	return address->family == AF_INET6 && address->addr[0] == 0xfe;
}

static bool link_matches(const struct request *request, const struct echo_mapping *mapping)
{
	const struct ext_prefix *router = &mapping->address, *link = &mapping->interface;
	struct ext_prefix id = wire_router_id();

	if (!ext_interface_within(router) && ext_prefix_cmp(router, &id) != 0 &&
	    !is_link_local(router))
		return false;
	return !link->family || address_on(request->interface, link->family, link) ||
	       is_link_local(link);
}

static bool labels_match(const struct echo_packet *packet, const struct echo_mapping *mapping)
{
	unsigned int at = 0;

	for (size_t i = 0; i < mapping->label_count; i++)
		if (mapping->labels[i] != MPLS_LABEL_IMPLICIT_NULL &&
		    (at == packet->label_count ||
		     ECHO_LABEL(packet->entries[at++]) != mapping->labels[i]))
			return false;
	return !mapping->label_count || at == packet->label_count;
}

/* Linux has an unnumbered interface borrow an IPv4 address, with no subnet and no peer. */
static bool is_unnumbered(const struct ext_interface *interface)
{
	for (size_t i = 0; i < interface->address_count; i++) {
		const struct ext_address *address = &interface->addresses[i];

		if (address->host.family == AF_INET &&
		    ext_prefix_cmp(&address->host, &address->subnet) != 0)
			return false;
	}
	return true;
}

/* Section 3.7 */
static void add_arrival(const struct request *request, struct echo_msg *reply)
{
	int family = request->packet.source.family;
	const struct ext_prefix *address = address_on(request->interface, family, NULL);
	struct echo_mapping *arrival = &reply->arrival;

	reply->arrived = &request->packet;
	arrival->ifindex = request->interface->ifindex;
	if (address && (family == AF_INET6 || !is_unnumbered(request->interface)))
		arrival->address = arrival->interface = *address;
	else if (family == AF_INET6)
		arrival->address = wire_own_address(family);
	if (!arrival->address.family)
		arrival->address = wire_router_id();
}

/* Returns 0, ECHO_MISMATCH or ECHO_INTERFACE_UNKNOWN. */
static uint8_t check_mapping(const struct request *request, struct echo_msg *reply)
{
	const struct echo_mapping *mapping = request->msg.mappings;
	uint8_t code = 0;

	if (!request->msg.mapping_count)
		return 0;
	if (came_round(request) || is_address(&mapping->address, ALL_ROUTERS_4, ALL_ROUTERS_6))
		code = 0;
	else if (is_address(&mapping->address, "127.0.0.1/32", "::1/128"))
		code = labels_match(&request->packet, mapping) ? ECHO_INTERFACE_UNKNOWN
							       : ECHO_MISMATCH;
	else if (!link_matches(request, mapping) || !labels_match(&request->packet, mapping))
		code = ECHO_MISMATCH;
	if (code || CHECK_FLAG(mapping->flags, ECHO_WANTS_ARRIVAL))
		add_arrival(request, reply);
	return code;
}

/* The mappings for downstream */

static bool is_signalled(const struct ext_nexthop *nexthop, const struct ext_nexthops *onward)
{
	for (const struct ext_nexthop *each = onward->at; each < onward->at + onward->count; each++)
		if (each->ifindex == nexthop->ifindex &&
		    each->label_count == nexthop->label_count &&
		    memcmp(each->labels, nexthop->labels,
			   each->label_count * sizeof(each->labels[0])) == 0)
			return true;
	return false;
}

static void add_label(struct echo_mapping *mapping, uint32_t label, enum echo_protocol protocol)
{
	if (mapping->label_count == array_size(mapping->labels))
		return;
	mapping->labels[mapping->label_count] = label;
	mapping->protocols[mapping->label_count++] = protocol;
}

static void share_addresses(const struct request *request, unsigned int top, unsigned int count,
			    struct echo_msg *reply)
{
	const struct echo_addresses *offered = &request->msg.mappings[0].addresses;
	struct echo_packet packet = request->packet;

	for (unsigned int offset = 0; offset < 8U * offered->len; offset++) {
		struct echo_addresses *set;
		unsigned int choice;

		packet.destination = echo_destination(packet.source.family, offered->base + offset);
		choice = ilm_choice(&packet, top, count);
		if (!echo_addresses_have(offered, offset) || choice >= reply->mapping_count)
			continue;
		set = &reply->mappings[choice].addresses;
		set->base = offered->base;
		set->len = offered->len;
		echo_addresses_add(set, offset);
	}
}

/* They are the kernel's. A label that is not the control plane's is called static. */
static void add_mappings(const struct request *request, unsigned int top,
			 const struct ext_nexthops *set, const struct ext_nexthops *onward,
			 struct echo_msg *reply)
{
	reply->old_mappings = request->msg.old_mappings;
	reply->mapping_count = MIN(set->count, (unsigned int)ECHO_MAX_MAPPINGS);
	for (size_t i = 0; i < reply->mapping_count; i++) {
		const struct ext_nexthop *nexthop = &set->at[i];
		struct echo_mapping *mapping = &reply->mappings[i];
		enum echo_protocol protocol = !onward || is_signalled(nexthop, onward)
						      ? ECHO_PROTOCOL_LDP
						      : ECHO_PROTOCOL_STATIC;

		wire_describe(nexthop, request->packet.source.family, mapping);
		mapping->has_addresses = request->msg.mappings[0].has_addresses;
		if (!nexthop->label_count)
			add_label(mapping, MPLS_LABEL_IMPLICIT_NULL, protocol);
		for (size_t n = 0; n < nexthop->label_count; n++)
			add_label(mapping, nexthop->labels[n], protocol);
		for (size_t n = top + 1; n < request->packet.label_count; n++)
			add_label(mapping, ECHO_LABEL(request->packet.entries[n]),
				  ECHO_PROTOCOL_UNKNOWN);
	}
	share_addresses(request, top, set->count, reply);
}

/* FECs */

/* The depth of the FEC for the label at this depth. Implicit nulls beneath it have FECs too. */
static unsigned int fec_depth(const struct echo_msg *msg, unsigned int label_depth)
{
	const struct echo_mapping *mapping = msg->mappings;
	unsigned int depth = 0;

	while (label_depth) {
		depth++;
		label_depth -= depth > mapping->label_count ||
			       mapping->labels[mapping->label_count - depth] !=
				       MPLS_LABEL_IMPLICIT_NULL;
	}
	return depth;
}

/* The depth of the FEC for a pseudowire's label. A flow label beneath it has a Nil FEC, or none. */
static unsigned int pseudowire_depth(const struct echo_msg *msg)
{
	return 1 + (msg->fec_count > 1 && msg->fecs[msg->fec_count - 1].kind == EXT_OAM_NIL);
}

/* NULL if the stack has none there, or hides it */
static const struct ext_oam_fec *fec_at(const struct echo_msg *msg, unsigned int depth)
{
	const struct ext_oam_fec *fec = depth <= msg->fec_count ? &msg->fecs[msg->fec_count - depth]
								: NULL;

	return fec && fec->kind != EXT_OAM_NIL && msg->fecs[0].kind != EXT_OAM_NIL ? fec : NULL;
}

/* Section 4.4.1, step 2: beneath the top of the stack, a Nil FEC stands for a reserved label. */
static bool wants_reserved_label(const struct echo_msg *msg, unsigned int depth)
{
	return depth <= msg->fec_count && msg->fecs[0].kind != EXT_OAM_NIL &&
	       msg->fecs[msg->fec_count - depth].kind == EXT_OAM_NIL;
}

/* Steps 5 and 6. With no label, the hop before has popped a DWL or this kernel has popped it. */
static void at_egress(const struct request *request, struct echo_msg *reply)
{
	const struct echo_packet *packet = &request->packet;
	unsigned int depth = 1, labels = packet->label_count;
	const struct echo_msg *msg = &request->msg;
	uint32_t label = MPLS_LABEL_IMPLICIT_NULL;
	const struct ext_oam_fec *fec;
	struct ext_oam_binding binding;

	for (; depth < msg->fec_count && msg->fecs[msg->fec_count - depth].kind == EXT_OAM_NIL;
	     depth++)
		labels -= labels && is_popped_by_all(ECHO_LABEL(packet->entries[labels - 1]));
	if (labels)
		label = ECHO_LABEL(packet->entries[labels - 1]);
	fec = fec_at(msg, depth);

	if (check_mapping(request, reply) == ECHO_MISMATCH)
		set_code(reply, ECHO_MISMATCH, depth);
	else if (fec && !ext_oam_binding(fec, label, &binding))
		set_code(reply, ECHO_NO_MAPPING, depth);
	else if (fec && !binding.egress && !binding.onward.count)
		set_code(reply, ECHO_NO_FORWARDING, depth);
	else if (fec && (!binding.egress || (labels && binding.label != label &&
					     binding.label != MPLS_LABEL_IMPLICIT_NULL)))
		set_code(reply, ECHO_WRONG_LABEL, depth);
	else
		set_code(reply, ECHO_EGRESS, depth);
}

/* Step 4. The FEC is always checked, since a ping may go on to wherever this label leads. */
static void in_transit(const struct request *request, unsigned int top,
		       const struct ext_nexthops *set, struct echo_msg *reply)
{
	bool pseudowire = request->pseudowire_at == (int)top;
	bool ends = pseudowire && request->pseudowire.egress;
	unsigned int depth = request->packet.label_count - top,
		     at = pseudowire ? pseudowire_depth(&request->msg)
				     : fec_depth(&request->msg, depth);
	uint32_t label = ECHO_LABEL(request->packet.entries[top]);
	const struct ext_oam_fec *fec = fec_at(&request->msg, at);
	uint8_t complaint = check_mapping(request, reply);
	struct ext_oam_binding binding;

	if (fec && fec->kind == EXT_OAM_GENERIC)
		fec = NULL;
	if (complaint == ECHO_MISMATCH) {
		set_code(reply, ECHO_MISMATCH, depth);
		return;
	}

	if (fec && !ext_oam_binding(fec, label, &binding))
		set_code(reply, ECHO_NO_MAPPING, at);
	else if (fec ? binding.label != label : wants_reserved_label(&request->msg, at))
		set_code(reply, ECHO_WRONG_LABEL, at);
	else if (ends ||
		 (fec && binding.egress && !fec_at(&request->msg, at > 1 ? at - 1 : UINT_MAX)))
		set_code(reply, ECHO_EGRESS, at);
	else if (!set->count ||
		 (fec && !binding.egress && !binding.onward.count && !set->at[0].label_count))
		set_code(reply, ECHO_NO_FORWARDING, depth);
	else
		set_code(reply, complaint ? complaint : ECHO_SWITCHED, depth);

	if (request->msg.mapping_count && set->count && !ends && reply->code != ECHO_EGRESS &&
	    reply->code != ECHO_NO_FORWARDING)
		add_mappings(request, top, set, fec ? &binding.onward : NULL, reply);
}

/* Step 3 */
void validate(const struct request *request, struct echo_msg *reply)
{
	const struct echo_packet *packet = &request->packet;
	struct ext_nexthops set;

	for (unsigned int top = 0; top < packet->label_count; top++) {
		uint32_t label = ECHO_LABEL(packet->entries[top]);

		if (is_popped_by_all(label))
			continue;
		if (!ilm_get(label, &set)) {
			set_code(reply, ECHO_NO_LABEL, packet->label_count - top);
			return;
		}
		if (!ilm_is_local(&set)) {
			in_transit(request, top, &set, reply);
			return;
		}
	}
	at_egress(request, reply);
}
