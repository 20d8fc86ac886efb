// SPDX-License-Identifier: GPL-2.0-or-later
/* Has the labels of ldpd's own FECs come from allot.h, and counts their Releases. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/recovery.h"

static uint64_t key_of(const struct fec *fec)
{
	struct ext_prefix prefix;

	if (fec->type == FEC_TYPE_PWID) {
		uint32_t pw[] = { fec->u.pwid.type, fec->u.pwid.pwid, fec->u.pwid.lsr_id.s_addr };

		return ext_key("l2vpn", pw, sizeof(pw));
	}
	if (fec->type == FEC_TYPE_IPV4)
		ext_prefix_set(&prefix, AF_INET, &fec->u.ipv4.prefix, fec->u.ipv4.prefixlen);
	else
		ext_prefix_set(&prefix, AF_INET6, &fec->u.ipv6.prefix, fec->u.ipv6.prefixlen);
	return ext_key("prefix", &prefix, sizeof(prefix));
}

/* The same PW ID in another VPLS is another customer's. */
static uint64_t meaning_of(const struct fec_node *fn)
{
	const struct l2vpn_pw *pw = fn->fec.type == FEC_TYPE_PWID ? fn->data : NULL;
	uint64_t key = key_of(&fn->fec);

	if (!pw)
		return key;
	key = ext_digest(key, pw->l2vpn->name, strlen(pw->l2vpn->name) + 1);
	return ext_digest(key, pw->ifname, strlen(pw->ifname));
}

static int label_wanted(struct fec_node *fn, uint32_t *label)
{
	if (ext_allot_is_on())
		*label = ext_label_take(meaning_of(fn));
	return ext_allot_is_on();
}

/* ldpd keeps a FEC's label for a while after its pseudowire has gone. */
static int label_chosen(struct fec_node *fn, uint32_t *label)
{
	if (fn->fec.type != FEC_TYPE_PWID || !fn->data || !ext_allot_is_on() ||
	    !IS_MPLS_UNRESERVED_LABEL(fn->local_label) ||
	    ext_label_means(fn->local_label, meaning_of(fn)))
		return 0;
	return label_wanted(fn, label);
}

/*
 * A new zebra reads back only the routes that the kernel has. One that a tunnel's route hides is
 * missing until the IGP has restarted, and its label would be swept meanwhile.
 */
static int awaits_routes(void)
{
	struct fec *fec;

	if (!ext_recovery_follows_zebra)
		return 0;
	RB_FOREACH (fec, fec_tree, &ft)
		if (fec->type != FEC_TYPE_PWID && LIST_EMPTY(&((struct fec_node *)fec)->nexthops) &&
		    ext_label_is_inherited(key_of(fec)))
			return 1;
	return 0;
}

static int label_unused(uint32_t label)
{
	ext_label_give_back(label);
	return 1;
}

/* Withdraws and Releases tend to come in the order of their prefixes, and so stay in the cache. */
static uint64_t due_key_of(const struct fec *fec)
{
	if (fec->type != FEC_TYPE_IPV4)
		return key_of(fec);
	return 1ULL << 40 | (uint64_t)ntohl(fec->u.ipv4.prefix.s_addr) << 8 | fec->u.ipv4.prefixlen;
}

static int release_due(struct lde_nbr *ln, struct fec_node *fn, uint32_t label)
{
	if (!ext_allot_is_on() || !ln->ext || !IS_MPLS_UNRESERVED_LABEL(label))
		return 0;
	ext_due_add(ln->ext, NULL, due_key_of(&fn->fec), label);
	/* The Release that comes next may be a late answer to a Wrong C-bit. */
	if (lde_sent_find(fn, ln)->may_release)
		ext_labels_doubt(ln->id);
	return 0;
}

static int message_received(struct lde_nbr *ln, int type, const struct map *map)
{
	struct ext_peer *peer = ln->ext;
	uint64_t key = EXT_ANY_KEY;
	struct fec fec;

	if (type != IMSG_LABEL_RELEASE || !peer || !peer->releases_due)
		return 0;
	if (map->type == MAP_TYPE_PREFIX ||
	    (map->type == MAP_TYPE_PWID && CHECK_FLAG(map->flags, F_MAP_PW_ID))) {
		lde_map2fec((struct map *)map, ln->id, &fec);
		key = due_key_of(&fec);
	}
	ext_due_settle(peer, NULL, key, map->label);
	return 0;
}

void ext_own_labels_follow(bool configured)
{
	bool was_on = ext_allot_is_on();
	struct fec *fec;

	ext_allot_turn(configured);
	if (configured && !was_on)
		RB_FOREACH (fec, fec_tree, &ft)
			ext_label_adopt(((struct fec_node *)fec)->local_label,
					meaning_of((struct fec_node *)fec));
}

static void folders_from_parent(const struct ext_ipc *ipc)
{
	const struct ext_folders *folders = ipc->data;

	strlcpy(frr_runstatedir, folders->run, sizeof(frr_runstatedir));
	strlcpy(frr_libstatedir, folders->lib, sizeof(frr_libstatedir));
	ext_allot_start();
	EXT_CALL(started);
}

void ext_label_events_init(void)
{
	ext_ipc_listen(EXT_IPC_FOLDERS, folders_from_parent);
	hook_register(lde_label_wanted, label_wanted);
	hook_register(ext_recovery_unready, awaits_routes);
	hook_register(ext_recovery_busy, awaits_routes);
	hook_register(lde_local_label, label_chosen);
	hook_register(lde_label_unused, label_unused);
	hook_register(lde_release_due, release_due);
	hook_register(lde_label_msg_received, message_received);
}
