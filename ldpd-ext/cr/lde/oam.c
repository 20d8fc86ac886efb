// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LSPs, for LSP ping. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/cr/lde/originator.h"

/* With none in use, it is one that its probes have found broken. */
static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	struct cr_originator key, *originator;

	strlcpy(key.name, name, sizeof(key.name));
	originator = cr_originators_find(&cr_originators, &key);
	if (!originator)
		return "it is not configured";
	if (!darr_len(originator->legs))
		return cr_originator_why_down(originator);
	return cr_lsp_target(originator->active ?: originator->legs[0]->lsp, to);
}

static bool find(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	const struct cr_lsp *found = NULL;
	struct cr_id id = { .local = fec->number };

	memcpy(&id.ingress, fec->prefix.addr, sizeof(id.ingress));
	cr_each_with (lsp, &id)
		if (lsp->up && (!found || lsp->label == label))
			found = lsp;
	if (!found)
		return false;
	binding->egress = !found->out || found->out->exit;
	binding->label = binding->egress && found->label == NO_LABEL ? MPLS_LABEL_IMPLICIT_NULL
								     : found->label;
	cr_lsp_nexthops(found, &binding->onward);
	return true;
}

EXT_OAM_PROVIDER(provider, "cr-lsp", target, EXT_OAM_CR_LSP, find);
