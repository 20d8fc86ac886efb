// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowires, for LSP ping: the control channels of RFC 5085, and RFC 6073, section 9. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/tpe.h"

/* The AGI and the AIIs start here in a FEC 129 element. */
#define IDS_AT	 4
#define AII_ITEM (2 + AII_LEN)

/* RFC 5085, section 7. Returns NULL, or why there is none. */
static const char *choose_channel(uint16_t vccv, struct ext_oam_target *to)
{
	bool by_ttl = CHECK_FLAG(vccv, PW_VCCV_TTL);

	if (!ext_oam_answers)
		return "this router needs lsp-ping too, to hear the replies";
	if (!CHECK_FLAG(vccv, PW_VCCV_LSP_PING))
		return "the other end has not signalled VCCV with LSP ping; it needs lsp-ping";
	if (to->channel.control_word && CHECK_FLAG(vccv, PW_VCCV_CHANNEL)) {
		to->least_hops = 0;
		return NULL;
	}
	to->leads_outside = true;
	to->channel.router_alert = !by_ttl;
	if (by_ttl || CHECK_FLAG(vccv, PW_VCCV_ALERT))
		return NULL;
	return "the other end has signalled no control channel that this pseudowire can have";
}

/* A reply too may take only a channel that the other end has signalled. */
static void choose_way_back(uint16_t vccv, struct ext_oam_binding *binding)
{
	if (binding->channel.control_word && CHECK_FLAG(vccv, PW_VCCV_CHANNEL))
		binding->back_hops = UINT8_MAX;
	else if (!CHECK_FLAG(vccv, PW_VCCV_TTL | PW_VCCV_ALERT))
		binding->back.count = 0;
	else
		binding->channel.router_alert = !CHECK_FLAG(vccv, PW_VCCV_TTL);
}

/* FEC 129 */

static uint8_t count_segments(const struct pw_msg *mapping)
{
	struct ext_bytes tlvs = mapping->tlvs;
	struct pw_switching_point point;
	uint8_t count = 1;

	while (count < UINT8_MAX - 1 && pw_next_switching_point(&tlvs, &point))
		count++;
	return count;
}

/* Each S-PE adds itself at the end. The last PE is known only by its AII. */
static void list_pes(const struct ext_peer *peer, const struct pw_msg *mapping,
		     struct ext_oam_target *to)
{
	struct ext_bytes tlvs = mapping->tlvs;
	struct pw_switching_point point;
	unsigned int at = to->least_hops;

	if (at < array_size(to->pes))
		ext_prefix_set_host(&to->pes[at], AF_INET,
				    mapping->source.bytes + sizeof(uint32_t));
	while (pw_next_switching_point(&tlvs, &point) && --at)
		if (at < array_size(to->pes))
			to->pes[at] = point.address;
	to->pes[0] = peer->local;
	to->pes[1] = peer->remote;
}

static struct ext_oam_channel channel_to(const struct pw_segment *segment,
					 const struct pw_msg *mapping)
{
	uint32_t options = pw_segment_options(segment, mapping);

	return (struct ext_oam_channel){ CHECK_FLAG(options, PW_CONTROL_WORD),
					 CHECK_FLAG(options, PW_FLOW_LABEL_OUT) };
}

static const char *target_129(const char *name, const struct ext_prefix *via,
			      struct ext_oam_target *to)
{
	struct ext_oam_fec *fec = &to->fecs[to->fec_count++];
	struct pw_circuit key, *circuit;
	const struct pw_segment *segment;
	struct pw_msg mapping;

	strlcpy(key.name, name, sizeof(key.name));
	circuit = pw_circuits_find(&pw_circuits, &key);
	if (!circuit)
		return "it is not configured";
	segment = circuit->segment;
	if (!segment || !segment->sent_fec || !pw_segment_mapping(segment, &mapping) ||
	    !pw_tunnel_is_up(segment->peer) ||
	    mapping.control_word != !!CHECK_FLAG(circuit->options, PW_CONTROL_WORD))
		return pw_circuit_obstacle(circuit) ?: "it is being signalled";

	*fec = (struct ext_oam_fec){ EXT_OAM_PW_129, .pw_type = mapping.pw_type,
				     .ids_len = darr_len(segment->sent_fec) - IDS_AT };
	memcpy(fec->ids, segment->sent_fec + IDS_AT, fec->ids_len);
	pw_nexthops(segment->peer, mapping.label, &to->set);
	to->channel = channel_to(segment, &mapping);
	to->least_hops = count_segments(&mapping);
	list_pes(segment->peer, &mapping, to);
	return to->set.count ? choose_channel(mapping.vccv, to) : "its tunnel has too many labels";
}

/* The AIIs are enough, since ours are unique. The label says which segment it is. */
static bool find_129(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	size_t at = 2 + (size_t)fec->ids[1];
	struct pw_segment *segment, *other;
	struct pw_msg mapping;
	struct aii ends[2];

	if (fec->ids_len != at + 2 * (size_t)AII_ITEM || fec->ids[at + 1] != AII_LEN)
		return false;
	for (size_t i = 0; i < array_size(ends); i++)
		memcpy(&ends[i], fec->ids + at + i * AII_ITEM + 2, AII_LEN);
	segment = pw_segment_find(&ends[0], &ends[1]);
	if (!segment)
		return false;
	if (segment->label == NO_LABEL || pw_other(segment)->label == label)
		segment = pw_other(segment);
	other = pw_other(segment);

	binding->label = segment->label;
	binding->egress = segment->pw->circuit;
	pw_nexthops(other->peer, other->remote_label, &binding->onward);
	if (!pw_segment_mapping(segment, &mapping))
		return true;
	pw_nexthops(segment->peer, mapping.label, &binding->back);
	binding->back_hops = count_segments(&mapping);
	binding->channel = channel_to(segment, &mapping);
	choose_way_back(mapping.vccv, binding);
	return true;
}

/* FEC 128 */

/* Returns the neighbor's mapping, or NULL. */
static const struct map *way_of(struct fec_node *fn, struct ext_nexthops *set,
				struct ext_oam_channel *channel)
{
	const struct l2vpn_pw *pw = fn->data;
	const struct ext_peer *peer = ext_peer_by_id(pw->lsr_id);
	const struct lde_map *theirs = peer ? lde_map_find(fn, peer->ln) : NULL;

	pw_nexthops(peer, theirs ? theirs->label : NO_LABEL, set);
	channel->control_word = CHECK_FLAG(pw_port_options(pw), PW_CONTROL_WORD);
	return theirs && set->count ? theirs->pw : NULL;
}

static const char *target_128(const char *name, const struct ext_prefix *via,
			      struct ext_oam_target *to)
{
	struct pw_port *port;

	frr_each (pw_ports, &pw_ports, port) {
		struct fec_node *fn = pw_l2vpn_node(&port->fec);
		const struct l2vpn_pw *pw = fn ? fn->data : NULL;
		const struct map *theirs;

		if (!pw || !strmatch(pw->ifname, name))
			continue;
		theirs = way_of(fn, &to->set, &to->channel);
		if (!theirs)
			return pw_port_reason(port, fn).text ?: "it is being signalled";
		to->fecs[to->fec_count++] = (struct ext_oam_fec){ EXT_OAM_PW_128,
								  .number = pw->pwid,
								  .pw_type = pw->l2vpn->pw_type };
		to->pes[0] = ext_peer_by_id(pw->lsr_id)->local;
		to->pes[1] = ext_peer_by_id(pw->lsr_id)->remote;
		to->least_hops = 1;
		return choose_channel(theirs->fec.pwid.vccv, to);
	}
	return "no pseudowire under l2vpn-data-plane has that interface";
}

/* A reply has the FEC of its request, so the neighbor may be either PE. */
static bool find_128(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	ext_peer_each (peer) {
		struct pw_port key = { .fec = { .type = FEC_TYPE_PWID,
						.u.pwid = { fec->pw_type, fec->number,
							    peer->id } } };
		const struct map *theirs;
		struct fec_node *fn;

		if (ext_prefix_cmp(&peer->remote, &fec->prefix) != 0 &&
		    ext_prefix_cmp(&peer->remote, &fec->via) != 0)
			continue;
		fn = pw_ports_find(&pw_ports, &key) ? pw_l2vpn_node(&key.fec) : NULL;
		if (!fn)
			continue;
		binding->label = fn->local_label;
		binding->egress = true;
		binding->back_hops = 1;
		theirs = way_of(fn, &binding->back, &binding->channel);
		choose_way_back(theirs ? theirs->fec.pwid.vccv : 0, binding);
		return true;
	}
	return false;
}

EXT_OAM_PROVIDER(provider_129, "pseudowire", target_129, EXT_OAM_PW_129, find_129);
EXT_OAM_PROVIDER(provider_128, "l2vpn-pseudowire", target_128, EXT_OAM_PW_128, find_128);
