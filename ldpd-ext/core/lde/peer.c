// SPDX-License-Identifier: GPL-2.0-or-later
/* Neighbors in lde: what each may send and be sent, and how much it may have stored. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/state.h"

DEFINE_MTYPE_STATIC(LDP_EXT, PEER, "Peer");

DEFINE_HOOK(ext_peer_event, (struct ext_peer *peer, uint32_t features, enum ext_peer_event event),
	    (peer, features, event));
DEFINE_HOOK(ext_peer_count_stale, (const struct ext_peer *peer), (peer));

#define ALL_FEATURES UINT32_MAX

/* For each entry of the limit, beyond one message of the greatest length */
#define BYTES_PER_ENTRY 256
/* In all features together. Whatever its limit, a peer leaves half of the labels to others. */
#define MAX_LABELLED ((MPLS_LABEL_MAX + 1) / 2)

struct ext_peer **ext_peers;
struct in_addr ext_router_id;

static struct stream *outgoing;
static struct event *room_event;
/* No slot below it is free. */
static unsigned int lowest_free;

struct ext_peer *ext_peer_next(const struct ext_peer *after)
{
	for (size_t slot = after ? after->slot + 1 : 0; slot < darr_len(ext_peers); slot++)
		if (ext_peers[slot] && ext_peers[slot]->up)
			return ext_peers[slot];
	return NULL;
}

struct in_addr *ext_peer_ids(void)
{
	struct in_addr *ids = NULL;

	ext_peer_each (peer)
		darr_push(ids, peer->id);
	return ids;
}

/* Of several, it is the one that ext_peer_each() would come to first. */
struct ext_peer *ext_peer_listed(enum ext_listing listing, const struct ext_prefix *address)
{
	struct ext_peer *first = NULL;

	ext_directory_each (peer, listing, address)
		if (peer->up && (!first || peer->slot < first->slot))
			first = peer;
	return first;
}

struct ext_peer *ext_peer_by_id(struct in_addr id)
{
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return ext_peer_listed(EXT_BY_ID, &address);
}

bool ext_peer_has_address(const struct ext_peer *peer, const struct ext_prefix *address)
{
	union ldpd_addr addr;

	memcpy(&addr, address->addr, sizeof(addr));
	return address->family && lde_address_find(peer->ln, address->family, &addr);
}

struct ext_peer *ext_peer_by_address(const struct ext_prefix *address)
{
	return ext_peer_listed(EXT_BY_ADDRESS, address);
}

bool ext_peer_is_within(const struct ext_peer *peer, const struct ext_prefix *prefix)
{
	const struct lde_addr *each;
	struct ext_prefix address;

	TAILQ_FOREACH (each, &peer->ln->addr_list, entry) {
		ext_prefix_set_host(&address, each->af, &each->addr);
		if (ext_prefix_covers(prefix, &address))
			return true;
	}
	ext_prefix_set_host(&address, AF_INET, &peer->id);
	return ext_prefix_covers(prefix, &address);
}

bool ext_peer_has_link(const struct ext_peer *peer, ifindex_t ifindex)
{
	const struct ext_link *link;

	darr_foreach_p (peer->links, link)
		if (link->ifindex == ifindex)
			return true;
	return false;
}

bool ext_peer_has_family(const struct ext_peer *peer, int family)
{
	return family == AF_INET ? peer->ln->v4_enabled : peer->ln->v6_enabled;
}

static void announce_room(struct event *event)
{
	ext_peer_each (peer) {
		ext_feature_each (feature) {
			struct ext_usage *usage = &peer->usage[feature->index];

			if (usage->full && usage->stored * 10ULL < peer->limit * 9ULL &&
			    (feature->takes_no_labels || peer->labelled < MAX_LABELLED / 10 * 9)) {
				usage->full = false;
				hook_call(ext_peer_event, peer, ext_feature_bit(feature),
					  EXT_PEER_HAS_ROOM);
			}
		}
	}
}

static bool refuse(struct ext_peer *peer, const struct ext_feature *feature)
{
	struct ext_usage *usage = &peer->usage[feature->index];

	if (!usage->logged)
		zlog_warn("lsr-id %pI4 has reached its state-limit of %u for %s; more is refused",
			  &peer->id, peer->limit, feature->name);
	usage->logged = usage->full = true;
	usage->refused++;
	return false;
}

bool ext_peer_charge(struct ext_peer *peer, const struct ext_feature *feature)
{
	struct ext_usage *usage = &peer->usage[feature->index];

	if (usage->stored >= peer->limit ||
	    (!feature->takes_no_labels && peer->labelled >= MAX_LABELLED))
		return refuse(peer, feature);
	usage->stored++;
	peer->labelled += !feature->takes_no_labels;
	return true;
}

bool ext_peer_resize(struct ext_peer *peer, const struct ext_feature *feature, size_t before,
		     size_t after)
{
	struct ext_usage *usage = &peer->usage[feature->index];

	if (after > before &&
	    usage->bytes + after - before > (uint64_t)peer->limit * BYTES_PER_ENTRY + LDP_MAX_LEN)
		return refuse(peer, feature);
	usage->bytes = usage->bytes + after - before;
	return true;
}

void ext_peer_refund(struct ext_peer *peer, const struct ext_feature *feature)
{
	struct ext_usage *usage = &peer->usage[feature->index];

	assert(usage->stored);
	usage->stored--;
	peer->labelled -= !feature->takes_no_labels;
	if (usage->full && peer->up)
		event_add_event(master, announce_room, NULL, 0, &room_event);
}

bool ext_peer_keep(struct ext_peer *peer, const struct ext_feature *feature, size_t size)
{
	if (!ext_peer_resize(peer, feature, 0, size))
		return false;
	if (ext_peer_charge(peer, feature))
		return true;
	ext_peer_resize(peer, feature, size, 0);
	return false;
}

static void set_limit(struct ext_peer *peer, uint32_t limit)
{
	bool raised = limit > peer->limit;

	if (limit == peer->limit)
		return;
	peer->limit = limit;

	ext_feature_each (feature) {
		struct ext_usage *usage = &peer->usage[feature->index];

		usage->logged = false;
		if (raised && usage->full) {
			usage->full = false;
			hook_call(ext_peer_event, peer, ext_feature_bit(feature),
				  EXT_PEER_HAS_ROOM);
		}
	}
}

static void peer_update(struct ext_peer *peer, bool always_tell)
{
	uint32_t old_accepts = peer->accepts, old_offers = peer->offers, capable, changed;
	struct ext_neighbor_config config;

	ext_neighbor_config(peer->id, &config);
	capable = config.assume_capable ? UINT32_MAX : peer->announced;
	ext_feature_each (feature)
		if (!feature->capability)
			capable |= ext_feature_bit(feature);

	peer->untrusted = config.untrusted;
	peer->accepts = peer->up && !config.untrusted ? ext_settings.enabled : 0;
	peer->offers = peer->accepts & capable;
	set_limit(peer, config.limit);

	changed = (old_accepts ^ peer->accepts) | (old_offers ^ peer->offers);
	hook_call(ext_peer_event, peer, always_tell ? ALL_FEATURES : changed, EXT_PEER_CHANGED);
}

void ext_peers_update(void)
{
	ext_peer_each (peer)
		peer_update(peer, false);
}

void ext_peers_forget_capabilities(uint32_t features)
{
	ext_peer_each (peer)
		peer->announced &= ~features;
}

static struct lde_nbr *nbr_by_peerid(uint32_t peerid)
{
	struct lde_nbr key;

	key.peerid = peerid;
	return RB_FIND(nbr_tree, &lde_nbrs, &key);
}

struct ext_peer *ext_peer_by_peerid(uint32_t peerid)
{
	const struct lde_nbr *ln = nbr_by_peerid(peerid);

	return ln ? ln->ext : NULL;
}

static void set_listed(const struct ext_peer *peer, bool listed)
{
	const struct lde_addr *each;
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &peer->id);
	ext_directory_set(EXT_BY_ID, &address, peer, listed);
	TAILQ_FOREACH (each, &peer->ln->addr_list, entry) {
		ext_prefix_set_host(&address, each->af, &each->addr);
		ext_directory_set(EXT_BY_ADDRESS, &address, peer, listed);
	}
}

static struct ext_peer *peer_new(struct lde_nbr *ln)
{
	struct ext_peer *peer = XCALLOC(MTYPE_PEER, sizeof(*peer));

	while (lowest_free < darr_len(ext_peers) && ext_peers[lowest_free])
		lowest_free++;
	peer->slot = lowest_free;
	*darr_ensure_i_mt(ext_peers, peer->slot, MTYPE_PEER) = peer;
	peer->ln = ln;
	peer->id = ln->id;
	peer->up = true;
	ln->ext = peer;
	set_listed(peer, true);
	return peer;
}

static bool is_among(const struct ext_link *link, const struct ext_link *links)
{
	const struct ext_link *each;

	darr_foreach_p (links, each)
		if (each->ifindex == link->ifindex &&
		    ext_prefix_cmp(&each->gateway, &link->gateway) == 0)
			return true;
	return false;
}

/* Returns true if they have changed. A restarted peer's adjacencies come back one by one. */
static bool set_adjacencies(struct ext_peer *peer)
{
	bool targeted = peer->now_targeted || (peer->keeps_links && peer->targeted), changed;
	struct ext_link *links = NULL, *link;

	darr_foreach_p (peer->links, link) {
		const struct ext_interface *interface = ext_interface_by_index(link->ifindex);

		if (peer->keeps_links && interface && interface->up)
			*darr_append_mt(links, MTYPE_PEER) = *link;
	}
	darr_foreach_p (peer->now_links, link)
		if (!is_among(link, links))
			*darr_append_mt(links, MTYPE_PEER) = *link;

	changed = targeted != peer->targeted || darr_len(links) != darr_len(peer->links) ||
		  (links && memcmp(links, peer->links, darr_len(links) * sizeof(*links)) != 0);
	peer->targeted = targeted;
	darr_free(peer->links);
	peer->links = links;
	return changed;
}

void ext_peer_review_links(struct ext_peer *peer)
{
	if (set_adjacencies(peer))
		hook_call(ext_peer_event, peer, ALL_FEATURES, EXT_PEER_ADJACENCIES);
}

void ext_peer_restart(struct ext_peer *peer, enum ext_peer_event event)
{
	peer->away = event == EXT_PEER_AWAY;
	peer->keeps_links = event != EXT_PEER_REFRESHED;
	if (peer->away)
		darr_free(peer->now_links);
	hook_call(ext_peer_event, peer, ALL_FEATURES, event);
	ext_peer_review_links(peer);
}

uint32_t ext_peer_stale(const struct ext_peer *peer)
{
	return hook_call(ext_peer_count_stale, peer);
}

void ext_peer_report(uint32_t peerid, const struct ext_peer_status *status)
{
	struct lde_nbr *ln = nbr_by_peerid(peerid);
	struct ext_peer *peer;
	uint32_t reset;
	bool is_new, moved;

	if (!ln)
		return;
	is_new = !ln->ext;
	peer = is_new ? peer_new(ln) : ln->ext;

	/* Only assume-capable lets us send to a peer before it announces. */
	reset = status->renewed & ~peer->announced & peer->offers;
	peer->announced = status->announced;
	peer->max_pdu_len = status->max_pdu_len;
	peer->local = status->local;
	ext_directory_set(EXT_BY_TRANSPORT, &peer->remote, peer, false);
	peer->remote = status->remote;
	ext_directory_set(EXT_BY_TRANSPORT, &peer->remote, peer, true);
	ext_router_id = status->router_id;
	peer->now_targeted = status->targeted;
	darr_free(peer->now_links);
	for (size_t i = 0; i < status->link_count; i++)
		*darr_append_mt(peer->now_links, MTYPE_PEER) = status->links[i];
	moved = set_adjacencies(peer);
	peer_update(peer, is_new);
	if (moved && !is_new)
		hook_call(ext_peer_event, peer, ALL_FEATURES, EXT_PEER_ADJACENCIES);
	hook_call(ext_peer_event, peer, reset, EXT_PEER_RESET);
	/* The first report of its new session, which has said what it is capable of now */
	if (peer->away)
		ext_peer_restart(peer, EXT_PEER_RETURNED);
}

void ext_peer_down(struct ext_peer *peer)
{
	peer->up = false;
	hook_call(ext_peer_event, peer, ALL_FEATURES, EXT_PEER_LEAVING);
	peer_update(peer, true);
	set_listed(peer, false);
	ext_directory_set(EXT_BY_TRANSPORT, &peer->remote, peer, false);
	ext_peers[peer->slot] = NULL;
	lowest_free = MIN(lowest_free, peer->slot);
	ext_feature_each (feature)
		XFREE(MTYPE_PEER, peer->annotations[feature->index]);
	darr_free(peer->links);
	darr_free(peer->now_links);
	peer->ln->ext = NULL;
	XFREE(MTYPE_PEER, peer);
}

void ext_peer_annotation(struct ext_peer *peer, const struct ext_feature *feature, const void *data,
			 size_t len)
{
	void **kept = &peer->annotations[feature->index];

	XFREE(MTYPE_PEER, *kept);
	if (len)
		*kept = memcpy(XMALLOC(MTYPE_PEER, len), data, len);
}

struct stream *ext_msg_begin(void)
{
	stream_reset(outgoing);
	stream_put(outgoing, NULL, offsetof(struct ext_send, tlvs));
	return outgoing;
}

bool ext_msg_fits(const struct ext_peer *peer)
{
	return LDP_HDR_SIZE + LDP_MSG_SIZE + stream_get_endp(outgoing) -
		       offsetof(struct ext_send, tlvs) <=
	       peer->max_pdu_len;
}

void ext_peer_send(const struct ext_peer *peer, const struct ext_feature *feature, uint16_t type,
		   uint32_t id)
{
	struct ext_send header = { .id = id, .type = type };

	if (!peer->up || peer->away)
		return;
	memcpy(STREAM_DATA(outgoing), &header, offsetof(struct ext_send, tlvs));
	ext_ipc_send_for(PROC_LDP_ENGINE, EXT_IPC_SEND, peer->ln->peerid, feature,
			 STREAM_DATA(outgoing), stream_get_endp(outgoing));
}

void ext_peer_notify(const struct ext_peer *peer, const struct ext_feature *feature,
		     const struct ext_status *status)
{
	if (CHECK_FLAG(status->code, STATUS_FATAL)) {
		ext_ipc_send_for(PROC_LDP_ENGINE, EXT_IPC_SHUTDOWN, peer->ln->peerid, feature,
				 status, sizeof(*status));
		return;
	}
	ext_encode_status(ext_msg_begin(), MSG_TYPE_NOTIFICATION, status);
	ext_peer_send(peer, feature, MSG_TYPE_NOTIFICATION, 0);
}

void ext_peer_renew(const struct ext_peer *peer, const struct ext_feature *feature)
{
	ext_ipc_send_for(PROC_LDP_ENGINE, EXT_IPC_RENEW, peer->ln->peerid, feature, &peer->id,
			 sizeof(peer->id));
}

static const char *feature_status(const struct ext_peer *peer, const struct ext_feature *feature)
{
	if (!ext_peer_accepts(peer, feature))
		return "untrusted";
	if (!ext_peer_offers(peer, feature))
		return "not-capable";
	if (feature->capability && !(peer->announced & ext_feature_bit(feature)))
		return "assumed-capable";
	return "capable";
}

static void add_features(struct ext_state *state, struct in_addr id)
{
	const struct ext_peer *peer = ext_peer_by_id(id);

	ext_feature_each (feature) {
		const struct ext_usage *usage = &peer->usage[feature->index];
		json_object *row;

		if (!(ext_settings.enabled & ext_feature_bit(feature)))
			continue;
		row = json_object_new_object();
		json_object_string_addf(row, "lsr-id", "%pI4", &peer->id);
		json_object_string_add(row, "feature", feature->name);
		json_object_string_add(row, "status", feature_status(peer, feature));
		json_object_int_add(row, "stored", usage->stored);
		json_object_int_add(row, "limit", peer->limit);
		json_object_int_add(row, "refused", usage->refused);
		ext_state_add(state, row);
	}
}

void ext_peers_state(struct ext_state *state)
{
	ext_state_by_id(state, ext_peer_ids(), add_features);
}

void ext_peer_init(void)
{
	/* Room to add to the largest message that can be received; ldpe checks the result. */
	outgoing = stream_new(4 * (size_t)LDP_MAX_LEN);
}

void ext_peer_fini(void)
{
	event_cancel(&room_event);
	darr_free(ext_peers);
	stream_free(outgoing);
}
