// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: fast reroute around a neighbor that has failed. */

#ifndef _LDP_EXT_PROTECT_LDE_PROTECT_H
#define _LDP_EXT_PROTECT_LDE_PROTECT_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/protect/common/feature.h"
#include "ldpd/ext/protect/common/messages.h"

DECLARE_MTYPE(PROTECT);

PREDECL_RBTREE_UNIQ(guards);
PREDECL_RBTREE_UNIQ(bypasses);
PREDECL_RBTREE_UNIQ(shares);
PREDECL_DLIST(guard_shares);

/* A way from here to a merge point that avoids one guard */
struct bypass {
	struct bypasses_item item;
	/* The guard's own neighbor for link protection. With 0, wherever a named tunnel ends. */
	struct in_addr merge;
	uint32_t id;
	bool in_use;
	char tunnel[80];
	char reason[224]; /* "" while it is usable */
	struct protect_bypass_msg sent;
};

struct guard {
	struct guards_item item;
	struct in_addr neighbor;
	ifindex_t ifindex;
	uint32_t id;
	const struct lyd_node *config;

	struct bypasses_head bypasses;
	struct guard_shares_head shares;
	bool uses_ted;
	/* A next-nexthop was passed over because its LSR ID has no DWL. */
	bool lacks_dwl;

	struct protect_guard_msg sent;
	struct protect_bfd_msg bfd;
	/* Of the causes that lde signals, those that it has */
	uint32_t signalled;
	struct protect_report_msg report;
	bool has_switched;
};

enum coverage {
	COVERAGE_NONE,
	COVERAGE_LINK,
	COVERAGE_NODE,
};

/* The part of a FEC's traffic that goes through one guard */
struct share {
	struct shares_item item;
	struct guard_shares_item guard_item;
	struct ext_fec_key key;
	struct guard *guard;

	enum coverage coverage;
	const struct bypass *bypass;
	/* Why it has no better coverage: a constant, or else the bypass that is not usable */
	const char *reason;
	const struct bypass *refused;
	struct protect_repair_msg sent;
};

static inline int guard_cmp(const struct guard *a, const struct guard *b)
{
	if (a->neighbor.s_addr != b->neighbor.s_addr)
		return numcmp(ntohl(a->neighbor.s_addr), ntohl(b->neighbor.s_addr));
	return numcmp(a->ifindex, b->ifindex);
}

static inline int bypass_cmp(const struct bypass *a, const struct bypass *b)
{
	return numcmp(ntohl(a->merge.s_addr), ntohl(b->merge.s_addr));
}

static inline int share_cmp(const struct share *a, const struct share *b)
{
	int order = ext_fec_key_cmp(&a->key, &b->key);

	return order ? order : numcmp(a->guard ? a->guard->id : 0, b->guard ? b->guard->id : 0);
}

DECLARE_RBTREE_UNIQ(guards, struct guard, item, guard_cmp);
DECLARE_RBTREE_UNIQ(bypasses, struct bypass, item, bypass_cmp);
DECLARE_RBTREE_UNIQ(shares, struct share, item, share_cmp);
DECLARE_DLIST(guard_shares, struct share, guard_item);

extern struct guards_head protect_guards;
extern struct shares_head protect_shares;

/* plugin.c */
/* The first "protect" entry of the configuration, or NULL */
extern const struct lyd_node *protect_entries;
/* NULL if the neighbor is not protected. */
extern struct guard *guard_get(const struct ext_peer *peer, ifindex_t ifindex);

/* bypass.c */
/* The tunnel that a "bypass" entry names. Returns NULL, or why it carries nothing. */
extern const char *bypass_tunnel(const struct lyd_node *entry, struct ext_tunnel *tunnel);
/* NULL if the guard has too many. */
extern struct bypass *bypass_get(struct guard *guard, struct in_addr merge);
/* Computes them again. Returns true if the shares must choose again. */
extern bool bypasses_review(struct guard *guard);
extern void bypasses_prune(struct guard *guard);
extern void bypasses_resend(struct guard *guard);

/* auto.c */
/* Whether, from this nexthop on, the IGP leads a loose segment of the path into the failure */
extern bool bypass_strays(const struct guard *guard, bool for_link, const struct ext_path *path,
			  const struct ext_nexthop *nexthop);
/* Returns NULL, or why there is none. */
extern const char *bypass_compute(const struct guard *guard, struct in_addr merge,
				  struct ext_nexthop *nexthop);

/* share.c */
extern void shares_update(const struct ext_fec_key *key);
extern void shares_review(struct guard *guard);
/* The guard's repairs have ended, or with "drop" the guard itself. */
extern void shares_release(struct guard *guard, bool drop);
extern bool shares_retain(const struct ext_fec_key *key);

/* state.c */
extern void protect_note_switchover(const struct guard *guard,
				    const struct protect_report_msg *report);
extern void protect_note_revert(const struct guard *guard);
extern void protect_state(struct ext_state *state);

#endif /* _LDP_EXT_PROTECT_LDE_PROTECT_H */
