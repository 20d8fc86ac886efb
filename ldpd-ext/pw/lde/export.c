// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What this router gives BGP: its own prefixes, an S-PE's usable routes, and the aggregates
 * that stand in for them.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/discovery.h"
#include "ldpd/ext/pw/lde/bgp.h"

struct pw_exports_head pw_exports = INIT_RBTREE_UNIQ(pw_exports);

/* Any change in these changes every route. */
static struct terms {
	bool on;
	struct pw_rd rd;
	struct ext_prefix next_hop;
} terms;

/* darrs, as they were last exported */
static struct aii_prefix *aggregates, *own;

static struct pw_bgp_msg batch = { EXT_ZAPI_AII_EXPORT };
static struct event *flush_event, *review_event;

static void flush(struct event *event)
{
	ext_zapi_send(&batch);
	event_cancel(&flush_event);
	batch = (struct pw_bgp_msg){ EXT_ZAPI_AII_EXPORT };
}

static void queue(const struct aii_prefix *prefix, bool present)
{
	struct pw_bgp_route *route;

	if (batch.count == array_size(batch.routes))
		flush(NULL);
	route = &batch.routes[batch.count++];
	route->nlri = (struct pw_nlri){ terms.rd, *prefix };
	if (present)
		route->next_hop = terms.next_hop;
	event_add_event(master, flush, NULL, 0, &flush_event);
}

/* The widest aggregate that covers the prefix, or else the prefix */
static struct aii_prefix stand_in(const struct aii_prefix *prefix)
{
	for (unsigned int len = 0; aggregates && len < prefix->len; len++) {
		struct aii_prefix wider = aii_prefix_of(prefix->aii.bytes, len);

		if (aii_length_is_valid(len) && bsearch(&wider, aggregates, darr_len(aggregates),
							sizeof(wider), aii_prefix_cmp))
			return wider;
	}
	return *prefix;
}

/* The default route is for a router's own T-PEs. Only an aggregate puts it into BGP. */
static void contribute(const struct aii_prefix *prefix, bool present)
{
	struct pw_export key = { .prefix = stand_in(prefix) }, *export;

	if (!prefix->len || !terms.next_hop.family)
		return;
	export = pw_exports_find(&pw_exports, &key);
	if (!export) {
		export = XMALLOC(MTYPE_PSEUDOWIRE, sizeof(*export));
		*export = key;
		pw_exports_add(&pw_exports, export);
		queue(&key.prefix, true);
	}
	if (present) {
		export->contributors++;
	} else if (--export->contributors == 0) {
		pw_exports_del(&pw_exports, export);
		XFREE(MTYPE_PSEUDOWIRE, export);
		queue(&key.prefix, false);
	}
}

/* Another S-PE speaks for itself. It is known by its default route, or by what it has relayed. */
static bool peer_is_exported(const struct ext_peer *peer)
{
	return terms.on && pw_config.is_spe && peer->targeted && peer->up &&
	       pw_tunnel_is_up(peer) && !pw_peer(peer)->switches &&
	       !pw_table_has_default_from(peer);
}

static bool route_is_exported(const struct pw_route *route)
{
	if (route->peer)
		return pw_peer(route->peer)->exported;
	return terms.on && pw_config.is_spe && route->origin == PW_STATIC &&
	       !pw_route_obstacle(route);
}

static int route_changed(struct pw_route *route, bool present)
{
	bool wanted = present && route_is_exported(route);

	if (wanted != route->exported)
		contribute(&route->prefix, wanted);
	route->exported = wanted;
	if (route->peer && !route->prefix.len)
		pw_export_review();
	return 0;
}

static void review_list(struct pw_learned_head *list)
{
	struct pw_route *route;

	frr_each (pw_learned, list, route)
		route_changed(route, true);
}

static void review(struct event *event)
{
	ext_peer_each (peer) {
		struct pw_peer *state = pw_peer(peer);

		if (!state || state->exported == peer_is_exported(peer))
			continue;
		state->exported = !state->exported;
		review_list(&state->learned);
	}
	review_list(&pw_static_routes);
}

void pw_export_review(void)
{
	if (terms.on)
		ext_pace(review, darr_len(ext_peers) + pw_learned_count(&pw_static_routes),
			 &review_event);
}

static struct aii_prefix *copy_of(const struct aii_prefix *set)
{
	struct aii_prefix *copy = NULL;

	for (size_t i = 0; terms.on && i < darr_len(set); i++)
		*darr_append_mt(copy, MTYPE_PSEUDOWIRE) = set[i];
	return copy;
}

static void review_own(void)
{
	struct aii_prefix *before = own, *prefix;

	own = copy_of(pw_advertised());
	darr_foreach_p (own, prefix)
		contribute(prefix, true);
	darr_foreach_p (before, prefix)
		contribute(prefix, false);
	darr_free(before);
}

static void forget(void)
{
	struct pw_export *export;
	struct pw_route *route;

	while ((export = pw_exports_pop(&pw_exports)))
		XFREE(MTYPE_PSEUDOWIRE, export);
	frr_each (pw_routes, &pw_routes, route)
		route->exported = false;
	ext_peer_each (peer)
		if (pw_peer(peer))
			pw_peer(peer)->exported = false;
	darr_free(own);
	darr_free(aggregates);
	event_cancel(&review_event);
}

static struct terms configured_terms(void)
{
	if (!pw_config.has_bgp)
		return (struct terms){};
	return (struct terms){ true, pw_config.rd, ext_transport_address() };
}

void pw_export_afresh(void)
{
	forget();
	terms = configured_terms();
	aggregates = copy_of(pw_config.aggregates);
	batch = (struct pw_bgp_msg){ EXT_ZAPI_AII_EXPORT, terms.on ? PW_BGP_TABLE : PW_BGP_OFF };
	review_own();
	review(NULL);
	batch.last = true;
	flush(NULL);
}

static bool has_same_aggregates(void)
{
	return darr_len(aggregates) == darr_len(pw_config.aggregates) &&
	       (!aggregates || memcmp(aggregates, pw_config.aggregates,
				      darr_len(aggregates) * sizeof(*aggregates)) == 0);
}

void pw_export_configure(void)
{
	struct terms wanted = configured_terms();

	if (memcmp(&wanted, &terms, sizeof(terms)) != 0 || (terms.on && !has_same_aggregates())) {
		pw_export_afresh();
		return;
	}
	review_own();
	pw_export_review();
}

void pw_export_init(void)
{
	hook_register(pw_route_changed, route_changed);
}
