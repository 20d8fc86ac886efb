// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Works out which routers have a DWL. Nothing signals that, and a plain router's own label may lie
 * in the range. But a router takes a DWL from its next hop, and so has it if all the routers on its
 * way to the FEC have DWLs. A router shows that it does by giving its own loopback one.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/dwl/lde/dwl.h"

struct verdict {
	bool known, capable;
	/* If it is not: itself, or the router on our way to it that hides its DWL */
	uint32_t cause;
};

/* By router, for this version of the topology; a darr */
static struct verdict *verdicts;
static uint32_t version;
/* The cause of the last verdict against a router */
static uint32_t doubted;
/*
 * Each walk may cover much of the topology. After a few it is cheaper to look at every router once.
 */
#define MOST_WALKS 16
static uint32_t walks;
static bool all_capable;

void dwl_reach_forget(void)
{
	walks = 0;
	all_capable = false;
	darr_free(verdicts);
}

static struct ext_peer *peer_of(uint32_t router)
{
	struct ext_peer *peer = ext_peer_by_id(ext_ted_id(router));

	return peer ? peer : ext_peer_by_address(ext_ted_loopback(router));
}

static uint32_t label_from(const struct ext_peer *peer, const struct ext_prefix *prefix)
{
	return ext_fec_label_from(&(struct ext_fec_key){ *prefix }, peer);
}

static bool is_capable(uint32_t router);

/* With a router given, that one need not be capable. */
static bool leads_to_capable(const struct ext_ted_edge *edge, const void *arg)
{
	return (arg && edge->to == *(const uint32_t *)arg) || is_capable(edge->to);
}

/* Whether the label is the one that the router itself has given its loopback */
static bool is_its_own(uint32_t router, uint32_t label)
{
	const struct ext_prefix *loopback = ext_ted_loopback(router);
	uint32_t self = ext_ted_beside(ext_ted_router(ext_router_id), router);
	bool heard = false;

	ext_peer_each (peer)
		heard |= !peer->untrusted && label_from(peer, loopback) == label;
	return heard && (dwl_is_planned(loopback, label) ||
			 (self != EXT_TED_NONE &&
			  ext_spf_keeps_to(self, router, leads_to_capable, &router)));
}

static bool examine(uint32_t router)
{
	const struct ext_prefix *loopback = ext_ted_loopback(router);
	const struct ext_peer *peer = peer_of(router);
	struct dwl_segment segment;

	if (router == ext_ted_beside(ext_ted_router(ext_router_id), router))
		return true;
	if (peer)
		return !peer->untrusted && (ext_peer_offers(peer, &dwl_feature) ||
					    dwl_in_range(label_from(peer, loopback)));
	return !dwl_lookup(loopback, false, &segment) && !segment.by_link &&
	       is_its_own(router, segment.label);
}

static bool is_capable(uint32_t router)
{
	if (version != ext_ted_version)
		dwl_reach_forget();
	version = ext_ted_version;
	if (!verdicts)
		darr_append_nz_mt(verdicts, ext_ted_size(), MTYPE_DWL_FEC);
	if (!verdicts[router].known) {
		verdicts[router].known = true;
		doubted = EXT_TED_NONE;
		verdicts[router].cause = router;
		verdicts[router].capable = examine(router);
		if (doubted != EXT_TED_NONE)
			verdicts[router].cause = doubted;
	}
	if (!verdicts[router].capable)
		doubted = verdicts[router].cause;
	return verdicts[router].capable;
}

/* A prefix that the topology lacks passes. */
static bool has_capable_way(uint32_t from, const struct ext_prefix *prefix)
{
	bool capable = is_capable(from);
	uint32_t *exits, *exit;

	if (capable && ++walks == MOST_WALKS) {
		uint32_t router = 0;

		while (router < ext_ted_size() && is_capable(router))
			router++;
		all_capable = router == ext_ted_size();
	}
	if (all_capable)
		return true;
	exits = ext_spf_exits(from, prefix);
	darr_foreach_p (exits, exit)
		capable = capable && ext_spf_keeps_to(from, *exit, leads_to_capable, NULL);
	darr_free(exits);
	return capable;
}

/* Whether the label that this router has for the prefix is its DWL, and no plain router's own */
static bool is_genuine(uint32_t reader, const struct ext_prefix *prefix, uint32_t label)
{
	uint32_t self = ext_ted_beside(ext_ted_router(ext_router_id), reader);

	return dwl_is_planned(prefix, label) || self == EXT_TED_NONE ||
	       has_capable_way(self, prefix);
}

const char *dwl_doubt(uint32_t reader, const struct ext_prefix *prefix,
		      const struct dwl_segment *segment)
{
	const struct ext_peer *peer = reader == EXT_TED_NONE ? NULL : peer_of(reader);
	uint32_t told = peer && !segment->by_link ? label_from(peer, prefix) : NO_LABEL;
	static char why[192];

	if (told == segment->label)
		return NULL;
	if (told != NO_LABEL) {
		snprintfrr(why, sizeof(why), "%pI4 has another label than %u for %pLP", &peer->id,
			   segment->label, prefix);
		return why;
	}
	if (reader == EXT_TED_NONE ||
	    (segment->by_link ? is_capable(reader)
			      : has_capable_way(reader, prefix) &&
					is_genuine(reader, prefix, segment->label)))
		return NULL;
	snprintfrr(why, sizeof(why),
		   "the DWL of %pLP depends on %pLA, which has none for its own address", prefix,
		   ext_ted_loopback(doubted));
	return why;
}
