// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Looks up a FEC among ldpd's own and in the LIBs, and has ldpd ask the observers about
 * its own.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/release.h"
#include "ldpd/ext/core/lde/rib.h"

static struct ext_fec *lib_fec(const struct ext_fec_key *key, struct ext_lib **lib)
{
	ext_list_each (each, ext_libs) {
		struct ext_fec *fec = each->ops->lsp ? ext_lib_find(each, key) : NULL;

		*lib = each;
		if (fec)
			return fec;
	}
	return NULL;
}

static struct fec_node *plain_fec(const struct ext_fec_key *key)
{
	return key->via.family ? NULL : ext_plain_fec(&key->prefix);
}

void ext_lsp_add_nhlfe(struct ext_lsp *lsp, const struct ext_nexthop *nexthop,
		       struct ext_peer *peer, uint32_t received, uint32_t outgoing)
{
	struct ext_nhlfe *nhlfe = &lsp->nhlfes[lsp->count];

	if (received == NO_LABEL || lsp->count == array_size(lsp->nhlfes))
		return;
	*nhlfe = (struct ext_nhlfe){ *nexthop, peer, received };
	ext_nexthop_add_label(&nhlfe->nexthop, outgoing);
	lsp->count++;
}

/* From the mappings, since a new nexthop has no remote_label until its update is over. */
static void plain_lsp(struct fec_node *fn, struct ext_lsp *lsp)
{
	struct ext_nexthop nexthop;
	const struct fec_nh *fnh;

	lsp->label = fn->local_label;
	lsp->routed = true;
	LIST_FOREACH (fnh, &fn->nexthops, entry) {
		struct fec_nh labelled = *fnh;
		struct ext_peer *peer;

		ext_route_nexthop(fnh, &nexthop);
		peer = ext_peer_by_address(&nexthop.gateway);
		if (!peer)
			continue;
		labelled.remote_label = ext_plain_received(fn, peer);
		ext_lsp_add_nhlfe(lsp, &nexthop, peer, labelled.remote_label,
				  lde_nh_label(fn, &labelled));
	}
}

bool ext_lsp_get(const struct ext_fec_key *key, struct ext_lsp *lsp)
{
	struct fec_node *fn = plain_fec(key);
	struct ext_lib *lib;
	struct ext_fec *fec = fn ? NULL : lib_fec(key, &lib);

	lsp->label = NO_LABEL;
	lsp->routed = false;
	lsp->count = 0;
	if (fn) {
		plain_lsp(fn, lsp);
	} else if (fec) {
		lsp->label = fec->advertised;
		lib->ops->lsp(fec, lsp);
	}
	return fn || fec;
}

void ext_fec_walk(void (*callback)(const struct ext_fec_key *key, void *arg), void *arg)
{
	struct ext_fec_key key;
	struct ext_fec *fec;
	struct fec *plain;

	RB_FOREACH (plain, fec_tree, &ft) {
		if (plain->type == FEC_TYPE_PWID)
			continue;
		key = ext_plain_key(plain);
		callback(&key, arg);
	}
	ext_list_each (lib, ext_libs)
		if (lib->ops->lsp)
			frr_each (ext_fecs, &lib->fecs, fec)
				callback(&fec->key, arg);
}

uint32_t ext_fec_label_from(const struct ext_fec_key *key, const struct ext_peer *peer)
{
	struct fec_node *fn = plain_fec(key);
	struct ext_lib *lib;
	struct ext_fec *fec;

	if (fn)
		return ext_plain_received(fn, peer);
	fec = lib_fec(key, &lib);
	return fec ? ext_fec_received(fec, peer) : NO_LABEL;
}

void ext_fec_key_state(const struct ext_fec_key *key, json_object *row)
{
	json_object_string_addf(row, "prefix", "%pLP", &key->prefix);
	if (key->via.family)
		json_object_string_addf(row, "resolution-nexthop", "%pLA", &key->via);
}

/* Annotations */

/* Unless it must, it sends only a mapping that some plugin has annotated. */
static bool send_plain(const struct ext_peer *peer, const struct ext_fec_key *key,
		       struct ext_label_msg *msg, bool must)
{
	struct ext_fec_elem elem = { MAP_TYPE_PREFIX, key->prefix };
	struct stream *s = ext_msg_begin();
	size_t bare;

	msg->type = MSG_TYPE_LABELMAPPING;
	ext_label_encode(s, msg, &elem);
	bare = stream_get_endp(s);
	ext_fec_annotate(s, peer, key);
	if (!must && stream_get_endp(s) == bare)
		return false;
	ext_peer_send(peer, NULL, msg->type, 0);
	return true;
}

static int mapping_sending(struct lde_nbr *ln, struct fec_node *fn, const struct map *map)
{
	struct ext_label_msg msg;
	struct ext_fec_key key;

	if (!ext_fecs_are_annotated() || !ln->ext || map->type != MAP_TYPE_PREFIX)
		return 0;

	key = ext_plain_key(&fn->fec);
	msg = (struct ext_label_msg){
		.label = map->label,
		.has_request_id = CHECK_FLAG(map->flags, F_MAP_REQ_ID),
		.request_id = map->requestid,
	};
	return send_plain(ln->ext, &key, &msg, false);
}

bool ext_fec_resend(const struct ext_fec_key *key, const struct ext_peer *peer)
{
	struct fec_node *fn = plain_fec(key);
	struct ext_label_msg msg = { .label = fn ? lde_sent_label(fn, peer->ln) : NO_LABEL };
	struct ext_lib *lib;
	struct ext_fec *fec = fn ? NULL : lib_fec(key, &lib);

	if (msg.label != NO_LABEL)
		return send_plain(peer, key, &msg, true);
	return fec && ext_lib_resend(lib, fec, peer);
}

/* Retention */

static int fec_unusable(struct fec_node *fn)
{
	struct ext_fec_key key;

	if (!ext_fecs_are_retained() || fn->fec.type == FEC_TYPE_PWID)
		return 0;
	key = ext_plain_key(&fn->fec);
	return ext_fec_is_retained(&key);
}

void ext_fec_retention_ended(const struct ext_fec_key *key)
{
	struct fec_node *fn = plain_fec(key);
	struct ext_lib *lib;
	struct ext_fec *fec = fn ? NULL : lib_fec(key, &lib);

	ext_fec_changed(key);
	if (fn)
		lde_withdraw_unusable(fn);
	else if (fec)
		ext_lib_update(lib, fec);
}

static int label_replaced(struct lde_nbr *ln, struct fec_node *fn, uint32_t old)
{
	struct ext_label_msg msg = { .type = MSG_TYPE_LABELRELEASE, .label = old };
	struct ext_fec_elem elem = { MAP_TYPE_PREFIX };
	struct stream *s;

	if (!ext_settings.enabled || !ext_kernel_has_mpls() || !ln->ext ||
	    fn->fec.type == FEC_TYPE_PWID)
		return 0;
	ext_route_prefix(fn, &elem.prefix);
	s = ext_msg_begin();
	ext_label_encode(s, &msg, &elem);
	ext_release_send(ln->ext, NULL, s);
	return 1;
}

static int fec_changed(const struct fec *fec)
{
	ext_fec_plain_changed(fec);
	return 0;
}

void ext_fec_init(void)
{
	hook_register(lde_fec_changed, fec_changed);
	hook_register(lde_label_replaced, label_replaced);
	hook_register(lde_fec_unusable, fec_unusable);
	hook_register(lde_mapping_sending, mapping_sending);
}
