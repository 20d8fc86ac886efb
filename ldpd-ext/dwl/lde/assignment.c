// SPDX-License-Identifier: GPL-2.0-or-later
/* The range, and the label that each FEC should have: sections 7.1, 7.2, 7.4 and 7.5. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/dwl/lde/dwl.h"

/* The old range holds until zebra has answered for a new one. */
static uint32_t low, high;

struct ext_reservation dwl_range;

bool dwl_range_apply(void)
{
	uint32_t before = low;

	low = dwl_range.granted ? dwl_range.low : 0;
	high = dwl_range.high;
	return low != before;
}

bool dwl_in_range(uint32_t label)
{
	return low && label >= low && label <= high;
}

/*
 * By the longest prefix that covers the address. A result beyond any label is still
 * outside the range.
 */
static uint32_t derive(const struct ext_prefix *address)
{
	const struct dwl_rule *rule, *best = NULL;
	uint32_t offset = 0;

	darr_foreach_p (dwl_config.derives, rule)
		if (ext_prefix_covers(&rule->key.prefix, address) &&
		    (!best || rule->key.prefix.len > best->key.prefix.len))
			best = rule;
	if (!best)
		return NO_LABEL;

	for (size_t i = 0; i < address->len / 8U && offset <= MPLS_LABEL_MAX; i++)
		offset = offset << 8 | (address->addr[i] ^ best->key.prefix.addr[i]);
	return best->label + offset;
}

bool dwl_is_planned(const struct ext_prefix *prefix, uint32_t label)
{
	const struct dwl_rule *bind = dwl_bind_find(&(struct dwl_key){ *prefix });

	return bind ? bind->label == label : ext_prefix_is_host(prefix) && derive(prefix) == label;
}

struct dwl_assignment dwl_assign(const struct dwl_key *key, bool local, const struct ext_lsp *lsp)
{
	const struct dwl_rule *bind = dwl_bind_find(key);
	struct dwl_assignment assigned = { NO_LABEL, DWL_ADOPTED };

	if (bind)
		return (struct dwl_assignment){ bind->label, DWL_BIND };
	if (local && !key->lm && ext_prefix_is_host(&key->prefix))
		return (struct dwl_assignment){ derive(&key->prefix), DWL_DERIVE };

	/* Only from a next hop: neighbors would otherwise echo a removed label for ever. */
	for (size_t i = 0; i < lsp->count; i++) {
		const struct ext_nhlfe *nhlfe = &lsp->nhlfes[i];

		if (!nhlfe->peer->untrusted && dwl_in_range(nhlfe->received) &&
		    nhlfe->received < assigned.label) {
			assigned.label = nhlfe->received;
			assigned.from = nhlfe->peer->id;
		}
	}
	return assigned;
}

uint32_t dwl_outgoing(const struct ext_prefix *prefix, const struct ext_peer *peer, uint32_t label)
{
	if (dwl_config.php && dwl_in_range(label) && peer && !peer->untrusted && peer->links &&
	    ext_prefix_is_host(prefix) && ext_peer_has_address(peer, prefix))
		return MPLS_LABEL_IMPLICIT_NULL;
	return label;
}
