// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowires, for LSP ping: the control channels of RFC 5085, and RFC 6073, section 9. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/tpe.h"

/* The AGI and the AIIs start here in a FEC 129 element. */
#define IDS_AT	 4
#define AII_ITEM (2 + AII_LEN)
#define AII_KIND 2
/* The PW type shares its two octets with the C bit. */
#define TYPE_BITS 0x7fff

/*
 * RFC 5085, section 7 has both directions take the first of these that the other end has
 * signalled: the control word's channel, Router Alert, and an expiring TTL. Router Alert cannot
 * cross an S-PE. Returns the PW_VCCV bit of the one to take, or 0.
 */
static uint16_t pick_channel(uint16_t vccv, uint8_t segments, struct ext_oam_channel *channel)
{
	if (channel->control_word && CHECK_FLAG(vccv, PW_VCCV_CHANNEL))
		return PW_VCCV_CHANNEL;
	channel->router_alert = CHECK_FLAG(vccv, PW_VCCV_ALERT) && segments == 1;
	return channel->router_alert ? PW_VCCV_ALERT : vccv & PW_VCCV_TTL;
}

/* Returns NULL, or why there is none. */
static const char *choose_channel(uint16_t vccv, struct ext_oam_target *to)
{
	uint16_t picked = pick_channel(vccv, to->least_hops, &to->channel);

	if (!ext_oam_answers)
		return "this router needs lsp-ping too, to hear the replies";
	if (!CHECK_FLAG(vccv, PW_VCCV_LSP_PING))
		return "the other end has not signalled VCCV with LSP ping; it needs lsp-ping";
	if (!picked)
		return "the other end has signalled no control channel that suits this pseudowire";
	if (picked == PW_VCCV_CHANNEL)
		to->least_hops = 0;
	else
		to->leads_outside = true;
	return NULL;
}

static void choose_way_back(uint16_t vccv, uint8_t segments, struct ext_oam_pseudowire *pw)
{
	uint16_t picked = pick_channel(vccv, segments, &pw->channel);

	pw->back_hops = picked == PW_VCCV_CHANNEL ? UINT8_MAX : segments;
	if (!picked)
		pw->back.count = 0;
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

/* Each has its type and length. The type of an empty one means nothing. */
static bool same_agi(const uint8_t *one, const uint8_t *other)
{
	return one[1] == other[1] && (!one[1] || memcmp(one, other, 2 + (size_t)one[1]) == 0);
}

static bool is_named_by(const struct pw_segment *segment, const struct ext_oam_fec *fec)
{
	struct pw_msg mapping;

	if (pw_segment_mapping(segment, &mapping) && mapping.pw_type == fec->pw_type &&
	    same_agi(fec->ids, mapping.agi.at))
		return true;
	return segment->sent_fec &&
	       ((segment->sent_fec[1] << 8 | segment->sent_fec[2]) & TYPE_BITS) == fec->pw_type &&
	       same_agi(fec->ids, segment->sent_fec + IDS_AT);
}

/*
 * The FEC may be that of either direction's mapping, and the label says which segment it is. The
 * PEs' addresses are not compared, since a T-PE may know those of a distant segment only by AII.
 */
static bool find_129(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	size_t at = 2 + (size_t)fec->ids[1];
	struct pw_segment *segment, *other;
	struct aii ends[2];

	if (fec->ids_len != at + 2 * (size_t)AII_ITEM)
		return false;
	for (size_t i = 0; i < array_size(ends); i++, at += AII_ITEM) {
		if (fec->ids[at] != AII_KIND || fec->ids[at + 1] != AII_LEN)
			return false;
		memcpy(&ends[i], fec->ids + at + 2, AII_LEN);
	}
	segment = pw_segment_find(&ends[0], &ends[1]);
	if (!segment)
		return false;
	if (segment->label == NO_LABEL || pw_other(segment)->label == label)
		segment = pw_other(segment);
	other = pw_other(segment);

	binding->label = segment->label;
	binding->egress = segment->pw->circuit;
	pw_nexthops(other->peer, other->remote_label, &binding->onward);
	return is_named_by(segment, fec);
}

static const struct pw_segment *segment_with(uint32_t label)
{
	struct pw *pw;

	frr_each (pws, &pws, pw)
		for (size_t i = 0; i < array_size(pw->segments); i++)
			if (pw->segments[i].label == label)
				return &pw->segments[i];
	return NULL;
}

static bool by_label_129(uint32_t label, struct ext_oam_pseudowire *pw)
{
	const struct pw_segment *segment = segment_with(label);
	struct pw_msg mapping;

	if (!segment)
		return false;
	pw->egress = segment->pw->circuit;
	if (pw_segment_mapping(segment, &mapping)) {
		pw_nexthops(segment->peer, mapping.label, &pw->back);
		pw->channel = channel_to(segment, &mapping);
		choose_way_back(mapping.vccv, count_segments(&mapping), pw);
	}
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

static bool is_own(const struct ext_prefix *address)
{
	struct in_addr id = { ldp_rtr_id_get(ldeconf) };

	return ext_interface_within(address) ||
	       (address->family == AF_INET && memcmp(address->addr, &id, sizeof(id)) == 0);
}

/* Any address of a PE names it. */
static bool find_128(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	if (!is_own(&fec->via))
		return false;
	ext_peer_each (peer) {
		struct pw_port key = { .fec = { .type = FEC_TYPE_PWID,
						.u.pwid = { fec->pw_type, fec->number,
							    peer->id } } };
		struct fec_node *fn = pw_ports_find(&pw_ports, &key) ? pw_l2vpn_node(&key.fec)
								     : NULL;

		if (!fn || (ext_prefix_cmp(&peer->remote, &fec->prefix) != 0 &&
			    !ext_peer_is_within(peer, &fec->prefix)))
			continue;
		binding->label = fn->local_label;
		binding->egress = true;
		if (binding->label == label)
			break;
	}
	return binding->egress;
}

static bool by_label_128(uint32_t label, struct ext_oam_pseudowire *pw)
{
	struct pw_port *port;

	frr_each (pw_ports, &pw_ports, port) {
		struct fec_node *fn = pw_l2vpn_node(&port->fec);
		const struct map *theirs;

		if (!fn || fn->local_label != label)
			continue;
		pw->egress = true;
		theirs = way_of(fn, &pw->back, &pw->channel);
		choose_way_back(theirs ? theirs->fec.pwid.vccv : 0, 1, pw);
		return true;
	}
	return false;
}

EXT_OAM_PROVIDER(provider_129, "pseudowire", target_129, EXT_OAM_PW_129, find_129, by_label_129);
EXT_OAM_PROVIDER(provider_128, "l2vpn-pseudowire", target_128, EXT_OAM_PW_128, find_128,
		 by_label_128);
