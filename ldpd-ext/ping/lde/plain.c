// SPDX-License-Identifier: GPL-2.0-or-later
/* The LSPs of prefixes, whether ldpd's own or external ones. */

#include <zebra.h>

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/ping/lde/ping.h"

static bool get_lsp(const struct ext_oam_fec *fec, uint32_t *label, struct ext_nexthops *set)
{
	struct ext_lsp lsp;
	bool exists = ext_lsp_get(&(struct ext_fec_key){ fec->prefix, fec->via }, &lsp);

	*label = lsp.label;
	for (size_t i = 0; i < lsp.count; i++)
		ext_nexthops_add(set, &lsp.nhlfes[i].nexthop, NO_LABEL);
	return exists;
}

struct search {
	struct ext_oam_fec *fec;
	unsigned int found;
};

static void note_external(const struct ext_fec_key *key, void *arg)
{
	struct search *search = arg;

	if (!key->via.family || ext_prefix_cmp(&key->prefix, &search->fec->prefix) != 0)
		return;
	search->fec->via = key->via;
	search->found++;
}

static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	struct ext_oam_fec *fec = &to->fecs[to->fec_count++];
	struct search search = { fec };
	uint32_t label;
	bool exists;

	if (!ext_prefix_parse(&fec->prefix, name))
		return "that is not a prefix";
	fec->via = *via;
	exists = get_lsp(fec, &label, &to->set);
	if (!to->set.count && !via->family)
		ext_fec_walk(note_external, &search);
	if (search.found > 1)
		return "it has several resolution nexthops; name one";
	if (search.found)
		exists = get_lsp(fec, &label, &to->set);

	/* A border may stitch the LSP to one of BGP's. */
	fec->kind = fec->via.family ? EXT_OAM_EXTERNAL : EXT_OAM_LDP;
	to->least_hops = fec->kind == EXT_OAM_EXTERNAL;
	if (!exists)
		return "there is no such FEC";
	return to->set.count ? NULL
			     : "no next hop has given a label for it, or it ends at this router";
}

/* Where the IGP leads on with no LDP, the LSP has ended short, although this router pops it. */
static bool plain_binding(const struct ext_oam_fec *fec, uint32_t label,
			  struct ext_oam_binding *binding)
{
	struct fec_node *fn = ext_plain_fec(&fec->prefix);
	const struct fec_nh *fnh;

	if (!fn || !get_lsp(fec, &binding->label, &binding->onward))
		return false;
	binding->egress = ext_interface_within(&fec->prefix) && !binding->onward.count;
	LIST_FOREACH (fnh, &fn->nexthops, entry) {
		bool by_igp = fnh->route_type == ZEBRA_ROUTE_OSPF ||
			      fnh->route_type == ZEBRA_ROUTE_OSPF6 ||
			      fnh->route_type == ZEBRA_ROUTE_ISIS;
		bool ends = CHECK_FLAG(fnh->flags, F_FEC_NH_CONNECTED) ||
			    (!by_igp && !IS_MPLS_UNRESERVED_LABEL(binding->label));

		binding->egress |= ends && !binding->onward.count;
	}
	return true;
}

/* It is advertised only while it leads somewhere, so with no LDP next hop this is its border. */
static bool external_binding(const struct ext_oam_fec *fec, uint32_t label,
			     struct ext_oam_binding *binding)
{
	bool exists = get_lsp(fec, &binding->label, &binding->onward);

	binding->egress = !binding->onward.count;
	return exists;
}

/* Any label will do. */
static bool generic_binding(const struct ext_oam_fec *fec, uint32_t label,
			    struct ext_oam_binding *binding)
{
	binding->label = label;
	binding->egress = ext_interface_within(&fec->prefix);
	return true;
}

EXT_OAM_PROVIDER(plain, "ldp", target, EXT_OAM_LDP, plain_binding);
EXT_OAM_PROVIDER(external, .kind = EXT_OAM_EXTERNAL, .binding = external_binding);
EXT_OAM_PROVIDER(generic, .kind = EXT_OAM_GENERIC, .binding = generic_binding);
