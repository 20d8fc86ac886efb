// SPDX-License-Identifier: GPL-2.0-or-later
/* The range, and the label that each FEC should have: sections 7.1, 7.2, 7.4 and 7.5. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/dwl.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DWL_RULES, "DWL rules");

struct rule {
	struct dwl_key key;
	uint32_t label;
};

/* Both are darrs, and the binds are sorted. */
static struct rule *binds, *derives;
static bool php;
/* The old range holds until zebra has answered for a new one. */
static uint32_t low, high;

bool dwl_in_range(uint32_t label)
{
	return low && label >= low && label <= high;
}

static int rule_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct dwl_key));
}

static const struct rule *bind_find(const struct dwl_key *key)
{
	return binds ? bsearch(key, binds, darr_len(binds), sizeof(*binds), rule_cmp) : NULL;
}

bool dwl_is_bound(const struct dwl_key *key)
{
	return bind_find(key);
}

void dwl_bound_walk(void (*callback)(const struct dwl_key *key, uint32_t label, void *arg),
		    void *arg)
{
	const struct rule *rule;

	darr_foreach_p (binds, rule)
		callback(&rule->key, rule->label, arg);
}

/*
 * By the longest prefix that covers the address. A result beyond any label is still
 * outside the range.
 */
static uint32_t derive(const struct ext_prefix *address)
{
	const struct rule *rule, *best = NULL;
	uint32_t offset = 0;

	darr_foreach_p (derives, rule)
		if (ext_prefix_covers(&rule->key.prefix, address) &&
		    (!best || rule->key.prefix.len > best->key.prefix.len))
			best = rule;
	if (!best)
		return NO_LABEL;

	for (size_t i = 0; i < address->len / 8U && offset <= MPLS_LABEL_MAX; i++)
		offset = offset << 8 | (address->addr[i] ^ best->key.prefix.addr[i]);
	return best->label + offset;
}

struct dwl_assignment dwl_assign(const struct dwl_key *key, bool local, const struct ext_lsp *lsp)
{
	const struct rule *bind = bind_find(key);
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
	if (php && dwl_in_range(label) && peer && !peer->untrusted && peer->links &&
	    ext_prefix_is_host(prefix) && ext_peer_has_address(peer, prefix))
		return MPLS_LABEL_IMPLICIT_NULL;
	return label;
}

static void make_lm_fec(const struct dwl_key *key, uint32_t label, void *arg)
{
	struct ext_fec_key fec = { key->prefix };

	if (key->lm)
		ext_lib_get(&dwl_lm_lib, &fec);
}

static void refresh_all(void)
{
	dwl_plain_refresh_all();
	dwl_bound_walk(make_lm_fec, NULL);
	ext_lib_update_all(&dwl_lm_lib);
	ext_tunnels_changed();
}

static void range_answered(struct ext_reservation *range)
{
	low = range->granted ? range->low : 0;
	high = range->high;
	refresh_all();
}

struct ext_reservation dwl_range = { .changed = range_answered };

static void read_rules(struct rule **rules, const struct lyd_node *config, const char *list,
		       const char *key, const char *label)
{
	ext_config_each (entry, config, list) {
		struct rule *rule = darr_appendz_mt(*rules, MTYPE_DWL_RULES);

		ext_config_prefix(entry, key, &rule->key.prefix);
		rule->key.lm = strmatch(key, "address");
		rule->label = ext_config_number(entry, label, 0);
	}
}

static uint64_t rules_digest(void)
{
	uint64_t digest = ext_digest(EXT_DIGEST_START, binds, darr_len(binds) * sizeof(*binds));

	digest = ext_digest(digest, &php, sizeof(php));
	digest = ext_digest(digest, &low, sizeof(low));
	return ext_digest(digest, derives, darr_len(derives) * sizeof(*derives));
}

void dwl_configure(const struct lyd_node *config)
{
	const struct lyd_node *range = ext_config_child(config, "range");
	uint64_t before = rules_digest();

	darr_free(binds);
	darr_free(derives);
	read_rules(&binds, config, "bind", "prefix", "label");
	read_rules(&binds, config, "bind-lm-address", "address", "label");
	read_rules(&derives, config, "derive", "prefix", "base");
	if (binds)
		qsort(binds, darr_len(binds), sizeof(*binds), rule_cmp);
	php = ext_config_flag(config, "php");

	ext_reserve(&dwl_range, ext_config_number(range, "low", 0),
		    ext_config_number(range, "high", 0));
	if (!range)
		low = 0;

	/* With a new range, the answer brings all the changes at once. */
	if (rules_digest() != before && (dwl_range.granted || dwl_range.refusal || !range))
		refresh_all();
	else if (rules_digest() != before)
		ext_lib_update_all(&dwl_lm_lib);
	if (ext_exiting())
		dwl_fecs_clear();
}
