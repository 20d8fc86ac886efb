// SPDX-License-Identifier: GPL-2.0-or-later
/* LM-Address FECs, for LSP ping. */

#include <zebra.h>

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/dwl/lde/dwl.h"

static const char *target(const char *name, const struct ext_prefix *via, struct ext_oam_target *to)
{
	struct ext_oam_fec *fec = &to->fecs[to->fec_count++];

	fec->kind = EXT_OAM_LM_ADDRESS;
	if (!ext_prefix_parse(&fec->prefix, name) || !ext_prefix_is_host(&fec->prefix))
		return "that is not an address";
	if (ext_interface_within(&fec->prefix))
		return "it is this router's own";
	dwl_lm_nexthops(&fec->prefix, &to->set);
	return to->set.count ? NULL : "no next hop has given a label for it";
}

static bool find(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	const struct ext_fec *own = ext_lib_find(&dwl_lm_lib, &(struct ext_fec_key){ fec->prefix });

	if (!own)
		return false;
	binding->label = own->advertised;
	binding->egress = dwl_lm_nexthops(&fec->prefix, &binding->onward);
	return true;
}

EXT_OAM_PROVIDER(provider, "lm-address", target, EXT_OAM_LM_ADDRESS, find);
