// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: one label for a FEC everywhere. */

#ifndef _LDP_EXT_DWL_LDE_DWL_H
#define _LDP_EXT_DWL_LDE_DWL_H

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/dwl/common/feature.h"
#include "ldpd/ext/dwl/lde/config.h"
#include "ldpd/ext/dwl/lde/lookup.h"

DECLARE_MTYPE(DWL_FEC);

enum dwl_origin {
	DWL_BIND,
	DWL_DERIVE,
	DWL_ADOPTED,
};

/* The label that a FEC should have */
struct dwl_assignment {
	uint32_t label; /* or NO_LABEL */
	enum dwl_origin origin;
	struct in_addr from;
};

PREDECL_RBTREE_UNIQ(dwl_fecs);
PREDECL_DLIST(dwl_queue);

struct dwl_old_label {
	uint32_t label;
	bool is_dwl;
	uint64_t sent;
};

/* A FEC that has or wants a Domain Wide Label, or is still changing from one */
struct dwl_fec {
	struct dwl_fecs_item item;
	struct dwl_key key;

	struct dwl_assignment assigned;
	struct dwl_queue_item queue_item;
	bool in_conflict;
	uint32_t since;

	/* The label that it has, and whether the LSP for it is a pop of ours */
	uint32_t label;
	uint64_t pop_sent;
	/* The label that it forwards with, which may be a local one, and that one's LSP */
	uint32_t current;
	uint64_t sent;
	/* A local label, for the neighbors that are given no DWL */
	uint32_t alias;
	uint64_t alias_sent;

	/* While a new label is on its way to the kernel, the old one is still advertised. */
	uint32_t announced;
	struct ext_wait install;
	/* Old labels that forward until the neighbors have left them; a darr */
	struct dwl_old_label *old_labels;
	struct event *retire_timer;
	unsigned int seconds_retiring;
};

static inline int dwl_fec_cmp(const struct dwl_fec *a, const struct dwl_fec *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(dwl_fecs, struct dwl_fec, item, dwl_fec_cmp);

extern struct ext_lib dwl_lm_lib;
extern struct dwl_fecs_head dwl_fecs;

/* assignment.c */
extern struct ext_reservation dwl_range;
/* Puts it in force if it is granted, and else none. Returns true if its start has moved. */
extern bool dwl_range_apply(void);
/* With "local", the FEC is an address of this router. The assignment may lie outside the range. */
extern struct dwl_assignment dwl_assign(const struct dwl_key *key, bool local,
					const struct ext_lsp *lsp);
/*
 * Whether this router's "bind" or "derive" gives the prefix that label, if it is any router's
 * address
 */
extern bool dwl_is_planned(const struct ext_prefix *prefix, uint32_t label);
/* Section 7.5: the label that packets for the FEC leave with */
extern uint32_t dwl_outgoing(const struct ext_prefix *prefix, const struct ext_peer *peer,
			     uint32_t label);

/* conflict.c */
/* Has the FEC wait for the label of its assignment. Returns true if it may use it now. */
extern bool dwl_claim(struct dwl_fec *fec, struct dwl_assignment assigned);
/* A label stays taken while it is an old label of this FEC; NULL ends that. */
extern void dwl_claim_old_label(uint32_t label, const struct dwl_fec *fec);
/* The FEC that has the label that this one wants, in words; NULL if there is none. */
extern const char *dwl_conflict(const struct dwl_fec *fec);
extern const char *dwl_key_type(const struct dwl_key *key);
/* One that tells an LM-Address from the prefix */
extern struct ext_fec_key dwl_journal_key(const struct dwl_key *key);

/* fec.c */
extern struct dwl_fec *dwl_fec_find(const struct dwl_key *key);
extern struct dwl_fec *dwl_fec_get(const struct dwl_key *key);
extern void dwl_fec_free(struct dwl_fec *fec);
/* The FEC must decide again, and with "announce" tell its neighbors. This may free it. */
DECLARE_HOOK(dwl_fec_stale, (const struct dwl_key *key, bool announce), (key, announce));
/* The first calls that hook at once, and the second soon. */
extern void dwl_refresh_now(struct dwl_key key, bool announce);
extern void dwl_refresh(const struct dwl_key *key);
extern void dwl_refresh_cancel(void);

/* relabel.c */
/* Takes over the old label, if any, and removes it once the neighbors have the new one. */
extern void dwl_fec_switch(struct dwl_fec *fec, uint32_t old_label, bool old_is_dwl);
/* Notes the FEC's label and nexthops, and gives its other labels the same ones. May free it. */
extern void dwl_fec_settle(struct dwl_fec *fec, uint32_t label, const struct ext_nexthops *set);
extern uint32_t dwl_fec_advertised(const struct dwl_fec *fec, uint32_t label);
extern void dwl_fec_drop_alias(struct dwl_fec *fec);
/* A new label that the kernel has refused may be in it by now. */
extern void dwl_fecs_kernel_changed(void);
extern void dwl_fecs_zebra_restarted(void);
extern void dwl_fecs_clear(void);

/* plain.c and lm.c. Each gives the FEC's nexthops, and returns whether this is its egress. */
extern bool dwl_plain_nexthops(const struct ext_prefix *prefix, struct ext_nexthops *set);
extern void dwl_plain_refresh(const struct ext_prefix *prefix, bool announce);
extern void dwl_plain_refresh_all(void);
/* An untrusted neighbor may be waiting for a label. */
extern void dwl_plain_labels_changed(void);
extern void dwl_plain_peer_event(struct ext_peer *peer, enum ext_peer_event event);
extern void dwl_plain_address_changed(struct ext_peer *peer, const struct ext_prefix *address);
extern void dwl_plain_init(void);
extern bool dwl_lm_nexthops(const struct ext_prefix *address, struct ext_nexthops *set);
extern uint32_t dwl_lm_label(const struct ext_fec *fec);
extern void dwl_lm_lsp(const struct ext_prefix *address, struct ext_lsp *lsp);
extern void dwl_lm_refresh(const struct ext_prefix *address);
extern void dwl_lm_route_changed(struct fec_node *fn);
extern void dwl_lm_labels_lost(bool zebra_restarted);
extern void dwl_lm_init(void);

/* reach.c */
/* What is known of other routers may have changed. */
extern void dwl_reach_forget(void);

/* receive.c */
extern void dwl_receive(struct ext_peer *peer, const void *decoded);

/* state.c */
extern const struct ext_state_list dwl_state[];

#endif /* _LDP_EXT_DWL_LDE_DWL_H */
