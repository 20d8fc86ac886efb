// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Domain Wide Labels for ldpd's own FECs. ldpd installs and advertises them like any
 * other label.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/dwl/lde/dwl.h"

static struct dwl_key key_of(const struct fec_node *fn)
{
	struct dwl_key key = {};

	ext_route_prefix(fn, &key.prefix);
	return key;
}

static bool concerns_us(const struct fec_node *fn)
{
	return (dwl_range.id || dwl_fecs_count(&dwl_fecs)) && fn->fec.type != FEC_TYPE_PWID;
}

/* The route is connected, or leaves the part of the network that runs LDP. */
static bool is_egress(const struct fec_node *fn, const struct ext_lsp *lsp)
{
	const struct fec_nh *fnh;

	if (ext_route_is_connected(fn))
		return true;
	LIST_FOREACH (fnh, &fn->nexthops, entry)
		if (!CHECK_FLAG(fnh->flags, F_FEC_NH_NO_LDP))
			return false;
	return !LIST_EMPTY(&fn->nexthops) && !lsp->count;
}

/* The far end of a point-to-point link is a connected host route too. */
static bool is_own_address(const struct fec_node *fn, const struct ext_prefix *prefix)
{
	return ext_route_is_connected(fn) && ext_interface_within(prefix);
}

static bool look(const struct fec_node *fn, const struct ext_prefix *prefix, struct ext_lsp *lsp)
{
	struct ext_fec_key key = { *prefix };

	ext_lsp_get(&key, lsp);
	return fn && is_egress(fn, lsp);
}

bool dwl_plain_nexthops(const struct ext_prefix *prefix, struct ext_nexthops *set)
{
	struct ext_lsp lsp;
	bool egress = look(ext_plain_fec(prefix), prefix, &lsp);

	set->count = 0;
	if (egress)
		ext_nexthops_add(set, &(struct ext_nexthop){}, NO_LABEL);
	for (size_t i = 0; !egress && i < lsp.count; i++)
		ext_nexthops_add(set, &lsp.nhlfes[i].nexthop, NO_LABEL);
	return egress;
}

/* ldpd is choosing the label of a FEC that has a route and that the allocate filters permit. */
static int choose_label(struct fec_node *fn, uint32_t *label)
{
	struct ext_fec_key fec_key = {};
	struct dwl_assignment assigned;
	struct ext_lsp lsp;
	struct dwl_fec *fec;
	struct dwl_key key;
	uint32_t old;
	bool egress;

	if (!concerns_us(fn))
		return 0;

	key = key_of(fn);
	fec_key.prefix = key.prefix;
	egress = look(fn, &key.prefix, &lsp);
	assigned = dwl_assign(&key, is_own_address(fn, &key.prefix), &lsp);
	fec = assigned.label == NO_LABEL ? dwl_fec_find(&key) : dwl_fec_get(&key);
	if (!fec)
		return 0;

	/* A repair is carrying this label, and the next hop that gave it has gone. */
	if (assigned.label == NO_LABEL && !lsp.count && ext_fec_is_retained(&fec_key))
		assigned = fec->assigned;

	old = fec->label;
	fec->label = dwl_claim(fec, assigned) ? assigned.label : NO_LABEL;
	if (fec->label != old) {
		dwl_fec_switch(fec, old != NO_LABEL ? old : fn->local_label, old != NO_LABEL);
		fn->local_label = NO_LABEL;
	}

	/* Before ldpd adds nexthops to the label, since removing the pop removes them all */
	if (fec->label != NO_LABEL && egress)
		ext_fib_pop(&fec->pop_sent, fec->label);
	else if (fec->pop_sent)
		ext_fib_lsp(&fec->pop_sent, fec->label, NULL);

	ext_fec_changed(&fec_key);
	*label = fec->label;
	return fec->label != NO_LABEL;
}

static int outgoing_label(struct fec_node *fn, const struct fec_nh *fnh, uint32_t *label)
{
	struct ext_nexthop nexthop;
	struct ext_prefix prefix;

	if (!dwl_in_range(*label))
		return 0;
	ext_route_prefix(fn, &prefix);
	ext_route_nexthop(fnh, &nexthop);
	*label = dwl_outgoing(&prefix, ext_peer_by_address(&nexthop.gateway), *label);
	return 0;
}

/* Section 10 */
static uint32_t alias_for(struct dwl_fec *fec)
{
	struct ext_nexthops set;

	if (dwl_plain_nexthops(&fec->key.prefix, &set))
		return MPLS_LABEL_IMPLICIT_NULL;
	if (fec->alias == NO_LABEL)
		fec->alias = ext_label_take(ext_key("alias", &fec->key, sizeof(fec->key)));
	if (fec->alias != NO_LABEL)
		ext_fib_lsp(&fec->alias_sent, fec->alias, &set);
	return fec->alias;
}

static int mapping_prepared(struct lde_nbr *ln, struct fec_node *fn, struct map *map)
{
	const struct ext_peer *peer = ln->ext;
	struct dwl_fec *fec;
	struct dwl_key key;

	if (!concerns_us(fn))
		return 0;
	key = key_of(fn);
	fec = dwl_fec_find(&key);
	map->label = dwl_fec_advertised(fec, map->label);
	if (fec && peer && peer->untrusted &&
	    (map->label == fec->label || dwl_in_range(map->label)))
		map->label = alias_for(fec);
	return 0;
}

static void announce_to_all(struct fec_node *fn)
{
	struct lde_nbr *ln;

	RB_FOREACH (ln, nbr_tree, &lde_nbrs)
		lde_send_labelmapping(ln, fn, 1);
}

static bool alias_in_use(const struct dwl_fec *fec, struct fec_node *fn)
{
	for (size_t i = 0; fn && i < fn->upstream_count; i++)
		if (fn->upstream[i].label == fec->alias)
			return true;
	return false;
}

/* The route has gone, or a filter has taken the label away. */
static void let_go(struct dwl_fec *fec, struct fec_node *fn)
{
	uint32_t old = fec->label;

	dwl_claim(fec, (struct dwl_assignment){ NO_LABEL });
	fec->label = NO_LABEL;
	if (old == NO_LABEL)
		return;
	ext_fib_lsp(&fec->pop_sent, old, NULL);
	if (fn && fn->local_label == old)
		lde_fec_free_label(fn);
}

void dwl_plain_refresh(const struct ext_prefix *prefix, bool announce)
{
	struct fec_node *fn = ext_plain_fec(prefix);
	bool routed = fn && !LIST_EMPTY(&fn->nexthops);
	struct ext_fec_key fec_key = { *prefix };
	struct dwl_key key = { *prefix };
	struct dwl_fec *fec = dwl_fec_find(&key);
	struct ext_nexthops set;
	struct ext_lsp lsp;
	struct dwl_assignment assigned;
	bool egress = look(fn, prefix, &lsp);
	bool popped = fec && fec->pop_sent;
	struct fec_nh *fnh;

	assigned = dwl_assign(&key, routed && is_own_address(fn, prefix), &lsp);
	if (!fec && (!routed || assigned.label == NO_LABEL))
		return;
	if (!lsp.count && !egress && ext_fec_is_retained(&fec_key))
		return;

	/* A relabel reports a change of its own, so do one only for a reason. */
	if (routed && (!fec || assigned.label != fec->assigned.label ||
		       assigned.origin != fec->assigned.origin ||
		       dwl_claim(fec, assigned) != (fec->label != NO_LABEL) ||
		       (fec->label != NO_LABEL &&
			(egress != !!fec->pop_sent || fn->local_label != fec->label))))
		lde_fec_relabel(fn);

	fec = dwl_fec_find(&key);
	if (!fec)
		return;
	if (!routed || (fec->label != NO_LABEL && fn->local_label != fec->label))
		let_go(fec, fn);
	/* ldpd does not install a label that stays, and the pop took its nexthops along. */
	if (routed && popped && !fec->pop_sent && fec->label != NO_LABEL)
		LIST_FOREACH (fnh, &fn->nexthops, entry)
			lde_send_change_klabel(fn, fnh);
	if (routed && announce)
		announce_to_all(fn);
	if (fec->alias != NO_LABEL && !alias_in_use(fec, fn))
		dwl_fec_drop_alias(fec);

	dwl_plain_nexthops(prefix, &set);
	dwl_fec_settle(fec, fn ? fn->local_label : NO_LABEL, &set);
}

/* PHP may have begun or ended. */
static void reinstall(struct fec_node *fn)
{
	struct fec_nh *fnh;

	LIST_FOREACH (fnh, &fn->nexthops, entry)
		if (fn->local_label != NO_LABEL && fnh->remote_label != NO_LABEL &&
		    IS_MPLS_UNRESERVED_LABEL(fnh->remote_label))
			lde_send_change_klabel(fn, fnh);
}

static bool is_neighbors_address(const struct ext_prefix *prefix)
{
	return ext_prefix_is_host(prefix) && ext_peer_by_address(prefix);
}

void dwl_plain_refresh_all(void)
{
	struct ext_prefix prefix;
	struct fec *fec;

	RB_FOREACH (fec, fec_tree, &ft) {
		if (fec->type == FEC_TYPE_PWID)
			continue;
		ext_route_prefix((struct fec_node *)fec, &prefix);
		dwl_plain_refresh(&prefix, false);
		if (is_neighbors_address(&prefix))
			reinstall((struct fec_node *)fec);
	}
}

void dwl_plain_labels_changed(void)
{
	struct dwl_fec *fec;
	struct fec_node *fn;

	frr_each (dwl_fecs, &dwl_fecs, fec) {
		fn = fec->key.lm || fec->alias != NO_LABEL ? NULL : ext_plain_fec(&fec->key.prefix);
		if (fn)
			announce_to_all(fn);
	}
}

/* It may have PHP. ldpd itself reports the FECs that have the address as their gateway. */
void dwl_plain_address_changed(struct ext_peer *peer, const struct ext_prefix *address)
{
	struct fec_node *fn = ext_plain_fec(address);
	const struct lde_map *received = fn ? lde_map_find(fn, peer->ln) : NULL;

	if (!received || !dwl_in_range(received->label))
		return;
	reinstall(fn);
	dwl_refresh(&(struct dwl_key){ *address });
}

void dwl_plain_peer_event(struct ext_peer *peer, enum ext_peer_event event)
{
	const struct lde_addr *own;
	struct ext_prefix address;
	struct dwl_fec *each;
	struct fec_node *fn;
	struct fec *fec;

	if (!peer->up || !dwl_range.id || event == EXT_PEER_ADDRESSES)
		return;
	TAILQ_FOREACH (own, &peer->ln->addr_list, entry) {
		ext_prefix_set_host(&address, own->af, &own->addr);
		dwl_plain_address_changed(peer, &address);
	}

	/* It may have gained or lost our trust. */
	if (event != EXT_PEER_CHANGED)
		return;
	RB_FOREACH (fec, fec_tree, &ft) {
		const struct lde_map *received = lde_map_find((struct fec_node *)fec, peer->ln);
		struct dwl_key key;

		if (!received || !dwl_in_range(received->label) || fec->type == FEC_TYPE_PWID)
			continue;
		key = key_of((struct fec_node *)fec);
		dwl_refresh(&key);
	}
	frr_each (dwl_fecs, &dwl_fecs, each) {
		fn = each->key.lm ? NULL : ext_plain_fec(&each->key.prefix);
		if (!fn || lde_sent_label(fn, peer->ln) == NO_LABEL)
			continue;
		lde_send_labelmapping(peer->ln, fn, 1);
		dwl_refresh(&each->key);
	}
}

void dwl_plain_init(void)
{
	hook_register(lde_local_label, choose_label);
	hook_register(lde_outgoing_label, outgoing_label);
	hook_register(lde_mapping_prepared, mapping_prepared);
}
