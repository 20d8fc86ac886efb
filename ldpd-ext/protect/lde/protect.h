// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: fast reroute around a neighbor that has failed. */

#ifndef _LDP_EXT_PROTECT_LDE_PROTECT_H
#define _LDP_EXT_PROTECT_LDE_PROTECT_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/common/feature.h"
#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/protect/lde/config.h"

DECLARE_MTYPE(PROTECT);

PREDECL_RBTREE_UNIQ(resources);
PREDECL_RBTREE_UNIQ(bypasses);
PREDECL_RBTREE_UNIQ(backups);
PREDECL_DLIST(resource_backups);

/* A next hop, and for an automatic bypass where each of its labels leads */
struct way {
	struct ext_nexthop nexthop;
	struct dwl_waypoint waypoints[MPLS_MAX_LABELS];
};

enum bypass_kind { BYPASS_AUTO, BYPASS_SOURCE_ROUTE, BYPASS_CR_LSP };

/* A way from here to a merge point that avoids one resource */
struct bypass {
	struct bypasses_item item;
	/* The resource's own neighbor for link protection */
	struct in_addr merge;
	/* The merge point is a loop-free alternate, and the bypass only the link to it. */
	bool alternate;
	uint32_t id;
	bool in_use;
	uint32_t mtu; /* beneath its own labels */
	enum bypass_kind kind;
	char tunnel[80], path[80];
	char reason[224]; /* "" while it is usable */
	struct way way;
	struct protect_bypass_msg sent;
	struct ext_metered *metered;
};

/* The return of a neighbor that has lost its session */
struct comeback {
	enum comeback_stage { COMEBACK_NONE, COMEBACK_AWAITED, COMEBACK_TAKEN_BACK } stage;
	/*
	 * What it has yet to show, or NULL. The times are of its appearance, and of the last doubt.
	 */
	const char *lacks;
	struct timeval since, doubted_at;
	/* Its links in the topology, before the failure and now */
	uint32_t links, links_now;
	bool had_tuples;
	/* Its Hellos or its IGP adjacency have been missing since the session ended. */
	bool was_away;
	struct ext_hello hello;
};

/* A protected resource: a neighbor on one link. This router is its point of local repair. */
struct resource {
	struct resources_item item;
	struct in_addr neighbor;
	ifindex_t ifindex;
	uint32_t id;
	const struct protect_entry *config; /* NULL once it is being freed */
	/* That had "bypass auto" when it was last read. */
	bool is_auto;

	struct bypasses_head bypasses;
	struct resource_backups_head backups;
	/* Its backups depend on the topology or on who has DWLs, and that has changed. */
	bool uses_ted, uses_dwls, stale;
	/* When the neighbor last lost a link in the topology */
	struct timeval lost_link_at;
	/* What alternate.c has worked out, and for which topology; a darr */
	uint8_t *alternates;
	uint32_t alternates_version, alternates_self;

	uint32_t mtu;
	struct protect_resource_msg sent;
	struct protect_bfd_msg bfd;
	/* Of the causes that lde signals, those that it has */
	uint32_t signalled;
	struct protect_report_msg report;
	bool has_switched;
	struct comeback comeback;
};

enum coverage {
	COVERAGE_NONE,
	COVERAGE_LINK,
	COVERAGE_NODE,
};

/* What the part of a FEC's traffic that goes through one resource gets when that fails */
struct backup {
	struct backups_item item;
	struct resource_backups_item resource_item;
	struct ext_fec_key key;
	struct resource *resource;

	enum coverage coverage;
	/* As it was last noted in the journal */
	uint32_t since;
	struct in_addr noted_merge;
	uint8_t noted_coverage;
	/* The neighbor has given next-nexthop labels for it. */
	bool has_tuples;
	const struct bypass *bypass;
	/* Why it has no better coverage: a constant, or else the bypass that is not usable */
	const char *reason;
	const struct bypass *refused;
	struct protect_repair_msg sent;
	struct ext_metered *metered;
};

static inline int resource_cmp(const struct resource *a, const struct resource *b)
{
	if (a->neighbor.s_addr != b->neighbor.s_addr)
		return numcmp(ntohl(a->neighbor.s_addr), ntohl(b->neighbor.s_addr));
	return numcmp(a->ifindex, b->ifindex);
}

static inline int bypass_cmp(const struct bypass *a, const struct bypass *b)
{
	if (a->merge.s_addr != b->merge.s_addr)
		return numcmp(ntohl(a->merge.s_addr), ntohl(b->merge.s_addr));
	return numcmp(a->alternate, b->alternate);
}

static inline int backup_cmp(const struct backup *a, const struct backup *b)
{
	int order = ext_fec_key_cmp(&a->key, &b->key);

	return order ? order
		     : numcmp(a->resource ? a->resource->id : 0, b->resource ? b->resource->id : 0);
}

DECLARE_RBTREE_UNIQ(resources, struct resource, item, resource_cmp);
DECLARE_RBTREE_UNIQ(bypasses, struct bypass, item, bypass_cmp);
DECLARE_RBTREE_UNIQ(backups, struct backup, item, backup_cmp);
DECLARE_DLIST(resource_backups, struct backup, resource_item);

extern struct resources_head protect_resources;
extern struct backups_head protect_backups;

/* resource.c */
/* For so long after the neighbor has lost a link, the cause may turn out to be its own failure. */
#define DOUBT_SECONDS 5
extern bool resource_is_in_doubt(const struct resource *resource);
extern bool protect_covers(const struct ext_peer *peer);
/* Each tells zebra, or the parent's BFD session, of any change. */
extern void resource_update(struct resource *resource);
extern void resource_update_bfd(struct resource *resource, const struct ext_peer *peer,
				bool new_zebra);
extern void resource_signal(struct resource *resource, enum protect_cause cause, bool failed);
/* NULL if the neighbor is not protected. */
extern struct resource *resource_get(const struct ext_peer *peer, ifindex_t ifindex);

/* bypass.c */
/* The tunnel that a "bypass" entry names. Returns NULL, or why it carries nothing. */
extern const char *bypass_tunnel(const struct protect_named_bypass *entry,
				 struct ext_tunnel *tunnel);
/* NULL if the resource has too many. */
extern struct bypass *bypass_get(struct resource *resource, struct in_addr merge, bool alternate);
/* Computes them again. Returns true if the backups must choose again. */
extern bool bypasses_review(struct resource *resource);
extern void bypasses_prune(struct resource *resource);
extern void bypasses_resend(struct resource *resource);

/* auto.c */
/* Whether, from this nexthop on, the IGP leads a loose segment of the path into the failure */
extern bool bypass_strays(const struct resource *resource, bool for_link,
			  const struct ext_path *path, const struct ext_nexthop *nexthop);
/* It leaves by a link of at least this MTU. Returns NULL, or why there is none. */
extern const char *bypass_compute(const struct resource *resource, struct in_addr merge,
				  uint32_t mtu, struct way *way);
/* Whether a way that was computed before still has its labels, and still avoids the failure */
extern bool bypass_still_leads(const struct resource *resource, bool for_link,
			       const struct way *way);

/* alternate.c */
struct alternate {
	struct in_addr id;
	uint32_t label;
	enum coverage coverage;
};

/* The best one for the FEC. Its coverage is none if there is none. */
extern struct alternate alternate_find(struct resource *resource, const struct ext_fec_key *key);
/* Returns NULL, or why no link leads to it. */
extern const char *alternate_link(const struct resource *resource, struct in_addr id,
				  struct ext_nexthop *nexthop);

/* comeback.c */
extern void comeback_start(struct resource *resource);
/* After each change of the topology, and when the doubt about it is over */
extern void comeback_note_links(struct resource *resource);
/* Tells the IGPs and zebra of any change in the links that are awaited. */
extern void comebacks_review(void);
extern void comebacks_zebra_restarted(void);
extern void comebacks_init(void);

/* escort.c. Each sending ends the escorts that have not been wanted since the last. */
extern void escort_want(const struct ext_prefix *transport, const struct ext_link *link);
extern void escorts_send(void);
/* zebra has none. */
extern void escorts_forget(void);

/* turn.c */
/* Tells zebra whether the FEC's new next hop still sends it to this router. */
extern void turn_update(const struct ext_fec_key *key, const struct ext_lsp *lsp);
extern void turns_forget(void);

/* backup.c */
extern void backups_update(const struct ext_fec_key *key);
extern void backups_review(struct resource *resource);
/* The resource's repairs have ended, or with "drop" the resource itself. */
extern void backups_release(struct resource *resource, bool drop);
/* Why it has no better coverage, valid until the next call */
extern const char *backup_reason(const struct backup *backup);
extern bool backups_retain(const struct ext_fec_key *key);

/* repair.c */
extern void resource_free(struct resource *resource);
extern void protect_report_received(const void *message);
extern bool protect_review_peer(struct ext_peer *peer);
extern void protect_session_ended(const struct ext_peer *peer);

/* count.c. Call the first two when the labels have changed. */
extern void count_backup(struct backup *backup);
extern void count_bypass(const struct resource *resource, struct bypass *bypass);
extern int count_all(void);

/* state.c */
extern void protect_note_switchover(const struct resource *resource,
				    const struct protect_report_msg *report);
extern void protect_note_revert(const struct resource *resource);
extern const struct ext_state_list protect_state[];

#endif /* _LDP_EXT_PROTECT_LDE_PROTECT_H */
