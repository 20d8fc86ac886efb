// SPDX-License-Identifier: GPL-2.0-or-later
/* Section 6: the LM-Address FEC, which follows the longest match for its address. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/dwl/codec/codec.h"
#include "ldpd/ext/dwl/lde/dwl.h"

struct lm_fec {
	struct ext_fec fec;
	/* A DWL or a local label, or NO_LABEL */
	uint32_t label;
	uint64_t sent;
};

static struct ext_fec *lm_find(const struct ext_prefix *address)
{
	struct ext_fec_key key = { *address };

	return ext_lib_find(&dwl_lm_lib, &key);
}

static bool is_ours(const struct ext_prefix *address)
{
	const struct ext_interface *interface = ext_interface_within(address);

	return interface && interface->up;
}

static void add_nhlfe(struct ext_lsp *lsp, const struct ext_fec *fec,
		      const struct ext_nexthop *nexthop)
{
	struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);
	uint32_t label = peer ? ext_lib_usable(&dwl_lm_lib, fec, peer) : NO_LABEL;

	ext_lsp_add_nhlfe(lsp, nexthop, peer, label, dwl_outgoing(&fec->key.prefix, peer, label));
}

void dwl_lm_lsp(const struct ext_prefix *address, struct ext_lsp *lsp)
{
	const struct ext_fec *fec = lm_find(address);
	const struct fec_node *fn = fec && !is_ours(address) ? ext_route_match(address) : NULL;
	struct ext_nexthop nexthop;
	const struct fec_nh *fnh;

	lsp->count = 0;
	for (fnh = fn ? LIST_FIRST(&fn->nexthops) : NULL; fnh; fnh = LIST_NEXT(fnh, entry)) {
		ext_route_nexthop(fnh, &nexthop);
		if (!nexthop.gateway.family) {
			const struct ext_interface *interface = ext_interface_facing(address);

			nexthop.gateway = *address;
			nexthop.ifindex = interface ? interface->ifindex : 0;
		}
		add_nhlfe(lsp, fec, &nexthop);
	}
}

bool dwl_lm_nexthops(const struct ext_prefix *address, struct ext_nexthops *set)
{
	struct dwl_key key = { *address, true };
	bool egress = dwl_bind_find(&key) && is_ours(address);
	struct ext_lsp lsp;

	set->count = 0;
	if (egress)
		ext_nexthops_add(set, &(struct ext_nexthop){}, NO_LABEL);
	dwl_lm_lsp(address, &lsp);
	for (size_t i = 0; i < lsp.count; i++)
		ext_nexthops_add(set, &lsp.nhlfes[i].nexthop, NO_LABEL);
	return egress;
}

/* Like an external FEC, it is advertised only while it leads somewhere. */
static uint32_t decide(struct ext_fec *base)
{
	struct lm_fec *lm = (struct lm_fec *)base;
	struct dwl_key key = { base->key.prefix, true };
	struct dwl_fec *fec = dwl_fec_get(&key);
	struct dwl_assignment assigned = { NO_LABEL };
	uint32_t advertised, old = fec->label;
	struct ext_nexthops set;
	struct ext_lsp lsp;

	dwl_lm_nexthops(&key.prefix, &set);
	dwl_lm_lsp(&key.prefix, &lsp);
	if (!(base->permits & EXT_FEC_ALLOCATE))
		set.count = 0;
	if (set.count)
		assigned = dwl_assign(&key, false, &lsp);

	fec->label = dwl_claim(fec, assigned) ? assigned.label : NO_LABEL;
	if (fec->label != old || (!set.count && lm->label != NO_LABEL)) {
		dwl_fec_switch(fec, lm->label, old != NO_LABEL);
		lm->label = fec->label;
		lm->sent = 0;
	}
	if (set.count && lm->label == NO_LABEL)
		lm->label = ext_label_take(ext_lib_key(&dwl_lm_lib, base));
	if (lm->label != NO_LABEL)
		ext_fib_lsp(&lm->sent, lm->label, &set);

	advertised = dwl_fec_advertised(fec, lm->label);
	dwl_fec_settle(fec, lm->label, &set);
	return advertised;
}

uint32_t dwl_lm_label(const struct ext_fec *fec)
{
	return ((const struct lm_fec *)fec)->label;
}

static void created(struct ext_fec *fec)
{
	((struct lm_fec *)fec)->label = NO_LABEL;
}

static bool is_local(const struct ext_fec *fec)
{
	struct dwl_key key = { fec->key.prefix, true };

	return dwl_bind_find(&key);
}

/* With no mapping and no bind it has no nexthop, so decide() has given its label up. */
static void deleted(struct ext_fec *fec)
{
	assert(((struct lm_fec *)fec)->label == NO_LABEL);
}

static const struct ext_lib_ops lib_ops = {
	.fec_size = sizeof(struct lm_fec),
	.fec_type = EXT_CP_LM_ADDRESS_FEC,
	.created = created,
	.decide = decide,
	.is_local = is_local,
	.deleted = deleted,
	.encode = dwl_encode,
};

void dwl_lm_refresh(const struct ext_prefix *address)
{
	struct dwl_key key = { *address, true };
	struct ext_fec *fec = lm_find(address);

	if (fec)
		ext_lib_update(&dwl_lm_lib, fec);
	else if (dwl_fec_find(&key))
		dwl_fec_settle(dwl_fec_find(&key), NO_LABEL, NULL);
}

void dwl_lm_route_changed(struct fec_node *fn)
{
	struct ext_fec first = {}, *fec, *next;
	struct ext_prefix route;

	ext_route_prefix(fn, &route);
	first.key.prefix = route;
	for (fec = ext_fecs_find_gteq(&dwl_lm_lib.fecs, &first);
	     fec && ext_prefix_covers(&route, &fec->key.prefix); fec = next) {
		next = ext_fecs_next(&dwl_lm_lib.fecs, fec);
		ext_lib_update(&dwl_lm_lib, fec);
	}
}

void dwl_lm_labels_lost(bool zebra_restarted)
{
	struct ext_fec *fec;

	frr_each (ext_fecs, &dwl_lm_lib.fecs, fec) {
		struct lm_fec *lm = (struct lm_fec *)fec;

		if (zebra_restarted)
			lm->sent = 0;
		if (lm->label != NO_LABEL && !dwl_in_range(lm->label) &&
		    !lde_label_owned(lm->label)) {
			ext_fib_lsp(&lm->sent, lm->label, NULL);
			lm->label = NO_LABEL;
		}
	}
	ext_lib_update_all(&dwl_lm_lib);
}

void dwl_lm_init(void)
{
	ext_lib_init(&dwl_lm_lib, &dwl_feature, &lib_ops);
}
