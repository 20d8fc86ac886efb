// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A neighbor's next-nexthop labels show when it has yet to converge, so that a repair can wait for
 * it.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/nnh/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

/* By our label, what zebra has been told; a darr */
static bool *told;

static bool turns_back(const struct ext_fec_key *key, const struct ext_lsp *lsp)
{
	for (size_t i = 0; i < lsp->count; i++) {
		const struct nnh_tuples *tuples = nnh_lookup(lsp->nhlfes[i].peer, key);

		for (size_t n = 0; tuples && n < tuples->count; n++)
			if (IPV4_ADDR_SAME(&tuples->at[n].router, &ext_router_id))
				return true;
	}
	return false;
}

void turn_update(const struct ext_fec_key *key, const struct ext_lsp *lsp)
{
	struct protect_turn_msg turn = { EXT_ZAPI_TURNS_BACK, lsp->label, turns_back(key, lsp) };

	if (!IS_MPLS_UNRESERVED_LABEL(turn.label) ||
	    (!turn.turns_back && !(turn.label < darr_len(told) && told[turn.label])))
		return;
	*darr_ensure_i_mt(told, turn.label, MTYPE_PROTECT) = turn.turns_back;
	ext_zapi_send(&turn);
}

void turns_forget(void)
{
	darr_free(told);
}
