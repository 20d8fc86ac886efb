// SPDX-License-Identifier: GPL-2.0-or-later
/* An originator's requests, and the LSPs that they have established. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/array.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/cr/lde/originator.h"

/* An LSP that is to stay up beside another must not be taken for its replacement. */
static bool needs_identifier(const struct cr_originator *originator, const struct ext_path *path)
{
	return path->standby ||
	       (originator->config->tunnel.monitor_ms && darr_len(originator->paths) > 1);
}

struct ext_msg cr_originator_request(const struct cr_originator *originator,
				     const struct ext_path *path)
{
	static struct stream *parts, *tlvs;
	const struct ext_path_hop *hop;
	struct cr_msg request = originator->config->constraints;

	if (!parts) {
		parts = stream_new(LDP_MAX_LEN);
		tlvs = stream_new(2 * (size_t)LDP_MAX_LEN);
	}
	stream_reset(parts);
	stream_reset(tlvs);
	if (darr_len(path->hops) > CR_MAX_PATH)
		return (struct ext_msg){};

	darr_foreach_p (path->hops, hop)
		cr_encode_hop(parts, &(struct cr_hop){ hop->loose, hop->prefix });
	request.route = (struct ext_bytes){ STREAM_DATA(parts), stream_get_endp(parts) };
	if (needs_identifier(originator, path))
		cr_encode_path_id(parts, ext_codepoints(),
				  ext_digest(EXT_DIGEST_START, path->name, strlen(path->name)) %
						  UINT32_MAX +
					  1);
	request.passed_on = (struct ext_bytes){ STREAM_DATA(parts) + request.route.len,
						stream_get_endp(parts) - request.route.len };
	request.type = MSG_TYPE_LABELREQUEST;
	request.has_lspid = request.has_route = true;
	request.lspid = (struct cr_id){ ext_router_id, originator->local_id };
	cr_encode(tlvs, &request);
	return (struct ext_msg){ request.type, 0, { STREAM_DATA(tlvs), stream_get_endp(tlvs) } };
}

uint64_t cr_request_digest(const struct ext_msg *request)
{
	return ext_digest(EXT_DIGEST_START, request->tlvs.at, request->tlvs.len);
}

static uint64_t digest_on(const struct cr_originator *originator, const struct ext_path *path)
{
	struct ext_msg request = cr_originator_request(originator, path);

	return cr_request_digest(&request);
}

struct cr_leg *cr_leg_of(const struct cr_originator *originator, const struct cr_lsp *lsp)
{
	struct cr_leg **leg;

	darr_foreach_p (originator->legs, leg)
		if ((*leg)->lsp == lsp)
			return *leg;
	return NULL;
}

struct cr_leg *cr_leg_on(const struct cr_originator *originator, const struct ext_path *path)
{
	uint64_t digest = darr_len(originator->legs) ? digest_on(originator, path) : 0;
	struct cr_leg **leg;

	darr_foreach_p (originator->legs, leg)
		if ((*leg)->digest == digest)
			return *leg;
	return NULL;
}

unsigned int cr_leg_rank(const struct cr_originator *originator, const struct cr_leg *leg)
{
	unsigned int rank = leg ? 0 : darr_len(originator->paths);

	while (rank < darr_len(originator->paths) &&
	       digest_on(originator, &originator->paths[rank]) != leg->digest)
		rank++;
	return rank;
}

const struct ext_path *cr_leg_path(const struct cr_originator *originator, const struct cr_leg *leg)
{
	unsigned int rank = cr_leg_rank(originator, leg);
	const struct ext_path *path;

	if (rank < darr_len(originator->paths))
		return &originator->paths[rank];
	darr_foreach_p (originator->paths, path)
		if (leg && strmatch(path->name, leg->name))
			return path;
	return NULL;
}

struct cr_leg *cr_leg_add(struct cr_originator *originator, struct cr_lsp *lsp,
			  const struct ext_path *path)
{
	struct cr_leg *leg = XCALLOC(MTYPE_CR_LSP, sizeof(*leg)), *replaced = NULL, **each;
	struct ext_path_hop *hops = (struct ext_path_hop *)path->hops;

	darr_foreach_p (originator->legs, each)
		if (cr_leg_path(originator, *each) == path)
			replaced = *each;
	*leg = (struct cr_leg){ lsp, originator->trial_digest };
	strlcpy(leg->name, path->name, sizeof(leg->name));
	leg->path = (struct ext_path){ leg->name, .hops = ext_darr_copy(hops, MTYPE_CR_LSP) };
	darr_push_mt(originator->legs, leg, MTYPE_CR_LSP);
	return replaced;
}

void cr_leg_free(struct cr_originator *originator, struct cr_leg *leg)
{
	struct ext_path_hop *hops = (struct ext_path_hop *)leg->path.hops;

	for (size_t i = darr_len(originator->legs); i--;)
		if (originator->legs[i] == leg)
			darr_remove(originator->legs, i);
	darr_free(hops);
	XFREE(MTYPE_CR_LSP, leg);
}

/* One whose path has changed keeps that path's place, until the new hops have been tried. */
struct cr_leg *cr_leg_best(const struct cr_originator *originator)
{
	size_t count = darr_len(originator->paths), least = SIZE_MAX;
	struct cr_leg *best = NULL, **leg;

	darr_foreach_p (originator->legs, leg) {
		const struct ext_path *path = cr_leg_path(originator, *leg);
		size_t place = path ? (size_t)(path - originator->paths) : count;

		/* Another path with the same identifier has replaced it downstream. */
		if ((path && path->broken) ||
		    (best && place >= least && (*leg)->lsp->path_id != best->lsp->path_id))
			continue;
		best = *leg;
		least = place;
	}
	return best;
}

const char *cr_lsp_target(const struct cr_lsp *lsp, struct ext_oam_target *to)
{
	struct ext_oam_fec *fec = &to->fecs[to->fec_count++];
	struct cr_msg request;

	cr_lsp_nexthops(lsp, &to->set);
	if (!to->set.count || !lsp->out || !lsp->out->peer)
		return "it ends at this router";

	fec->kind = EXT_OAM_CR_LSP;
	ext_prefix_set_host(&fec->prefix, AF_INET, &lsp->id.ingress);
	fec->number = lsp->id.local;
	/* A request with a label is that of a soft permanent LSP, whose egress has an exit. */
	cr_lsp_request(lsp, &request);
	to->least_hops = to->leads_outside = request.label != NO_LABEL;
	return NULL;
}
