// SPDX-License-Identifier: GPL-2.0-or-later
/* A label information base for a plugin's own FECs. Step names are from RFC 5036, appendix A. */

#include <zebra.h>

#include "lib/darr.h"
#include "ldpd/ldpe.h" /* the flags of a neighbor, which lde has a copy of */

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/release.h"
#include "ldpd/ext/core/lde/state.h"

DEFINE_MTYPE_STATIC(LDP_EXT, FEC, "FEC");
DEFINE_MTYPE_STATIC(LDP_EXT, BINDINGS, "FEC bindings");
DEFINE_MTYPE_STATIC(LDP_EXT, LIB_PEER, "LIB peer");

/* The key of the Releases that a wildcard is to bring */
#define BY_WILDCARD 1

static const struct ext_binding unbound = { .received = NO_LABEL, .sent = NO_LABEL };
static const uint8_t families[] = { AF_INET, AF_INET6 };

struct ext_lib *ext_libs[EXT_MAX_FEATURES + 1];

struct ext_lib_peer {
	bool known;
	bool accepts;
	bool offers;
	bool announced;
	bool discarded;
	/* EXT_FEC_ADVERTISE and EXT_FEC_ACCEPT, for each of the families */
	uint8_t permits[array_size(families)];
	uint32_t wildcard_releases_due;
};

/* Filters */

static bool acl_permits(char *acl, const struct ext_prefix *prefix)
{
	union ldpd_addr addr;

	memcpy(&addr, prefix->addr, sizeof(addr));
	return lde_acl_check(acl, prefix->family, &addr, prefix->len) == FILTER_PERMIT;
}

static void filter_fec(struct ext_fec *fec)
{
	const struct ext_prefix *prefix = &fec->key.prefix;
	struct ldpd_af_conf *conf = ldp_af_conf_get(ldeconf, prefix->family);

	fec->permits = 0;
	if ((ext_prefix_is_host(prefix) || !CHECK_FLAG(conf->flags, F_LDPD_AF_ALLOCHOSTONLY)) &&
	    acl_permits(conf->acl_label_allocate_for, prefix))
		fec->permits |= EXT_FEC_ALLOCATE;
	if (acl_permits(conf->acl_label_advertise_for, prefix))
		fec->permits |= EXT_FEC_ADVERTISE;
	if (acl_permits(conf->acl_label_accept_for, prefix))
		fec->permits |= EXT_FEC_ACCEPT;
	if (CHECK_FLAG(conf->flags, F_LDPD_AF_EXPNULL) &&
	    acl_permits(conf->acl_label_expnull_for, prefix))
		fec->permits |= EXT_FEC_EXPNULL;
}

static void filter_peer(struct ext_lib_peer *lp, const struct ext_peer *peer)
{
	struct ext_prefix id;

	ext_prefix_set_host(&id, AF_INET, &peer->id);
	for (size_t i = 0; i < array_size(families); i++) {
		struct ldpd_af_conf *conf = ldp_af_conf_get(ldeconf, families[i]);

		lp->permits[i] = 0;
		if (acl_permits(conf->acl_label_advertise_to, &id))
			lp->permits[i] |= EXT_FEC_ADVERTISE;
		if (acl_permits(conf->acl_label_accept_from, &id))
			lp->permits[i] |= EXT_FEC_ACCEPT;
	}
}

static bool permitted(const struct ext_lib *lib, const struct ext_fec *fec,
		      const struct ext_peer *peer, uint8_t what)
{
	const struct ext_fec_key *key = &fec->key;

	return (fec->permits & lib->peers[peer->slot].permits[key->prefix.family == AF_INET6] &
		what) &&
	       ext_peer_has_family(peer, key->via.family ? key->via.family : key->prefix.family);
}

uint32_t ext_lib_usable(const struct ext_lib *lib, const struct ext_fec *fec,
			const struct ext_peer *peer)
{
	uint32_t label = ext_fec_received(fec, peer);

	return label != NO_LABEL && permitted(lib, fec, peer, EXT_FEC_ACCEPT) ? label : NO_LABEL;
}

uint32_t ext_fec_null_label(const struct ext_fec *fec)
{
	if (!(fec->permits & EXT_FEC_EXPNULL))
		return MPLS_LABEL_IMPLICIT_NULL;
	return fec->key.prefix.family == AF_INET ? MPLS_LABEL_IPV4_EXPLICIT_NULL
						 : MPLS_LABEL_IPV6_EXPLICIT_NULL;
}

/* FECs and bindings */

static bool is_bound(const struct ext_binding *b)
{
	return b->received != NO_LABEL || b->sent != NO_LABEL || b->owes;
}

static struct ext_binding binding_get(const struct ext_fec *fec, const struct ext_peer *peer)
{
	return peer->slot < fec->slots ? fec->bindings[peer->slot] : unbound;
}

static void binding_set(struct ext_fec *fec, const struct ext_peer *peer, struct ext_binding b)
{
	if (peer->slot >= fec->slots) {
		if (!is_bound(&b))
			return;
		fec->bindings = XREALLOC(MTYPE_BINDINGS, fec->bindings,
					 darr_len(ext_peers) * sizeof(b));
		while (fec->slots < darr_len(ext_peers))
			fec->bindings[fec->slots++] = unbound;
	}
	fec->bound += is_bound(&b) - is_bound(&fec->bindings[peer->slot]);
	fec->bindings[peer->slot] = b;
}

uint64_t ext_lib_key(const struct ext_lib *lib, const struct ext_fec *fec)
{
	return ext_key(lib->feature->name, &fec->key, sizeof(fec->key));
}

struct ext_fec *ext_lib_find(struct ext_lib *lib, const struct ext_fec_key *key)
{
	struct ext_fec wanted = { .key = *key };

	return ext_fecs_find(&lib->fecs, &wanted);
}

struct ext_fec *ext_lib_get(struct ext_lib *lib, const struct ext_fec_key *key)
{
	struct ext_fec *fec = ext_lib_find(lib, key);

	if (fec)
		return fec;
	fec = XCALLOC(MTYPE_FEC, lib->ops->fec_size);
	fec->key = *key;
	fec->advertised = NO_LABEL;
	filter_fec(fec);
	ext_fecs_add(&lib->fecs, fec);
	lib->ops->created(fec);
	return fec;
}

struct ext_fec *ext_lib_next_with(struct ext_lib *lib, const struct ext_prefix *prefix,
				  struct ext_fec *after)
{
	struct ext_fec first = { .key.prefix = *prefix };
	struct ext_fec *fec = after ? ext_fecs_next(&lib->fecs, after)
				    : ext_fecs_find_gteq(&lib->fecs, &first);

	return fec && ext_prefix_cmp(&fec->key.prefix, prefix) == 0 ? fec : NULL;
}

/* Not before the Release: a peer that sends none could otherwise leave any number of FECs. */
static void refund_if_done(struct ext_lib *lib, struct ext_fec *fec, struct ext_peer *peer)
{
	struct ext_binding b = binding_get(fec, peer);

	if (!b.charged || b.received != NO_LABEL || b.owes)
		return;
	b.charged = false;
	binding_set(fec, peer, b);
	ext_peer_refund(peer, lib->feature);
}

/* LRl.11: the label is kept until the last peer has released it. */
static void delete_if_unused(struct ext_lib *lib, struct ext_fec *fec)
{
	if (fec->bound || lib->ops->is_local(fec) ||
	    (lib->ops->lsp && ext_fec_is_retained(&fec->key)))
		return;
	if (lib->ops->lsp)
		ext_fec_changed(&fec->key);
	ext_fecs_del(&lib->fecs, fec);
	lib->ops->deleted(fec);
	XFREE(MTYPE_BINDINGS, fec->bindings);
	XFREE(MTYPE_FEC, fec);
}

/* Sending */

static void send_msg(struct ext_lib *lib, const struct ext_peer *peer,
		     const struct ext_label_msg *msg, const struct ext_fec_elem *elem)
{
	struct ext_fec_key key = { elem->prefix, msg->via };
	struct stream *s = ext_msg_begin();

	ext_debug(lib->feature, "to %pI4: %s, %pLP via %pLA, label %s", &peer->id,
		  msg_name(msg->type), &elem->prefix, &msg->via, log_label(msg->label));
	lib->ops->encode(s, ext_codepoints(), msg, elem);
	if (lib->ops->lsp && msg->type == MSG_TYPE_LABELMAPPING)
		ext_fec_annotate(s, peer, &key);
	ext_peer_send(peer, lib->feature, msg->type, 0);
}

static void send_for_fec(struct ext_lib *lib, const struct ext_peer *peer,
			 const struct ext_fec *fec, struct ext_label_msg *msg)
{
	struct ext_fec_elem elem = {
		.type = lib->ops->fec_type ? ext_codepoint(lib->ops->fec_type) : MAP_TYPE_PREFIX,
		.prefix = fec->key.prefix,
	};

	msg->via = fec->key.via;
	send_msg(lib, peer, msg, &elem);
}

bool ext_lib_resend(struct ext_lib *lib, const struct ext_fec *fec, const struct ext_peer *peer)
{
	struct ext_label_msg msg = { .type = MSG_TYPE_LABELMAPPING,
				     .label = binding_get(fec, peer).sent };

	if (msg.label != NO_LABEL)
		send_for_fec(lib, peer, fec, &msg);
	return msg.label != NO_LABEL;
}

/* Answers a peer's message in its own terms. */
static void send_release(struct ext_lib *lib, const struct ext_peer *peer,
			 const struct ext_label_msg *cause, const struct ext_fec_elem *elem,
			 uint32_t label, uint32_t status)
{
	struct ext_label_msg msg = {
		.type = MSG_TYPE_LABELRELEASE,
		.label = label,
		.via = cause->via,
		.status = { .code = status, .msg_id = cause->id, .msg_type = cause->type },
	};

	send_msg(lib, peer, &msg, elem);
}

/* LMp.10a */
static void release_replaced(struct ext_lib *lib, const struct ext_peer *peer,
			     const struct ext_label_msg *cause, const struct ext_fec_elem *elem,
			     uint32_t label)
{
	struct ext_label_msg msg = { .type = MSG_TYPE_LABELRELEASE,
				     .label = label,
				     .via = cause->via };
	struct stream *s = ext_msg_begin();

	lib->ops->encode(s, ext_codepoints(), &msg, elem);
	ext_release_send(peer, lib->feature, s);
}

static uint32_t label_for(const struct ext_lib *lib, const struct ext_fec *fec,
			  const struct ext_peer *peer)
{
	if (ext_recovery != EXT_LISTENING && peer->slot < darr_len(lib->peers) &&
	    lib->peers[peer->slot].offers && permitted(lib, fec, peer, EXT_FEC_ADVERTISE))
		return fec->advertised;
	return NO_LABEL;
}

/* Makes what the peer holds equal to what it should hold. */
static void advertise(struct ext_lib *lib, struct ext_fec *fec, struct ext_peer *peer)
{
	struct ext_binding b = binding_get(fec, peer);
	uint32_t label = label_for(lib, fec, peer);
	struct ext_label_msg msg = { .type = MSG_TYPE_LABELMAPPING, .label = label };

	if (label == b.sent)
		return;

	/* A new label draws a Release of the old one, as a Withdraw does (LMp.10a). */
	if (b.sent != NO_LABEL)
		ext_due_add(peer, lib->feature, ext_lib_key(lib, fec), b.sent);
	b.owes |= b.sent != NO_LABEL;
	if (label == NO_LABEL) {
		msg.type = MSG_TYPE_LABELWITHDRAW;
		msg.label = b.sent;
	}
	b.sent = label;
	binding_set(fec, peer, b);
	send_for_fec(lib, peer, fec, &msg);
}

static void decide(struct ext_lib *lib, struct ext_fec *fec, bool tell_peers)
{
	uint32_t label = lib->ops->decide(fec);

	if (lib->ops->lsp) {
		ext_fec_changed(&fec->key);
		if (label == NO_LABEL && ext_fec_is_retained(&fec->key))
			label = fec->advertised;
	}
	if (label == fec->advertised && !tell_peers)
		return;
	fec->advertised = label;
	ext_peer_each (peer)
		advertise(lib, fec, peer);
}

void ext_lib_update(struct ext_lib *lib, struct ext_fec *fec)
{
	decide(lib, fec, false);
	delete_if_unused(lib, fec);
}

void ext_lib_update_all(struct ext_lib *lib)
{
	struct ext_fec *fec;

	frr_each_safe (ext_fecs, &lib->fecs, fec)
		ext_lib_update(lib, fec);
}

/* RFC 5918: asks the peer for all its mappings again. */
static void request_all(struct ext_lib *lib, const struct ext_peer *peer)
{
	struct ext_label_msg msg = { .type = MSG_TYPE_LABELREQUEST, .label = NO_LABEL };

	if (!CHECK_FLAG(peer->ln->flags, F_NBR_CAP_TWCARD))
		return;

	for (size_t i = 0; i < array_size(families); i++) {
		struct ext_fec_elem all = { MAP_TYPE_TYPED_WCARD, { .family = families[i] } };

		ext_label_encode(ext_msg_begin(), &msg, &all);
		ext_peer_send(peer, lib->feature, msg.type, 0);
	}
}

/* Receiving */

static bool label_matches(uint32_t named, uint32_t held)
{
	return held != NO_LABEL && (named == NO_LABEL || named == held);
}

static void mapping_received(struct ext_lib *lib, struct ext_peer *peer,
			     const struct ext_label_msg *msg, const struct ext_fec_elem *elem)
{
	struct ext_fec_key key = { elem->prefix, msg->via };
	struct ext_fec *fec = ext_lib_find(lib, &key);
	struct ext_binding b = fec ? binding_get(fec, peer) : unbound;

	if (lib->ops->lsp)
		ext_fec_mapping_received(peer, &key);
	if (fec && b.stale)
		b.stale = fec->bindings[peer->slot].stale = false;
	if (b.received == msg->label)
		return;

	if (b.received != NO_LABEL) {
		release_replaced(lib, peer, msg, elem, b.received);
	} else if (!ext_peer_accepts(peer, lib->feature) ||
		   !(b.charged || ext_peer_charge(peer, lib->feature))) {
		lib->peers[peer->slot].discarded = true;
		send_release(lib, peer, msg, elem, msg->label, S_NO_LABEL_RES);
		return;
	}

	/* LMp.16 */
	if (!fec)
		fec = ext_lib_get(lib, &key);
	b.received = msg->label;
	b.charged = true;
	binding_set(fec, peer, b);
	ext_lib_update(lib, fec);
}

/* LWd.1, LWd.3 and LWd.4 */
static void withdrawn(struct ext_lib *lib, struct ext_fec *fec, struct ext_peer *peer,
		      uint32_t label)
{
	struct ext_binding b = binding_get(fec, peer);

	if (!label_matches(label, b.received))
		return;
	b.received = NO_LABEL;
	binding_set(fec, peer, b);
	decide(lib, fec, false);
	refund_if_done(lib, fec, peer);
	delete_if_unused(lib, fec);
}

/* A Release with a status refuses a mapping. It does not answer a Withdraw. */
static void released(struct ext_lib *lib, struct ext_fec *fec, struct ext_peer *peer,
		     uint32_t label, bool refusal)
{
	struct ext_binding b = binding_get(fec, peer);
	uint64_t key = ext_lib_key(lib, fec);

	if (b.owes && (refusal || ext_due_settle(peer, lib->feature, key, label)))
		b.owes = ext_due_exists(peer, lib->feature, key);
	else if (label_matches(label, b.sent))
		b.sent = NO_LABEL;
	binding_set(fec, peer, b);
	refund_if_done(lib, fec, peer);
	delete_if_unused(lib, fec);
}

/* Returns false if we have no label to answer with. */
static bool requested(struct ext_lib *lib, struct ext_fec *fec, const struct ext_peer *peer,
		      uint32_t request_id)
{
	struct ext_binding b = binding_get(fec, peer);
	struct ext_label_msg msg = {
		.type = MSG_TYPE_LABELMAPPING,
		.label = label_for(lib, fec, peer),
		.has_request_id = true,
		.request_id = request_id,
	};

	if (msg.label == NO_LABEL)
		return false;
	b.sent = msg.label;
	binding_set(fec, peer, b);
	send_for_fec(lib, peer, fec, &msg);
	return true;
}

static bool wildcard_covers(const struct ext_lib *lib, const struct ext_fec_key *wcard,
			    const struct ext_fec *fec)
{
	if (wcard->via.family && ext_prefix_cmp(&wcard->via, &fec->key.via) != 0)
		return false;
	/* A typed wildcard stands for Prefix elements alone. */
	return !wcard->prefix.family ||
	       (!lib->ops->fec_type && wcard->prefix.family == fec->key.prefix.family);
}

static void wildcard_received(struct ext_lib *lib, struct ext_peer *peer,
			      const struct ext_label_msg *msg, const struct ext_fec_key *wcard)
{
	struct ext_lib_peer *lp = &lib->peers[peer->slot];
	struct ext_fec *fec;

	if (msg->type == MSG_TYPE_LABELRELEASE && lp->wildcard_releases_due) {
		lp->wildcard_releases_due--;
		while (!lp->wildcard_releases_due &&
		       ext_due_settle(peer, lib->feature, BY_WILDCARD, NO_LABEL))
			;
		return;
	}

	frr_each_safe (ext_fecs, &lib->fecs, fec) {
		/* No wildcard names a FEC type of our own, so any request has to do. */
		if (!(msg->type == MSG_TYPE_LABELREQUEST && lib->ops->fec_type) &&
		    !wildcard_covers(lib, wcard, fec))
			continue;
		if (msg->type == MSG_TYPE_LABELWITHDRAW)
			withdrawn(lib, fec, peer, msg->label);
		else if (msg->type == MSG_TYPE_LABELRELEASE)
			released(lib, fec, peer, msg->label, false);
		else if (msg->type == MSG_TYPE_LABELREQUEST)
			requested(lib, fec, peer, msg->id);
	}
}

static void element_received(struct ext_lib *lib, struct ext_peer *peer,
			     const struct ext_label_msg *msg, const struct ext_fec_elem *elem)
{
	struct ext_fec_key key = { elem->prefix, msg->via };
	struct ext_status no_route = { S_NO_ROUTE, msg->id, msg->type };
	struct ext_fec *fec;

	ext_debug(lib->feature, "from %pI4: %s, %pLP via %pLA, label %s", &peer->id,
		  msg_name(msg->type), &elem->prefix, &msg->via, log_label(msg->label));

	if (msg->type == MSG_TYPE_LABELMAPPING) {
		mapping_received(lib, peer, msg, elem);
		return;
	}
	/* LWd.2 */
	if (msg->type == MSG_TYPE_LABELWITHDRAW)
		send_release(lib, peer, msg, elem, msg->label, 0);
	if (ext_elem_is_wildcard(elem)) {
		wildcard_received(lib, peer, msg, &key);
		return;
	}

	fec = ext_lib_find(lib, &key);
	if (msg->type == MSG_TYPE_LABELREQUEST && !(fec && requested(lib, fec, peer, msg->id)))
		ext_peer_notify(peer, lib->feature, &no_route);
	else if (fec && msg->type == MSG_TYPE_LABELWITHDRAW)
		withdrawn(lib, fec, peer, msg->label);
	else if (fec && msg->type == MSG_TYPE_LABELRELEASE)
		released(lib, fec, peer, msg->label, msg->status.code != 0);
}

void ext_lib_receive(struct ext_lib *lib, struct ext_peer *peer, const struct ext_label_msg *msg)
{
	if (msg->type == MSG_TYPE_LABELWITHDRAW)
		ext_releases_hurry(peer);
	for (size_t i = 0; i < msg->count; i++)
		element_received(lib, peer, msg, &msg->elems[i]);
}

static struct ext_fec_key wildcard_key(const struct map *wcard)
{
	struct ext_fec_key key = {};

	if (wcard->type == MAP_TYPE_TYPED_WCARD)
		key.prefix.family = wcard->fec.twcard.u.prefix_af;
	return key;
}

void ext_lib_wildcard_received(struct ext_lib *lib, struct ext_peer *peer, int imsg_type,
			       const struct map *wcard)
{
	struct ext_fec_key key = wildcard_key(wcard);
	struct ext_label_msg msg = { .id = ntohl(wcard->msg_id), .label = wcard->label };

	if (imsg_type == IMSG_LABEL_WITHDRAW)
		msg.type = MSG_TYPE_LABELWITHDRAW;
	else if (imsg_type == IMSG_LABEL_RELEASE)
		msg.type = MSG_TYPE_LABELRELEASE;
	else
		msg.type = MSG_TYPE_LABELREQUEST;
	wildcard_received(lib, peer, &msg, &key);
}

/* ldpd meant its own FECs, but the peer drops ours too. They come back with the filters' pass. */
void ext_lib_wildcard_sent(struct ext_lib *lib, struct ext_peer *peer, const struct map *wcard)
{
	struct ext_fec_key key = wildcard_key(wcard);
	struct ext_fec *fec;

	lib->peers[peer->slot].wildcard_releases_due++;
	frr_each (ext_fecs, &lib->fecs, fec) {
		struct ext_binding b = binding_get(fec, peer);

		if (wildcard_covers(lib, &key, fec) && label_matches(wcard->label, b.sent)) {
			ext_due_add(peer, lib->feature, BY_WILDCARD, b.sent);
			b.sent = NO_LABEL;
			binding_set(fec, peer, b);
		}
	}
}

/* Events */

void ext_lib_filters_changed(struct ext_lib *lib)
{
	struct ext_fec *fec;

	ext_peer_each (peer)
		filter_peer(&lib->peers[peer->slot], peer);

	frr_each_safe (ext_fecs, &lib->fecs, fec) {
		filter_fec(fec);
		decide(lib, fec, true);
		delete_if_unused(lib, fec);
	}
}

/* With forget_sent, the peer holds nothing of ours and will release nothing. */
static void resync_peer(struct ext_lib *lib, struct ext_peer *peer, bool forget_sent)
{
	struct ext_lib_peer *lp = &lib->peers[peer->slot];
	struct ext_fec *fec;

	if (forget_sent)
		ext_dues_forgive(peer, lib->feature);
	frr_each_safe (ext_fecs, &lib->fecs, fec) {
		struct ext_binding b = binding_get(fec, peer);
		bool drop = b.received != NO_LABEL && !lp->accepts;

		if (forget_sent) {
			b.sent = NO_LABEL;
			b.owes = false;
		}
		if (drop) {
			b.received = NO_LABEL;
			lp->discarded = true;
		}
		binding_set(fec, peer, b);
		if (drop)
			decide(lib, fec, false);
		advertise(lib, fec, peer);
		refund_if_done(lib, fec, peer);
		delete_if_unused(lib, fec);
	}
}

static void peer_changed(struct ext_lib *lib, struct ext_peer *peer)
{
	struct ext_lib_peer *lp = darr_ensure_i_mt(lib->peers, peer->slot, MTYPE_LIB_PEER);
	struct ext_lib_peer before = *lp;
	bool announced = peer->announced & ext_feature_bit(lib->feature);

	if (!lp->known)
		filter_peer(lp, peer);
	lp->known = true;
	lp->accepts = ext_peer_accepts(peer, lib->feature);
	lp->offers = ext_peer_offers(peer, lib->feature);
	lp->announced = announced;

	/* A peer that withdraws the capability has dropped our mappings. */
	resync_peer(lib, peer, !peer->up || (before.announced && !announced));

	if (!peer->up) {
		memset(lp, 0, sizeof(*lp));
	} else if (before.known && lp->accepts && !before.accepts) {
		/* ldpd has refused whatever the peer sent until now. */
		lp->discarded = true;
		/* A peer that lacks the capability will not notice our announcement. */
		if (lp->offers && !announced)
			request_all(lib, peer);
	}
}

static bool is_stale(const struct ext_fec *fec, const struct ext_peer *peer)
{
	return ext_fec_received(fec, peer) != NO_LABEL && fec->bindings[peer->slot].stale;
}

uint32_t ext_lib_count_stale(const struct ext_lib *lib, const struct ext_peer *peer)
{
	const struct ext_fec *fec;
	uint32_t count = 0;

	frr_each (ext_fecs_const, &lib->fecs, fec)
		count += is_stale(fec, peer);
	return count;
}

void ext_lib_peer_event(struct ext_lib *lib, struct ext_peer *peer, enum ext_peer_event event)
{
	struct ext_fec *fec;

	switch (event) {
	case EXT_PEER_AWAY:
		frr_each (ext_fecs, &lib->fecs, fec)
			if (ext_fec_received(fec, peer) != NO_LABEL)
				fec->bindings[peer->slot].stale = true;
		break;
	case EXT_PEER_RETURNED:
		lib->peers[peer->slot].wildcard_releases_due = 0;
		resync_peer(lib, peer, true);
		break;
	case EXT_PEER_REFRESHED:
		frr_each_safe (ext_fecs, &lib->fecs, fec)
			if (is_stale(fec, peer))
				withdrawn(lib, fec, peer, NO_LABEL);
		break;
	case EXT_PEER_CHANGED:
		peer_changed(lib, peer);
		break;
	case EXT_PEER_RESET:
		lib->peers[peer->slot].announced = true;
		resync_peer(lib, peer, true);
		break;
	case EXT_PEER_HAS_ROOM:
		if (ext_peer_accepts(peer, lib->feature))
			request_all(lib, peer);
		break;
	case EXT_PEER_ADDRESSES:
	case EXT_PEER_ADJACENCIES:
	case EXT_PEER_LEAVING:
		break;
	}
}

bool ext_lib_has_discarded(const struct ext_lib *lib, const struct ext_peer *peer)
{
	return lib->peers[peer->slot].discarded;
}

void ext_lib_state(const struct ext_lib *lib, const struct ext_fec *fec, json_object *row)
{
	json_object *mappings = ext_json_array(row, "mapping");
	json_object *sent = ext_json_array(row, "advertised-to");

	ext_peer_each (peer) {
		struct ext_binding b = binding_get(fec, peer);
		json_object *mapping;

		if (b.sent != NO_LABEL)
			json_array_string_addf(sent, "%pI4", &peer->id);
		if (b.received == NO_LABEL)
			continue;
		mapping = ext_json_item(mappings);
		json_object_string_addf(mapping, "lsr-id", "%pI4", &peer->id);
		json_object_int_add(mapping, "label", b.received);
		json_object_boolean_add(mapping, "filtered",
					ext_lib_usable(lib, fec, peer) == NO_LABEL);
	}
}

void ext_lib_init(struct ext_lib *lib, const struct ext_feature *feature,
		  const struct ext_lib_ops *ops)
{
	lib->feature = feature;
	lib->ops = ops;
	EXT_APPEND(ext_libs, lib);
}

void ext_lib_fini(struct ext_lib *lib)
{
	darr_free(lib->peers);
}
