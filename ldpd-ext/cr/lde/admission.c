// SPDX-License-Identifier: GPL-2.0-or-later
/* Admission control and preemption: RFC 3212, 4.3, 4.4 and 4.6. */

#include <zebra.h>

#include "ldpd/ext/core/lde/bandwidth.h"
#include "ldpd/ext/cr/lde/admission.h"
#include "ldpd/ext/cr/lde/cr.h"

DEFINE_HOOK(cr_outsegment_evicted, (struct cr_outsegment *out, struct cr_error error),
	    (out, error));

/* In bytes a second. 65,535 of them do not overflow a sum. */
#define MAX_RATE 1.25e14F

/* The LSPIDs whose last request preempted and was never answered; the oldest is overwritten. */
static struct cr_id wasteful[256];
static size_t next_wasteful;

struct cr_pools_head cr_pools = INIT_RBTREE_UNIQ(cr_pools);

static struct cr_pool *pool_find(ifindex_t ifindex)
{
	struct cr_pool key;

	key.ifindex = ifindex;
	return cr_pools_find(&cr_pools, &key);
}

static struct cr_pool *pool_get(ifindex_t ifindex)
{
	struct cr_pool *pool = pool_find(ifindex);

	if (!pool) {
		pool = XCALLOC(MTYPE_CR_LSP, sizeof(*pool));
		pool->ifindex = ifindex;
		for (size_t i = 0; i < CR_PRIORITIES; i++)
			cr_pool_outsegments_init(&pool->outs[i]);
		cr_pools_add(&cr_pools, pool);
	}
	pool->users++;
	return pool;
}

static void pool_put(struct cr_pool *pool)
{
	if (--pool->users)
		return;
	cr_pools_del(&cr_pools, pool);
	XFREE(MTYPE_CR_LSP, pool);
}

uint64_t cr_bandwidth(const struct cr_msg *msg)
{
	return msg->has_traffic ? (uint64_t)MIN(msg->traffic.cdr, MAX_RATE) : 0;
}

/* By the LSPs whose holding priority is this or stronger. A reroute shares with its old self. */
static uint64_t reserved(const struct cr_pool *pool, uint8_t priority, const struct cr_id *except)
{
	uint64_t sum = 0;

	for (size_t i = 0; pool && i <= priority; i++)
		sum += pool->reserved[i];
	if (!pool || !except)
		return sum;

	cr_each_with (lsp, except) {
		const struct cr_outsegment *outs[] = { lsp->out, lsp->next, lsp->old };

		for (size_t i = 0; i < array_size(outs); i++)
			if (outs[i] && outs[i]->pool == pool && lsp->holding <= priority)
				sum -= outs[i]->counted;
	}
	return sum;
}

static void count(struct cr_outsegment *out, uint64_t bandwidth)
{
	ext_bandwidth_add(out->pool->ifindex, out->lsp->holding,
			  (int64_t)(bandwidth - out->counted));
	out->pool->reserved[out->lsp->holding] += bandwidth - out->counted;
	out->counted = bandwidth;
}

/* An LSP and its reroute carry the same packets. The one with the stronger hold counts first. */
static void recount(const struct cr_pool *pool, const struct cr_id *id)
{
	uint64_t held = 0;

	for (size_t priority = 0; priority < CR_PRIORITIES; priority++) {
		if (!cr_pool_outsegments_count(&pool->outs[priority]))
			continue;
		cr_each_with (lsp, id) {
			struct cr_outsegment *outs[] = { lsp->out, lsp->next, lsp->old };

			for (size_t i = 0; i < array_size(outs); i++) {
				if (!outs[i] || outs[i]->pool != pool || lsp->holding != priority)
					continue;
				count(outs[i], outs[i]->owes_room
						       ? 0
						       : MAX(outs[i]->bandwidth, held) - held);
				held += outs[i]->counted;
			}
		}
	}
}

static uint64_t available(const struct ext_interface *interface, uint8_t priority,
			  const struct cr_id *id)
{
	uint64_t taken = reserved(pool_find(interface->ifindex), priority, id) +
			 ext_bandwidth_fixed(interface->ifindex);

	if (interface->reservable == EXT_UNLIMITED)
		return EXT_UNLIMITED;
	return interface->reservable > taken ? interface->reservable - taken : 0;
}

static bool may_cross(const struct ext_interface *interface, const struct cr_msg *request)
{
	return interface && interface->up &&
	       (!request->has_class || (request->resource_class & interface->admin_groups));
}

/* The weakest, and of those the newest */
static void preempt_one(struct cr_pool *pool, const struct cr_id *spared)
{
	for (size_t priority = CR_PRIORITIES; priority-- > 0;) {
		struct cr_outsegment *out;

		frr_rev_each (cr_pool_outsegments, &pool->outs[priority], out) {
			if (!out->bandwidth || out->owes_room ||
			    (spared && cr_id_cmp(&out->lsp->id, spared) == 0))
				continue;
			hook_call(cr_outsegment_evicted, out, (struct cr_error){ CR_PREEMPTED });
			return;
		}
	}
}

static void negotiate(struct cr_traffic *traffic, uint64_t rate)
{
	/* Rounded down to the 24 bits that a float holds */
	while (rate > 0 && (uint64_t)(float)rate != rate)
		rate &= rate - 1;
	traffic->cdr = (float)rate;
}

static struct cr_id *wasteful_find(const struct cr_id *id)
{
	for (size_t i = 0; i < array_size(wasteful); i++)
		if (cr_id_cmp(&wasteful[i], id) == 0)
			return &wasteful[i];
	return NULL;
}

static void make_room(struct cr_outsegment *out, const struct ext_interface *interface,
		      uint64_t wanted)
{
	while (available(interface, CR_PRIORITIES - 1, &out->lsp->id) < wanted) {
		out->has_preempted = true;
		preempt_one(out->pool, &out->lsp->id);
	}
}

const struct cr_way *cr_admit(struct cr_outsegment *out, struct cr_msg *request,
			      const struct cr_choice *choice)
{
	const struct ext_interface *interface = NULL;
	const struct cr_way *best = NULL;
	uint64_t wanted = cr_bandwidth(request), best_free = 0, best_gain = 0;

	/* The first way with room; failing that, the one where preemption could gain most. */
	for (size_t i = 0; i < choice->count && (!best || best_free < wanted); i++) {
		const struct ext_interface *each =
			ext_interface_by_index(choice->ways[i].link.ifindex);
		uint64_t free, gain;

		if (!may_cross(each, request))
			continue;
		free = available(each, CR_PRIORITIES - 1, &request->lspid);
		gain = available(each, request->setup, &request->lspid);
		if (!best || free >= wanted || gain > best_gain) {
			best = &choice->ways[i];
			interface = each;
			best_free = free;
			best_gain = gain;
		}
	}
	if (!best)
		return NULL;

	if (best_gain < wanted) {
		if (!(request->traffic.negotiable & CR_NEGOTIABLE_CDR) || !best_gain)
			return NULL;
		negotiate(&request->traffic, best_gain);
		wanted = cr_bandwidth(request);
	}

	out->pool = pool_get(interface->ifindex);
	out->owes_room = best_free < wanted && best->peer && wasteful_find(&request->lspid);
	if (!out->owes_room)
		make_room(out, interface, wanted);

	out->link = best->link;
	out->bandwidth = wanted;
	cr_pool_outsegments_add_tail(&out->pool->outs[out->lsp->holding], out);
	return best;
}

void cr_reservation_count(struct cr_outsegment *out)
{
	recount(out->pool, &out->lsp->id);
}

bool cr_reservation_confirm(struct cr_outsegment *out)
{
	const struct ext_interface *interface = ext_interface_by_index(out->link.ifindex);
	struct cr_id *known = out->owes_room ? wasteful_find(&out->lsp->id) : NULL;
	struct cr_msg request;

	if (known)
		*known = (struct cr_id){};
	if (!out->owes_room)
		return true;

	cr_lsp_request(out->lsp, &request);
	if (available(interface, request.setup, &out->lsp->id) < out->bandwidth)
		return false;
	make_room(out, interface, out->bandwidth);
	out->owes_room = false;
	cr_reservation_count(out);
	return true;
}

void cr_reservation_lower(struct cr_outsegment *out, uint64_t bandwidth)
{
	if (bandwidth >= out->bandwidth)
		return;
	out->bandwidth = bandwidth;
	cr_reservation_count(out);
}

void cr_reservation_free(struct cr_outsegment *out)
{
	if (!out->pool)
		return;
	if (out->has_preempted && out->label == NO_LABEL && !wasteful_find(&out->lsp->id))
		wasteful[next_wasteful++ % array_size(wasteful)] = out->lsp->id;

	count(out, 0);
	cr_pool_outsegments_del(&out->pool->outs[out->lsp->holding], out);
	recount(out->pool, &out->lsp->id);
	pool_put(out->pool);
}

static struct cr_outsegment *next_misfit(struct cr_pool_outsegments_head *outs,
					 const struct ext_interface *interface)
{
	struct cr_msg request;
	struct cr_outsegment *out;

	frr_each (cr_pool_outsegments, outs, out) {
		cr_lsp_request(out->lsp, &request);
		if (!may_cross(interface, &request))
			return out;
	}
	return NULL;
}

/* The result is as if the LSPs had been asked for after the change. */
void cr_admission_review(const struct ext_interface *interface)
{
	struct cr_error error = { CR_NO_RESOURCE,
				  .detail = interface->up ? "the link has left the resource class"
							  : "the link is down" };
	/* Pseudowires cannot be preempted. */
	uint64_t room = interface->reservable -
			MIN(interface->reservable, ext_bandwidth_fixed(interface->ifindex));
	struct cr_pool *pool;
	struct cr_outsegment *out;

	if (!pool_find(interface->ifindex))
		return;
	pool = pool_get(interface->ifindex);

	for (size_t priority = 0; priority < CR_PRIORITIES; priority++)
		while ((out = next_misfit(&pool->outs[priority], interface)))
			hook_call(cr_outsegment_evicted, out, error);
	while (cr_pool_reserved(pool) > room)
		preempt_one(pool, NULL);
	pool_put(pool);
}

uint64_t cr_pool_reserved(const struct cr_pool *pool)
{
	return reserved(pool, CR_PRIORITIES - 1, NULL);
}
