// SPDX-License-Identifier: GPL-2.0-or-later
/* The LSPs by their LSPID, and what can be read from one. */

#include <zebra.h>

#include "ldpd/ext/cr/lde/cr.h"

DEFINE_MTYPE(LDP_EXT, CR_LSP, "CR-LSP");

struct cr_lsps_head cr_lsps = INIT_RBTREE_UNIQ(cr_lsps);

struct cr_lsp *cr_lsp_next_with(const struct cr_id *id, struct cr_lsp *after)
{
	struct cr_lsp first = { .id = *id };
	struct cr_lsp *lsp = after ? cr_lsps_next(&cr_lsps, after)
				   : cr_lsps_find_gteq(&cr_lsps, &first);

	return lsp && cr_id_cmp(&lsp->id, id) == 0 ? lsp : NULL;
}

void cr_lsp_request(const struct cr_lsp *lsp, struct cr_msg *request)
{
	static struct ext_decoded unused;

	cr_parse(&lsp->request, request, &unused);
}

void cr_lsp_nexthops(const struct cr_lsp *lsp, struct ext_nexthops *set)
{
	struct ext_nexthop nexthop = {};

	set->count = 0;
	if (!lsp || (lsp->state != CR_ESTABLISHED && !lsp->mapping))
		return;
	if (lsp->out) {
		nexthop.ifindex = lsp->out->link.ifindex;
		nexthop.gateway = lsp->out->link.gateway;
	}
	ext_nexthops_add(set, &nexthop, lsp->out ? lsp->out->label : NO_LABEL);
}

/* The link from upstream that the route names, or NULL if packets may come by any */
static const struct ext_interface *arrival(const struct cr_lsp *lsp)
{
	const struct ext_interface *interface = NULL;
	struct cr_msg request;
	struct cr_hop hop;

	cr_lsp_request(lsp, &request);
	if (request.route.len && !cr_decode_hop(&request.route, &hop) && !hop.loose &&
	    hop.prefix.family)
		interface = ext_interface_within(&hop.prefix);
	return interface && ext_peer_has_link(lsp->up, interface->ifindex) ? interface : NULL;
}

const char *cr_lsp_obstacle(const struct cr_lsp *lsp)
{
	if (!lsp->up || !ext_kernel_has_mpls())
		return NULL;
	if (ext_label_obstacle(lsp->label))
		return ext_label_obstacle(lsp->label);
	return !lsp->out && ext_pop_obstacle() ? ext_pop_obstacle()
					       : ext_input_obstacle(lsp->up, arrival(lsp));
}

struct cr_error cr_lsp_install_error(const struct cr_lsp *lsp)
{
	const char *reason = cr_lsp_obstacle(lsp);

	return (struct cr_error){ S_NO_LABEL_RES,
				  .detail = reason ? reason
						   : ext_lsp_obstacle(lsp->sent, lsp->label) };
}
